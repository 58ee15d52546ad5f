import subprocess
import sys

from tests.support import ROOT

START = """
import sys, django, django.urls
django.setup()
django.urls.reverse("home")
print(*sys.modules)
"""


def test_starting_the_site_does_not_load_the_reader_s_grammar():
    loaded = subprocess.check_output([sys.executable, "-c", START], cwd=ROOT, text=True).split()
    assert "memos.workflow.publishing" in loaded
    grammar = ("memos.reading.parse", "memos.reading.text.dates", "memos.reading.parse.layout")
    assert [name for name in loaded if name.startswith(grammar)] == []


def test_an_old_import_gives_the_module_itself():
    from memos.archive.backup import backup
    from memos.members import positions
    from memos.reading.archives import list_members

    assert backup is sys.modules["memos.backups.backup"].backup
    assert positions is sys.modules["memos.positions.conversion"]
    assert list_members.__name__ == "list_entries"

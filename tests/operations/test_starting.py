import os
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


def test_the_arithmetic_s_old_imports_need_no_django():
    code = (
        "import sys, adjustments.history.words, adjustments.reports.spans as spans\n"
        "print(adjustments.history.words.word_of.__name__, spans.__name__, 'memos' in sys.modules)"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert printed.split() == ["announcement_of", "adjustments.daily_files.spans", "False"]


def test_what_watches_over_a_site_loads_no_django_and_an_embedded_worker_no_redis():
    def loaded_by(module):
        command = [sys.executable, "-c", f"import sys, {module}; print(*sys.modules)"]
        embedded = {**os.environ, "DATABASE_URL": "", "REDIS_URL": ""}
        embedded["DJANGO_SETTINGS_MODULE"] = "occsite.settings"
        return {*subprocess.check_output(command, cwd=ROOT, env=embedded, text=True).split()}

    assert not {"django", "celery"} & loaded_by("occsite.serving")
    assert not {"redis", "psycopg"} & loaded_by("occsite.worker")

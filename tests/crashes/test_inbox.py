import pytest

from tests.support.site import new_site, wait_for
from tests.workflow.test_inbox import DIRECTORY, INDEX, NOBLE, SETTLEMENTS, put_away

KILLED = """
import os, signal
from memos import outbox
from memos.workflow.importing import inbox, inbox_folder

inbox_folder.QUIET = 0
outbox.enqueue = lambda *_, **__: os.kill(os.getpid(), signal.SIGKILL)
inbox.look()
"""
COUNTS = """
from memos.models import Batch, KnownMemo, Memo, Report
print(*(each.objects.count() for each in (Batch, Memo, KnownMemo, Report)))
"""


@pytest.mark.slow
def test_a_running_site_empties_its_inbox_and_finishes_what_a_killed_one_left(tmp_path, migrated):
    (folder := tmp_path / "inbox").mkdir()
    with new_site(tmp_path, like=migrated, OCCSITE_INBOX=str(folder)) as site:
        (folder / "memo").write_bytes(NOBLE)
        assert site.run("shell", "--no-imports", "-c", KILLED, check=False).returncode == -9
        site.start()
        files = {"index": INDEX, "report": SETTLEMENTS, "listed": DIRECTORY, "lunch": b"At noon."}
        for name, content in files.items():
            (folder / name).write_bytes(content)
        wait_for(lambda: len([*folder.glob("[tr]*/*")]) == 5, "the inbox to be emptied")
        assert [*dict(put_away(folder, "taken"))] == ["index", "listed", "memo", "report"]
        assert [*dict(put_away(folder, "refused"))] == ["lunch"]
        assert site.python(COUNTS) == "5 1 1 2"

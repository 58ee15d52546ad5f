import signal

import pytest

WORKER_THAT_DIES = """
import os, signal
from decimal import Decimal
from django.db import transaction
from memos import outbox
from memos.workflow.cash_in_lieu.notices import finalize
from memos.workflow.change_feed import changed
from tests.support.actions import day, published_file

def die():
    os.kill(os.getpid(), signal.SIGKILL)

published_file("noble-adjustment")
row = finalize("CVX1", {{"CVX": Decimal("72.96")}}, day("2020-10-14"), None)
changed.connect(lambda **_: {dying}, weak=False)
outbox.run(row.job_id)
"""
NEXT_WORKER = """
from django.utils import timezone
from memos.models import Job, Memo
from tests.support.actions import run_jobs

def show():
    job = Job.objects.get()
    print(job.state, job.attempts, *(memo.ref for memo in Memo.objects.filter(generated=True)))

show()
Job.objects.update(due_at=timezone.now())
run_jobs()
show()
"""


@pytest.mark.parametrize(
    ("dying", "left"),
    [("die()", "running 1"), ("transaction.on_commit(die)", "running 1 N-2020-0001")],
    ids=["before its commit", "after its commit"],
)
def test_a_worker_killed_mid_notice_gives_exactly_one(migrated_site, dying, left):
    site = migrated_site
    code = WORKER_THAT_DIES.format(dying=dying)
    killed = site.run("shell", "--no-imports", "-c", code, check=False)
    assert killed.returncode == -signal.SIGKILL, killed.stderr
    assert site.python(NEXT_WORKER).splitlines() == [left, "done 2 N-2020-0001"]

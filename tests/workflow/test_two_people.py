from dataclasses import replace
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import CommandError, call_command

from memos.models import Job, Memo
from memos.workflow.cash_in_lieu.notices import approve_finalization, finalize
from memos.workflow.drafting.drafts import save_draft
from memos.workflow.errors import ActionRefused
from memos.workflow.publishing import approve, publish
from tests.support import EXAMPLES
from tests.support.actions import drafted, published_file, require_two_people, run_jobs, staff
from tests.support.values import day, memo, series

VALUE = memo(500, "2024-01-02", series("ABC>ABC1", "12 ABC", "2024-01-03"))
NOBLE = EXAMPLES / "noble-adjustment.txt"


@pytest.fixture
def second(db):
    require_two_people()
    return staff("Approver", "second")


def test_nobody_publishes_or_approves_their_own_draft(approver, second):
    draft = drafted(VALUE, approver)
    with pytest.raises(ActionRefused, match="two-person"):
        publish(draft, approver)
    with pytest.raises(ActionRefused, match="someone else"):
        approve(draft, approver)
    assert publish(draft, second).approved_by == second


def test_an_edit_voids_an_approval(approver, second):
    draft = approve(drafted(VALUE, approver), second)
    save_draft(draft, replace(VALUE, subject="Changed"), approver)
    with pytest.raises(ActionRefused, match="two-person"):
        publish(draft, approver)
    assert publish(approve(draft, second), approver).ref == "500"


def test_a_reviewer_who_edits_becomes_an_author_but_one_who_only_saves_does_not(approver, second):
    edited = save_draft(
        drafted(replace(VALUE, number=1), approver), replace(VALUE, number=2), second
    )
    with pytest.raises(ActionRefused, match="two-person"):
        publish(edited, second)
    assert publish(save_draft(drafted(VALUE, approver), VALUE, second), second).ref == "500"


def test_the_rule_holds_for_commands(approver, second):
    with pytest.raises(CommandError, match="--user"):
        call_command("import_memos", NOBLE, "--publish")
    with pytest.raises(CommandError, match="1 needs review"):
        call_command("import_memos", NOBLE, "--publish", "--user", "approver")
    publish(Memo.objects.drafts().get(), second)
    call_command(
        "finalize_cash_in_lieu", "CVX1", "--price=CVX=72.96", "--date=2020-10-14", "--user=approver"
    )
    run_jobs()
    assert not Memo.objects.filter(generated=True).exists()


def test_a_price_waits_for_a_second_person(approver):
    published_file("noble-adjustment")
    require_two_people()
    row = finalize("CVX1", {"CVX": Decimal("72.96")}, day("2020-10-14"), approver)
    with pytest.raises(ActionRefused, match="two-person"):
        approve_finalization(row, approver)
    approve_finalization(row, second := staff("Approver", "second"))
    run_jobs()
    assert Memo.objects.published().get(generated=True).approved_by == second


def test_a_preparer_needs_an_approver_even_without_the_rule(preparer):
    with pytest.raises(PermissionDenied):
        publish(drafted(VALUE, preparer), preparer)
    published_file("noble-adjustment")
    row = finalize("CVX1", {"CVX": Decimal("72.96")}, day("2020-10-14"), preparer)
    assert (row.status, Job.objects.filter(kind="notice").count()) == ("awaiting approval", 0)

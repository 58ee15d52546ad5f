"""Where the evidence does not decide, staff do."""

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from adjustments.history.queries.impact import impact
from memos.models import Decision, LogEntry
from memos.positions.conversion import Conversion
from memos.store.history.timelines import timelines
from memos.store.queries import upcoming
from memos.store.rebuild import rebuild_derived
from memos.workflow.amending.actions import Decide
from memos.workflow.amending.approvals import effect_of
from memos.workflow.amending.deciding import decide
from memos.workflow.drafting.review import review
from memos.workflow.errors import ActionRefused
from tests.support.actions import drafted, published, terms_on
from tests.support.members import body, csv_rows
from tests.support.values import day, memo, series


def dividend(number, date, effective):
    terms = [series(root, "100 ABC", effective, strike_reduction="1") for root in ("ABC", "2ABC")]
    return memo(number, date, *terms, issuer="Abacus Inc.")


@pytest.fixture(autouse=True)
def one_dividend_or_two(fresh_site):
    published(dividend(1, "2020-09-01", "2020-10-05"))
    published(dividend(2, "2020-09-20", "2020-10-12"))


def converted(root="ABC"):
    book = f"{root}210115C50,1".encode()
    [(_, cells)] = Conversion(book, day("2020-09-01"), day("2020-11-02")).rows()
    return cells[2][-8:], cells[-1]


def test_a_root_and_its_twin_raise_one_question_and_every_answer_says_so(client):
    assert [(each.memo, each.root, each.candidates) for each in upcoming.questions()] == [
        ("2", "ABC", ("1",))
    ]
    for path in ("terms/ABC/", "contracts/2ABC210115C50/"):
        found = client.get(f"/api/v1/{path}?as_of=2020-11-02").json()
        assert [each["code"] for each in found["cautions"]] == ["unsettled_question"]
    exported = csv_rows(body(client.get("/api/v1/export/terms.csv?as_of=2020-11-02")))
    assert "not yet settled" in exported[0]["cautions"]
    strike, caution = converted()
    assert (strike, "not yet settled" in caution) == ("", True)
    assert terms_on("ABC", "2020-10-02")["cautions"] == []


def test_a_draft_that_would_raise_a_question_says_so():
    [finding] = review(drafted(dividend(3, "2020-10-08", "2020-10-26"))).findings
    assert "the desk will ask" in finding.message


@pytest.mark.parametrize(("joins", "strike"), [("1", "00049000"), (None, "00048000")])
def test_an_answer_does_what_was_shown(approver, joins, strike):
    before = {root: timelines()(root) for root in ("ABC", "2ABC")}
    shown = effect_of(Decide("2", "ABC", joins))
    decide("2", "ABC", joins, approver)
    assert shown.shifts == impact(before.get, timelines(), before) != []
    assert converted() == converted("2ABC") == (strike, "")
    assert upcoming.disputes() == []
    assert not any(rebuild_derived().values())


def test_an_answer_can_be_changed_and_the_past_cannot(approver, client):
    moments = [timezone.now()]
    for joins in ("1", "1", None):
        decide("2", "ABC", joins, approver, "Asked the company")
        moments.append(timezone.now())
    then = [terms_on("ABC", "2020-10-06", at)["status"] for at in moments]
    assert then == ["conflict", "upcoming", "upcoming", "in_force"]
    assert [(row.by, row.undone_at is None) for row in Decision.objects.order_by("pk")] == [
        ("approver", False),
        ("approver", True),
    ]
    assert LogEntry.objects.filter(action="decided", note="Asked the company").count() == 2
    last = client.get("/api/v1/changes/").json()["results"][-1]
    assert (last["action"], last["ref"]) == ("decided", "2")
    assert last["decision"] == {"root": "ABC", "joins": None}
    assert "Staff have settled a doubt" in client.get("/feed.atom").text


def test_only_an_approver_answers_and_only_what_was_asked(preparer, approver):
    with pytest.raises(PermissionDenied):
        decide("2", "ABC", None, preparer)
    with pytest.raises(ActionRefused, match="not one of those"):
        decide("2", "ABC", "7", approver)
    with pytest.raises(ActionRefused, match="no question"):
        decide("1", "ABC", None, approver)

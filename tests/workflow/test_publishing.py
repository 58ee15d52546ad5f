import json
from dataclasses import replace

import pytest
from django.core.exceptions import PermissionDenied

from memos.models import Change, LogEntry, Memo
from memos.workflow.drafting import drafts
from memos.workflow.drafting.review import review
from memos.workflow.errors import ActionRefused, Stale
from memos.workflow.publishing import publish, withdraw
from tests.support import EXAMPLES, FAULTY
from tests.support.actions import drafted, published, reworded, terms_on, uploaded
from tests.support.values import memo, series

pytestmark = pytest.mark.django_db
SPLIT = memo(500, "2024-01-02", series("ABC>ABC1", "12 ABC", "2024-01-03"))
FIXED = replace(SPLIT, series=(series("ABC>ABC1", "13 ABC", "2024-01-03"),))


def shares(symbol="ABC1", **when):
    return terms_on(symbol, "2024-02-01", **when)["terms"]["legs"][0]["quantity"]


def test_a_draft_sets_no_terms_until_it_is_published():
    draft = drafted(SPLIT)
    assert terms_on("ABC1", "2024-02-01") is None
    assert publish(draft, None).ref == "500"
    assert shares() == "12"


def test_publishing_twice_publishes_once():
    draft = drafted(SPLIT)
    assert publish(draft, None) == publish(draft, None)
    assert Change.objects.count() == 1


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.txt")), ids=lambda path: path.stem)
def test_every_example_is_published_with_the_terms_that_were_read(path):
    row = publish(uploaded(path), None)
    document, reading = json.loads(row.document), json.loads(row.original.reading)
    assert (document["series"], document["cash_in_lieu"]) == (
        reading["series"],
        reading["cash_in_lieu"],
    )


@pytest.mark.parametrize("path", sorted(FAULTY.glob("*.txt")), ids=lambda path: path.stem)
def test_a_faulty_memo_is_kept_as_a_draft_and_cannot_be_published(path):
    draft = uploaded(path)
    with pytest.raises(ActionRefused) as refusal:
        publish(draft, None)
    wanted = json.loads(path.with_suffix(".json").read_text())["error_mentions"]
    assert any(wanted in finding.message for finding in refusal.value.findings)
    assert not Memo.objects.public().exists()


def test_a_permitted_user_overrules_an_error_and_the_reason_is_public(client, preparer, approver):
    draft = uploaded(FAULTY / "cusip-check-digit.txt")
    (fault,) = review(draft).errors
    with pytest.raises(PermissionDenied):
        drafts.overrule(draft, fault.code, fault.message, "So printed", preparer)
    with pytest.raises(ActionRefused, match="reason"):
        drafts.overrule(draft, fault.code, fault.message, " ", approver)
    drafts.overrule(draft, fault.code, fault.message, "So printed", approver)
    assert "So printed" in client.get(f"/memos/{publish(draft, approver).ref}/").text
    draft.refresh_from_db()
    assert "So printed" in reworded(draft).document


def test_an_overrule_does_not_cover_another_wrong_figure(approver):
    def with_formula(formula):
        return replace(SPLIT, series=(replace(SPLIT.series[0], formula=formula),))

    draft = drafted(with_formula("0.13 (ABC)"))
    (fault,) = review(draft).errors
    drafts.overrule(draft, fault.code, fault.message, "So printed", approver)
    with pytest.raises(ActionRefused):
        publish(drafts.save_draft(draft, with_formula("0.14 (ABC)"), None), None)


def test_a_memo_with_no_date_cannot_be_overruled_into_print(approver):
    draft = drafted(replace(SPLIT, date=None))
    (fault,) = review(draft).errors
    with pytest.raises(ActionRefused, match="cannot be overruled"):
        drafts.overrule(draft, fault.code, fault.message, "Why not", approver)


def test_a_published_memo_cannot_be_edited_or_discarded():
    row = published(SPLIT)
    with pytest.raises(ActionRefused, match="no longer a draft"):
        drafts.save_draft(row, FIXED, None)
    with pytest.raises(ActionRefused, match="no longer a draft"):
        drafts.discard(row, None)


def test_a_stale_edit_is_refused_and_names_the_other_person(preparer, approver):
    draft = drafted(SPLIT)
    drafts.save_draft(draft, FIXED, preparer, draft.edit)
    with pytest.raises(Stale, match="preparer"):
        drafts.save_draft(draft, SPLIT, approver, draft.edit)
    with pytest.raises(Stale):
        publish(draft, approver, draft.edit)


def test_a_correction_keeps_the_old_version_readable(client):
    first = published(SPLIT)
    draft = drafts.start_correction(first, None)
    assert drafts.start_correction(first, None) == draft
    drafts.save_draft(draft, FIXED, None)
    assert shares() == "12"
    assert publish(draft, None).version == 2
    assert (shares(), shares(known_at=first.published_at)) == ("13", "12")
    assert "has been corrected" in client.get("/memos/500/versions/1/").text
    assert "<del>12</del>" in client.get("/memos/500/versions/").text
    assert LogEntry.objects.get(action="corrected").changes == [
        ["Series 1, leg 1, quantity", "12", "13"]
    ]


def test_a_correction_of_the_symbol_leaves_nothing_under_the_wrong_one():
    draft = drafts.start_correction(published(SPLIT), None)
    publish(
        drafts.save_draft(
            draft, replace(SPLIT, series=(series("ABC>ABC2", "12 ABC", "2024-01-03"),)), None
        ),
        None,
    )
    assert (terms_on("ABC1", "2024-02-01"), shares("ABC2")) == (None, "12")


def test_a_number_that_is_held_is_replaced_only_knowingly():
    published(SPLIT)
    draft = drafted(FIXED)
    with pytest.raises(ActionRefused, match="is a revision"):
        publish(draft, None)
    assert publish(draft, None, correcting=True).version == 2


def test_a_correction_made_from_an_outdated_version_is_stopped():
    slow = drafts.start_correction(published(SPLIT), None)
    publish(drafted(FIXED), None, correcting=True)
    assert [each.code for each in review(slow).errors] == ["corrected_since"]


def test_a_local_reference_keeps_working_once_a_number_is_added(client):
    first = published(replace(SPLIT, number=None))
    assert first.ref == "N-2024-0001"
    publish(drafts.save_draft(drafts.start_correction(first, None), SPLIT, None), None)
    assert "Memo 500" in client.get("/memos/N-2024-0001/").text
    assert "Version 1" in client.get("/memos/500/versions/").text


def test_a_withdrawn_memo_sets_no_terms_and_shows_why(client):
    row = published(SPLIT)
    with pytest.raises(ActionRefused, match="reason"):
        withdraw(row, "", None)
    withdraw(row, "Called off", None)
    assert terms_on("ABC1", "2024-02-01") is None
    assert shares(known_at=row.published_at) == "12"
    assert "Called off" in client.get("/memos/500/").text


def test_a_conflict_is_warned_of_and_ends_when_one_memo_is_withdrawn():
    first, second = published(SPLIT), drafted(replace(FIXED, number=501))
    assert [each.code for each in review(second).findings] == ["conflict"]
    publish(second, None)
    assert terms_on("ABC1", "2024-02-01")["status"] == "conflict"
    withdraw(first, "Mistyped", None)
    assert shares() == "13"

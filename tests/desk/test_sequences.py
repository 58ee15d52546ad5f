"""Mistakes on top of mistakes."""

from dataclasses import replace
from decimal import Decimal

import pytest

from memos.workflow.amending import actions
from memos.workflow.amending.approvals import effect_of
from memos.workflow.amending.deciding import decide
from memos.workflow.cash_in_lieu.notices import OddPrice, finalize
from memos.workflow.drafting import drafts
from memos.workflow.drafting.review import review
from memos.workflow.errors import ActionRefused
from memos.workflow.publishing import publish
from tests.desk.test_undoing import USO, _nothing_is_left_stale, done, edited, forced  # noqa: F401
from tests.support.actions import drafted, finalized, published, run_jobs, terms_on, uploaded
from tests.support.values import cash_in_lieu, day, memo, series


def said(symbol="CVX1", date="2020-10-20"):
    t = terms_on(symbol, date)
    legs = t and t["terms"] and [x.get("amount") or x["quantity"] for x in t["terms"]["legs"]]
    return t and (
        t["status"],
        t["memo"],
        legs,
        [c["code"] for c in t["cautions"] if c["code"] != "probably_expired"],
    )


def settlement(number, price, amount):
    terms = [series(root, f"11 CVX + ${amount}", "2020-10-14") for root in ("CVX1", "1CVX1")]
    fixed = cash_in_lieu("CVX", "0.91", price, amount, "2020-10-05", "2020-10-14")
    return memo(number, "2020-10-14", *terms, cash_in_lieu=fixed, issuer="NOBLE ENERGY, INC.")


def test_same_company_s_number_is_given_back(noble):
    slip = publish(drafted(settlement(47677, "72.96", "66.39")), None, correcting=True)
    done(actions.Renumber(slip.pk, 47716))
    assert said("NBL")[0] == "moved"


def test_earlier_version_can_be_restored_after_renumbering(db):
    first = published(USO)
    bad = publish(
        edited(
            drafts.start_correction(first, None),
            series=(series("USO>USO1", "21 USO", "2020-04-29"),),
        ),
        None,
    )
    done(actions.Renumber(bad.pk, 46892))
    done(actions.Restore(first.pk))
    assert said("USO1", "2020-05-01") == ("in_force", "46892", ["12"], [])


def dividend(number, date, effective):
    return memo(
        number,
        date,
        series("ABC", "100 ABC", effective, strike_reduction="1"),
        issuer="Abacus Inc.",
    )


def test_renumber_and_its_undo_keep_staff_s_answer(db):
    published(dividend(1, "2020-09-01", "2020-10-05"))
    row = published(dividend(9, "2020-09-20", "2020-10-12"))
    decide("9", "ABC", "1", None)
    before = said("ABC")
    done(actions.Renumber(done(actions.Renumber(row.pk, 2)).pk, 9))
    assert said("ABC") == before


def test_unnumbered_real_owner_takes_the_freed_number():
    done(actions.Renumber(published(USO).pk, 46892))
    owner = published(dividend(None, "2020-09-20", "2020-10-12"))
    draft = edited(drafts.start_correction(owner, None), number=46891)
    assert not review(draft).errors
    assert publish(draft, None).ref == "46891"


def test_displaced_memo_keeps_its_local_reference(approver, admin_client):
    local = published(dividend(None, "2020-09-20", "2020-10-12"))
    publish(edited(drafts.start_correction(local, None), number=9), None)
    done(actions.Renumber(forced(drafted(replace(USO, number=9)), approver).pk, 46891))
    urls = [
        f"/api/v1/memos/{local.ref}/",
        f"/admin/memos/memo/{local.pk}/change/",
        f"/admin/memos/memo/{local.pk}/restore/",
    ]
    assert [admin_client.get(url).status_code for url in urls] == [200] * 3


def test_restoring_a_notice_does_not_pass_a_newer_price(noble):
    first = finalized(CVX="729.60", date="2020-10-15")
    done(actions.Withdraw(first.pk))
    second = done(actions.Reinstate(first.pk))
    done(actions.Withdraw(second.pk))
    finalized()
    for act in (actions.Reinstate(second.pk), actions.Restore(first.pk)):
        with pytest.raises(ActionRefused, match="since been priced"):
            done(act)


def test_reinstating_is_stopped_by_the_errors_that_publishing_would_be(noble):
    wrong = published(settlement(47716, "729.60", "663.94"))
    done(actions.Withdraw(wrong.pk))
    finalized()
    with pytest.raises(ActionRefused) as refused:
        done(actions.Reinstate(wrong.pk))
    assert "gave $72.96" in refused.value.findings[0].message


def test_corrected_memo_stays_down_when_correction_and_update_go(db):
    def uso(number, date, size, revision, refs=()):
        return replace(
            USO,
            number=number,
            date=day(date),
            revision=revision,
            references=refs,
            series=(series("USO>USO1", f"{size} USO", "2020-04-29"),),
        )

    published(uso(46891, "2020-04-22", 21, None))
    fix = published(uso(46900, "2020-04-23", 12, "correction", (46891,)))
    update = published(uso(46910, "2020-04-24", 12, "update", (46900,)))
    for row in (fix, update):
        done(actions.Withdraw(row.pk))
    assert said("USO1", "2020-05-01") is None


def test_wrong_price_stays_down_when_notice_then_occ_memo_go(noble):
    right = finalized(corrects=finalized(CVX="729.60"))
    occ = published(settlement(47716, "72.96", "66.39"))
    for row in (right, occ):
        done(actions.Withdraw(row.pk))
    assert "663.94" not in said()[2]


def test_typed_price_replaced_by_typed_correction_chain(noble, approver):
    published(settlement(47716, "729.60", "663.94"))
    fix = forced(
        drafted(
            replace(settlement(47720, "72.96", "66.39"), revision="correction", references=(47716,))
        ),
        approver,
    )
    done(actions.Withdraw(fix.pk))
    assert "663.94" not in said()[2]


def test_correction_is_held_against_the_notice_s_example(noble):
    row = finalize(
        "CVX1",
        {"CVX": Decimal("72.69")},
        day("2020-10-14"),
        None,
        example_prices={"CVX": Decimal("73.40")},
    )
    run_jobs()
    row.refresh_from_db()
    with pytest.raises(OddPrice):
        finalized(corrects=row.notice, CVX="729.60")


def test_notice_reinstated_after_renumber_follows(client, db):
    wrong = publish(edited(uploaded("noble-adjustment"), number=46891), None)
    notice = finalized()
    done(actions.Withdraw(notice.pk))
    done(actions.Renumber(wrong.pk, 47677))
    published(USO)
    done(actions.Reinstate(notice.pk))
    assert client.get(f"/api/v1/memos/{notice.ref}/").json()["settles"] == "47677"


def test_renumber_onto_another_company_s_withdrawn_memo(noble, client):
    done(actions.Withdraw(noble.pk))
    row = published(USO)
    warnings = effect_of(actions.Renumber(row.pk, 47677)).warnings
    done(actions.Renumber(row.pk, 47677))
    last = client.get("/api/v1/changes/").json()["results"][-1]
    assert ("last used by" in warnings[0], last["action"]) == (True, "published")


def test_withdrawing_the_correction_of_one_root_warns_of_the_others(db):
    both = (series("USO>USO1", "21 USO", "2020-04-29"), series("USL>USL1", "5 USL", "2020-04-29"))
    published(replace(USO, series=both))
    fix = published(
        replace(
            USO, number=46900, date=day("2020-04-23"), revision="correction", references=(46891,)
        )
    )
    assert "what it said of USL and USL1 too" in effect_of(actions.Withdraw(fix.pk)).warnings[1]

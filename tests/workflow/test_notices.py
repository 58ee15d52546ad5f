import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from memos.models import Finalization, Memo
from memos.store.queries.pending import all_pending
from memos.store.records.documents import parse
from memos.workflow.cash_in_lieu.notices import cancel_finalization, finalize, publish_notice
from memos.workflow.drafting import drafts
from memos.workflow.drafting.review import review
from memos.workflow.errors import ActionRefused
from memos.workflow.publishing import publish, withdraw
from memos.workflow.tasks import retry_task
from tests.support import REAL, needs_shared
from tests.support.actions import (
    drafted,
    finalized,
    published,
    published_file,
    run_jobs,
    terms_on,
    uploaded,
)
from tests.support.values import cash_in_lieu, day, memo, series

PRICE, DAY = {"CVX": Decimal("72.96")}, day("2020-10-14")


@pytest.fixture
def noble(db):
    return published_file("noble-adjustment")


def cash(date="2020-10-20"):
    return [
        leg["amount"] for leg in terms_on("CVX1", date)["terms"]["legs"] if leg["kind"] == "cash"
    ]


def official(price="72.96", amount="66.39"):
    terms = [series(root, f"11 CVX + ${amount}", "2020-10-14") for root in ("CVX1", "1CVX1")]
    fixed = cash_in_lieu("CVX", "0.91", price, amount, "2020-10-05", "2020-10-14")
    return memo(47716, "2020-10-14", *terms, cash_in_lieu=fixed, references=(47677,))


def with_shares(row, count):
    value = parse(row.document)
    legs = series("X", f"{count} CVX + ~0.91 CVX").legs
    changed = replace(
        value, series=tuple(replace(one, legs=legs, formula="") for one in value.series)
    )
    return publish(drafts.save_draft(drafts.start_correction(row, None), changed, None), None)


def test_the_notice_has_every_figure(noble):
    arguments = ["CVX1", "--price", "CVX=72.96", "--date", "2020-10-14", "--example", "CVX=73.40"]
    call_command("finalize_cash_in_lieu", *arguments)
    assert not Memo.objects.filter(generated=True).exists()
    run_jobs()
    notice = Memo.objects.published().get(generated=True)
    assert (notice.ref, notice.symbols, notice.references) == (
        "N-2020-0001",
        ["CVX1", "1CVX1"],
        [47677],
    )
    for words in [
        "$66.39 is now owed for each CVX1 and 1CVX1 contract",
        "Memo 47677",
        "OCC settles the cash",
        "The CUSIP of CVX is 166764100",
        "the multiplier is still 100",
        "cash in lieu of 0.91 CVX",
        "0.91 x $72.96 = $66.39",
        "from October 5, 2020 through October 14, 2020 owe it",
        "October 5, 2020 through October 13, 2020 have already settled",
        "11 Chevron Corporation (CVX) common shares and $66.39 cash",
        "CVX1 = 0.11 (CVX) + 0.6639",
        "0.11 (73.40) + 0.6639 = 8.74",
        "generated",
    ]:
        assert words in notice.background
    assert all_pending(day("2020-11-01")) == []


@needs_shared
def test_the_notice_agrees_with_the_real_memo_and_gives_way_to_it(noble):
    notice = json.loads(finalized().document)
    real = json.loads(publish(uploaded(next(REAL.glob("002*.txt"))), None).document)
    assert notice["cash_in_lieu"] == real["cash_in_lieu"]
    assert [one["legs"] for one in notice["series"]] == [one["legs"] for one in real["series"]]
    assert (terms_on("CVX1", "2020-10-20")["memo"], cash()) == ("47716", ["66.39"])


def test_repeating_the_request_or_the_task_gives_one_notice(noble):
    row = finalize("CVX1", PRICE, DAY, None)
    assert finalize("1cvx1", PRICE, DAY, None) == row
    publish_notice(row.pk)
    run_jobs()
    assert finalize("CVX1", PRICE, DAY, None) == row
    assert Memo.objects.filter(generated=True).count() == 1


def test_two_people_and_two_workers_at_once_give_one_notice(transactional_db):
    published_file("noble-adjustment")

    def race(price):
        try:
            publish_notice(finalize("CVX1", {"CVX": Decimal(price)}, DAY, None).pk)
        except ActionRefused:
            return None
        finally:
            connection.close()
        return price

    with ThreadPoolExecutor(6) as pool:
        winners = set(pool.map(race, ["72.96", "70.00"] * 3)) - {None}
    assert (
        len(winners)
        == Finalization.objects.count()
        == Memo.objects.filter(generated=True).count()
        == 1
    )


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("NOPE1 --price CVX=1 --date 2020-10-14", "No published series"),
        ("NBL --price CVX=1 --date 2020-10-14", "no pending cash in lieu"),
        ("CVX1 --price XOM=1 --date 2020-10-14", "no pending fraction of XOM"),
        ("CVX1 --price CVX=72,96 --date 2020-10-14", "not a figure"),
        ("CVX1 --price CVX=1 --date 2020-10-02", "before the terms took effect"),
        ("CVX1 --price CVX=1 --date 2190-01-01", "in the future"),
        ("CVX1 --price CVX=1 --date someday", "valid date"),
    ],
)
def test_bad_requests_name_their_cause(noble, arguments, complaint):
    with pytest.raises(CommandError, match=complaint):
        call_command("finalize_cash_in_lieu", *arguments.split())
    assert not Finalization.objects.exists()


def test_an_anticipated_series_cannot_be_finalized(db):
    published(memo(1, "2020-10-09", series("LVGO>TDOC1", "59 TDOC + ~0.2 TDOC"), anticipated=True))
    with pytest.raises(ActionRefused, match="only anticipated"):
        finalize("TDOC1", {"TDOC": Decimal(200)}, DAY, None)


def test_the_wait_runs_from_the_first_adjustment_through_a_change_of_root(noble):
    moves = [
        series(f"{flex}CVX1>{flex}NEW1", "11 NEW + ~0.91 NEW", "2020-10-08") for flex in ("", "1")
    ]
    published(memo(47700, "2020-10-07", *moves))
    assert [(each.root, each.since) for each in all_pending(DAY)] == [("NEW1", day("2020-10-05"))]
    notice = finalized("NEW1", NEW="10")
    assert (notice.delayed_from, notice.references) == (day("2020-10-05"), [47677, 47700])


def test_a_notice_fails_with_a_reason_if_the_terms_changed_under_it(noble):
    row = finalize("CVX1", PRICE, DAY, None)
    changed = with_shares(noble, 12)
    run_jobs()
    row = Finalization.objects.get()
    assert (row.status, "terms changed" in row.job.error) == ("failed", True)
    publish(drafted(parse(noble.document)), None, correcting=True)
    retry_task(row.job, None)
    run_jobs()
    assert (Finalization.objects.get().status, changed.version) == ("done", 2)


def test_cancelled_figures_make_no_notice_and_make_room_for_others(noble):
    cancel_finalization(finalize("CVX1", {"CVX": Decimal(1)}, DAY, None), None)
    finalized()
    assert (cash(), Memo.objects.filter(generated=True).count()) == (["66.39"], 1)


def test_a_wrong_price_is_corrected_by_a_new_notice(noble):
    wrong = finalized(CVX="27.96")
    with pytest.raises(ActionRefused, match="already fixed"):
        finalize("CVX1", PRICE, DAY, None)
    still_wrong = finalized(corrects=wrong, CVX="72.69")
    with pytest.raises(ActionRefused, match="not the notice that stands"):
        finalize("CVX1", PRICE, DAY, None, corrects=wrong)
    right = finalized(corrects=still_wrong)
    assert (right.ref, right.revision, cash()) == ("N-2020-0003", "correction", ["66.39"])


def test_withdrawing_a_notice_makes_the_fraction_pending_again(noble):
    withdraw(finalized(), "Too early", None)
    assert (cash(), finalized().ref, cash()) == ([], "N-2020-0002", ["66.39"])


def test_a_notice_falls_when_the_terms_behind_it_are_corrected(noble):
    notice = finalized()
    with_shares(noble, 12)
    assert terms_on("CVX1", "2020-10-20")["status"] == "conflict"
    finalized(corrects=notice)
    assert terms_on("CVX1", "2020-10-20")["terms"]["legs"][0]["quantity"] == "12"


def test_an_official_memo_that_agrees_is_linked_and_the_cash_counted_once(noble, client):
    notice = finalized()
    published(official())
    assert (terms_on("1CVX1", "2020-10-20")["memo"], cash()) == ("47716", ["66.39"])
    assert "/memos/47716/" in client.get(f"/memos/{notice.ref}/").text
    assert f"/memos/{notice.ref}/" in client.get("/memos/47716/").text


def test_an_official_memo_that_differs_is_an_error_until_resolved(noble):
    notice = finalized()
    draft = drafted(official("73.00", "66.43"))
    assert "$73.00" in review(draft).errors[0].message
    with pytest.raises(ActionRefused):
        publish(draft, None)
    finalized(corrects=notice, CVX="73")
    publish(draft, None)
    assert cash() == ["66.43"]


def test_a_settlement_stands_alone_and_links_up_when_the_adjustment_arrives(db, client):
    published(official())
    assert cash() == ["66.39"]
    assert "not on this site yet" in client.get("/memos/47716/").text
    published_file("noble-adjustment")
    assert cash() == ["66.39"]
    assert "/memos/47677/" in client.get("/memos/47716/").text

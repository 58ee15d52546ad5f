"""A fraction's price is entered after later events were published. The order changes no cash.

AAA combines its shares 1 for 8 on March 1, which leaves 12 AAA and 0.5 pending. The second event,
on March 15, leaves a fraction of its own.
"""

from decimal import Decimal
from functools import partial
from itertools import permutations

import pytest
from django.core.management import CommandError, call_command

from adjustments.calculator import calculate
from adjustments.describe import deliverable_text
from adjustments.events.compose import Plan
from adjustments.events.facts import read_facts
from adjustments.history.queries.answer import answer
from adjustments.osi import Contract
from adjustments.settlement.exercises import settle
from adjustments.terms import Kind
from memos.store.history.timelines import timelines
from memos.store.queries.pending import all_pending
from memos.workflow.cash_in_lieu.notices import finalize
from memos.workflow.drafting.composing import compose_draft
from memos.workflow.drafting.review import review
from memos.workflow.errors import ActionRefused
from memos.workflow.publishing import publish, withdraw
from tests.support.actions import drafted, finalized, published, run_jobs
from tests.support.forms import confirmed
from tests.support.members import with_token
from tests.support.stored_answers import assert_stored_answers_are_right
from tests.support.values import cash_in_lieu, day, memo, series

SECOND, END = "2022-03-15", "2022-04-01"


@pytest.fixture(autouse=True)
def reverse_split(db):
    terms = series("AAA>AAA1", "12 AAA + ~0.5 AAA", "2022-03-01", multiplier="100")
    published(memo(1, "2022-02-28", terms))


def composed(kind, facts, root="AAA1", ticker="AAA", date=SECOND):
    event, plan = read_facts(kind, ticker, facts), Plan(day(date), day(date))
    return publish(compose_draft(event, [root], plan, None), None)


def merger():
    return composed(Kind.MERGER, "1.3 BBB plus $2")


def official_merger(deliverable):
    terms = series("AAA1>BBB1", deliverable, SECOND, multiplier="100")
    story = "Each AAA share becomes 1.3 BBB and $2."
    return published(memo(3, SECOND, terms, background=story))


def official_price(root, deliverable, date, price="40", amount="20.00"):
    cash = cash_in_lieu("AAA", "0.5", price, amount, "2022-03-01", date)
    return memo(2, date, series(root, deliverable, date), cash_in_lieu=cash, references=(1,))


def priced(root, date, of_memo, **prices):
    prices = {ticker: Decimal(price) for ticker, price in prices.items()}
    row = finalize(root, prices, day(date), None, memo=of_memo, confirmation="From the agent.")
    run_jobs()
    row.refresh_from_db()
    assert row.notice, row.job.error
    return row.notice


def delivers(root, date=END):
    """The deliverable, and then the code of each doubt about it."""
    found = answer(timelines(), root, day(date))
    text = deliverable_text(found.terms) if found.status == "in_force" else found.status
    return [text, *(each.code for each in found.cautions)]


def cash_owed(root, date):
    contract = Contract(root, day("2022-06-17"), "call", Decimal(5))
    done = settle(timelines(), contract, "exercised", 1, day(date))
    [cash] = [each for each in done.movements if each.kind == "cash"]
    return cash.amount, cash.released_on and cash.released_on.isoformat()


@pytest.mark.parametrize("fixed_on", ["2022-03-08", SECOND, "2022-03-17", "2022-03-24"])
@pytest.mark.parametrize("order", ["1m2", "m12", "m21"])
def test_any_order_of_entry_gives_the_same_cash(order, fixed_on):
    steps = {
        "1": partial(finalized, "AAA1", fixed_on, AAA="40"),
        "m": merger,
        "2": partial(finalized, "BBB1", "2022-03-22", BBB="30"),
    }
    for each in order:
        steps[each]()
    assert delivers("BBB1") == ["15 BBB + $62.00 cash"]
    assert cash_owed("AAA1", "2022-03-03") == (20, fixed_on)
    assert cash_owed("BBB1", "2022-03-16") == (62, max(fixed_on, "2022-03-22"))
    assert all_pending(day(END)) == []
    assert_stored_answers_are_right()


@pytest.mark.parametrize("root", ["AAA1", "BBB1"])
def test_the_price_is_taken_under_either_root_and_leaves_the_other_fraction_pending(root):
    merger()
    assert delivers("BBB1") == [
        "15 BBB + cash in lieu of 0.5 AAA + cash in lieu of 0.6 BBB + $24.00 cash"
    ]
    finalized(root, "2022-03-08", AAA="40")
    assert delivers("AAA1", "2022-03-10") == ["12 AAA + $20.00 cash"]
    assert delivers("BBB1") == ["15 BBB + cash in lieu of 0.6 BBB + $44.00 cash"]
    assert cash_owed("BBB1", "2022-03-16") == (None, None)


@pytest.mark.parametrize("fixed_on", ["2022-03-08", "2022-03-17"])
@pytest.mark.parametrize("order", ["1m2", "m12", "m21"])
def test_a_correction_flows_into_all_that_follows_and_so_does_taking_it_back(order, fixed_on):
    steps = {
        "1": partial(finalized, "AAA1", fixed_on, AAA="40"),
        "m": merger,
        "2": partial(finalized, "BBB1", "2022-03-22", BBB="30"),
    }
    wrong = {each: steps[each]() for each in order}["1"]
    right = finalized("AAA1", fixed_on, corrects=wrong, AAA="42")
    assert delivers("BBB1") == ["15 BBB + $63.00 cash"]
    assert cash_owed("AAA1", "2022-03-03") == (21, fixed_on)
    withdraw(right, "Not fixed yet.", None)
    assert delivers("BBB1") == ["15 BBB + cash in lieu of 0.5 AAA + $42.00 cash"]


@pytest.mark.parametrize("order", [*permutations("12")])
@pytest.mark.parametrize("fixed_on", ["2022-03-08", "2022-03-17", "2022-03-24"])
@pytest.mark.parametrize(
    ("ratio", "left"), [("1 for 5", "2 AAA + $100.00 cash"), ("1 for 8", "1 AAA + $120.00 cash")]
)
def test_two_fractions_of_one_ticker_each_take_their_own_price(ratio, left, fixed_on, order):
    second = composed(Kind.REVERSE_SPLIT, ratio)
    steps = {
        "1": partial(priced, "AAA1", fixed_on, "1", AAA="40"),
        "2": partial(priced, "AAA1", "2022-03-22", second.ref, AAA="200"),
    }
    for each in order:
        steps[each]()
    assert delivers("AAA1") == [left]
    assert cash_owed("AAA1", "2022-03-03") == (20, fixed_on)


def test_an_event_that_is_published_after_two_notices_reaches_both():
    second = composed(Kind.REVERSE_SPLIT, "1 for 5")
    priced("AAA1", "2022-03-22", "1", AAA="40")
    priced("AAA1", "2022-03-24", second.ref, AAA="200")
    composed(Kind.SPLIT, "2 for 1", date="2022-03-18")
    assert delivers("AAA1") == ["4 AAA + $100.00 cash"]


def test_the_calculator_says_that_a_fraction_is_of_an_older_share():
    composed(Kind.REVERSE_SPLIT, "1 for 5")

    def notes(date):
        contract = Contract("AAA1", day("2022-06-17"), "call", Decimal(5))
        done = calculate(timelines(), contract, day(date), {"AAA": Decimal(200)})
        return [each for each in done.notes if "far out" in each]

    [note] = notes(END)
    assert "0.5 AAA" in note
    assert notes("2022-03-10") == []


def test_a_price_that_fits_two_fractions_needs_its_memo():
    second = composed(Kind.REVERSE_SPLIT, "1 for 5")
    arguments = ["finalize_cash_in_lieu", "AAA1", "--price", "AAA=200", "--date", "2022-03-22"]
    with pytest.raises(CommandError, match="Say which memo"):
        call_command(*arguments)
    call_command(*arguments, "--memo", second.ref)
    run_jobs()
    assert delivers("AAA1") == ["2 AAA + cash in lieu of 0.5 AAA + $80.00 cash"]


def test_the_api_takes_a_late_price(approver):
    composed(Kind.REVERSE_SPLIT, "1 for 5")
    post = partial(
        with_token(approver).post, "/api/v1/finalizations/", content_type="application/json"
    )
    prices = {"root": "AAA1", "prices": {"AAA": "40"}, "date": "2022-03-17"}
    assert "Say which memo" in post(prices).json()["error"]["message"]
    assert post({**prices, "memo": "1"}).status_code == 202
    run_jobs()
    assert post({**prices, "memo": "1"}).json()["status"] == "done"
    assert delivers("AAA1") == ["2 AAA + cash in lieu of 0.4 AAA + $20.00 cash"]


@pytest.mark.parametrize(
    ("event", "root", "more", "left"),
    [
        (merger, "BBB1", {}, "15 BBB + cash in lieu of 0.6 BBB + $44.00 cash"),
        (
            partial(composed, Kind.REVERSE_SPLIT, "1 for 5"),
            "AAA1",
            {"memo": "1"},
            "2 AAA + cash in lieu of 0.4 AAA + $20.00 cash",
        ),
    ],
)
def test_the_admin_takes_a_late_price(client, approver, event, root, more, left):
    event()
    client.force_login(approver)
    typed = {"price.AAA": "40", "date": "2022-03-17", **more}
    confirmed(client, f"/admin/memos/pendingcashinlieu/{root}/", typed)
    run_jobs()
    assert delivers(root) == [left]


@pytest.mark.parametrize(
    "stated", ["15 BBB + ~0.6 BBB + $44", "15 BBB + ~0.5 AAA + ~0.6 BBB + $24"]
)
@pytest.mark.parametrize("order", ["1m2", "m12", "m21"])
def test_an_official_merger_counts_the_price_once_whether_or_not_it_knew_it(stated, order):
    steps = {
        "1": partial(finalized, "AAA1", "2022-03-08", AAA="40"),
        "m": partial(official_merger, stated),
        "2": partial(finalized, "BBB1", "2022-03-22", BBB="30"),
    }
    for each in order:
        steps[each]()
    assert delivers("AAA1", "2022-03-10") == ["12 AAA + $20.00 cash"]
    assert delivers("BBB1") == ["15 BBB + $62.00 cash"]
    assert cash_owed("AAA1", "2022-03-03") == (20, "2022-03-08")


def test_a_fraction_that_an_official_memo_dropped_stays_on_the_desk_until_it_is_priced():
    official_merger("15 BBB + ~0.6 BBB + $44")
    assert {each.root for each in all_pending(day(END))} == {"AAA1", "BBB1"}
    with pytest.raises(ActionRefused, match="give the earlier date"):
        finalized("AAA1", "2022-03-17", AAA="40")
    finalized("AAA1", "2022-03-08", AAA="40")
    assert [each.root for each in all_pending(day(END))] == ["BBB1"]


@pytest.mark.parametrize(
    "stated", ["15 BBB + ~0.6 BBB + $49", "15 BBB + ~0.6 BBB + $24", "16 BBB + ~0.25 BBB + $25"]
)
def test_a_price_that_an_official_memo_does_not_bear_out_casts_doubt_on_it(stated):
    official_merger(stated)
    finalized("AAA1", "2022-03-08", AAA="40")
    assert "conflict" in delivers("BBB1")


@pytest.mark.parametrize("notice", [None, "before", "after"])
def test_the_official_price_arrives_last(notice):
    if notice == "before":
        finalized("AAA1", "2022-03-08", AAA="40")
    merger()
    finalized("BBB1", "2022-03-22", BBB="30")
    if notice == "after":
        finalized("AAA1", "2022-03-08", AAA="40")
    published(official_price("AAA1", "12 AAA + $20", "2022-03-08"))
    assert delivers("BBB1") == ["15 BBB + $62.00 cash"]
    assert cash_owed("AAA1", "2022-03-03") == (20, "2022-03-08")


def test_an_official_price_that_differs_from_the_late_notice_is_stopped():
    merger()
    finalized("AAA1", "2022-03-08", AAA="40")
    other = official_price("AAA1", "12 AAA + $21", "2022-03-08", "42", "21.00")
    assert "price of AAA as $42.00" in review(drafted(other)).errors[0].message


@pytest.mark.parametrize("order", ["1m", "m1"])
def test_the_official_price_under_the_later_root_counts_once(order):
    steps = {"1": partial(finalized, "AAA1", "2022-03-17", AAA="40"), "m": merger}
    for each in order:
        steps[each]()
    published(official_price("BBB1", "15 BBB + ~0.6 BBB + $44", "2022-03-17"))
    assert delivers("BBB1") == ["15 BBB + cash in lieu of 0.6 BBB + $44.00 cash"]


@pytest.mark.parametrize("fixed_on", ["2022-03-08", "2022-03-17"])
@pytest.mark.parametrize(
    ("kind", "facts", "root", "left"),
    [
        (Kind.CASH_MERGER, "$50", "AAA1", "$620.00 cash"),
        (Kind.CANCELLATION, "", "AAA1", "$20.00 cash"),
        (Kind.SPECIAL_DIVIDEND, "$1", "AAA1", "12 AAA + $32.00 cash"),
        (Kind.SPLIT, "2 for 1", "AAA1", "24 AAA + $20.00 cash"),
        (Kind.SPIN_OFF, "0.5 CCC", "AAA1", "12 AAA + 6 CCC + $20.00 cash"),
        (Kind.SYMBOL_CHANGE, "DDD", "DDD1", "12 DDD + $20.00 cash"),
    ],
)
@pytest.mark.parametrize("order", ["1e", "e1"])
def test_the_price_flows_through_any_kind_of_event(order, kind, facts, root, left, fixed_on):
    steps = {
        "1": partial(finalized, "AAA1", fixed_on, AAA="40"),
        "e": partial(composed, kind, facts),
    }
    for each in order:
        steps[each]()
    assert delivers(root, "2022-03-18") == [left]


def test_a_price_entered_after_the_contracts_expired_early_is_still_owed():
    composed(Kind.CASH_MERGER, "$50")
    finalized("AAA1", "2022-03-24", AAA="40")
    assert cash_owed("AAA1", "2022-03-03") == (20, "2022-03-24")
    assert delivers("AAA1")[0] == "ended"

"""What companies do over the years. `simulate` is the way in."""

import datetime as dt
from dataclasses import replace

from benchmarks.market.model import follow_ups
from benchmarks.market.model.actions import KINDS, make_up, with_another_figure
from benchmarks.market.model.dates import LAST_DAY, after
from benchmarks.market.model.market import Market, Process
from benchmarks.market.model.occasion import Occasion, Stage
from benchmarks.market.model.records import Book, Lock
from benchmarks.market.model.terms import MERGERS, Action

# No event begins after this, so that each is over by the last day.
_LAST_BEGINNING = LAST_DAY - dt.timedelta(550)


def simulate(seed: int, companies: int, remarks: bool = True) -> Market:
    market = Market(seed, remarks)
    market.start(_flotations(market, companies))
    market.start(follow_ups.monthly_lists(market))
    market.run()
    return market


def _flotations(market: Market, companies: int) -> Process:
    while True:
        while len(market.companies) < companies:
            _float(market, market.found(market.names.security(market.today)))
        yield market.later(30, 300)


def _float(market: Market, company: Book) -> None:
    market.start(_listings(market, company), market.later(30, 90))
    market.start(_life(market, company), market.later(30, 900))


def _listings(market: Market, company: Book) -> Process:
    while company.standard:
        market.list_contracts(company)
        if company.flex and market.odds(0.1) and (lock := _lock(market, company, None)):
            yield from follow_ups.consolidate_flex(market, company)
            lock.held = False
        yield market.later(50, 90)


def _life(market: Market, company: Book) -> Process:
    while company.standard and market.today < _LAST_BEGINNING:
        (kind,) = market.chance.choices([*KINDS], [*KINDS.values()])
        for_shares = kind in MERGERS and kind != "cash merger"
        buyer = market.chance.choice(market.companies) if for_shares else None
        if buyer is not company and (lock := _lock(market, company, buyer)):
            yield from _event(market, company, make_up(market, kind, company, buyer))
            lock.held = False
        yield market.later(5, market.chance.choice([120, 900, 2000]))


def _lock(market: Market, company: Book, buyer: Book | None) -> Lock | None:
    """None where another event has one of the books, or there might be too few roots."""
    today, free_roots = market.today, market.names.free_roots
    books = [company, *market.holders(company.security, today)]
    if len(free_roots(company.root, today)) < 2:
        return None
    if buyer:
        if len(free_roots(buyer.root, today)) <= len(books):
            return None
        books += [buyer, *market.holders(buyer.security, today)]
    if any(book.lock.held for book in books):
        return None
    lock = Lock(held=True)
    for book in books:
        book.lock = lock
    return lock


def _event(market: Market, company: Book, action: Action) -> Process:
    if action.kind.startswith("dividend"):
        paid = yield from _dividend(market, company, action)
        if paid and market.odds(0.35):
            day = market.later(27, 31)
            yield market.later(1, 5)
            yield from _dividend(market, company, replace(action, again=True), day)
        return
    estimate = replace(with_another_figure(market.chance, action), approximate=True)
    # An election is determined either from a later day, or back to the day of the merger.
    from_later = action.kind == "election" and market.odds(0.6)
    occasion = Occasion(market, estimate if from_later else action, company)
    if not (yield from _carry_out(occasion, estimate if action.kind == "election" else None)):
        return
    if action.kind == "rights":
        yield from follow_ups.lapse(occasion, company)
        return
    if action.extra:
        born = market.found(action.extra)
        born.lock = company.lock
        _float(market, born)
    if from_later:
        yield from follow_ups.determine(occasion, action)
    yield from follow_ups.settle(occasion)


def _dividend(market: Market, company: Book, action: Action, day: dt.date | None = None) -> Stage:
    if any(each.states[-1].strike <= action.cash + 1 for each in company.live(market.today)):
        action = replace(action, kind="dividend in cash")
    return (yield from _carry_out(Occasion(market, action, company), day=day))


def _carry_out(
    occasion: Occasion, estimate: Action | None = None, day: dt.date | None = None
) -> Stage:
    market, action, company = occasion.market, occasion.action, occasion.company
    merger = action.kind in MERGERS
    if not estimate and market.odds(0.6 if merger or action.again else 0.12):
        if not (yield from occasion.anticipate(60 if merger else 6)):
            return False
        if merger and company and market.odds(0.2):
            dividend = make_up(market, "dividend off strikes", company)
            yield from _dividend(market, company, dividend)
    if estimate:
        occasion.stated = estimate
    elif market.odds(0.15):
        occasion.stated = with_another_figure(market.chance, action)
    soon = market.later(1, 4 if merger else 25)
    occasion.announce(max(day, after(market.today, 1)) if day else soon)
    if not (yield from occasion.await_the_day()):
        return False
    yield from occasion.take_effect()
    return True

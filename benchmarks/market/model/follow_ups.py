"""What comes after an adjustment: determinations, settlements, lapses and early expiries."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from benchmarks.market.model import notices, writing
from benchmarks.market.model.actions import figure, make_up
from benchmarks.market.model.dates import after, third_friday
from benchmarks.market.model.market import LONGEST_LISTED, Market, Process
from benchmarks.market.model.occasion import Occasion
from benchmarks.market.model.records import Book
from benchmarks.market.model.terms import Action, Change, Security, Terms


def determine(occasion: Occasion, action: Action) -> Process:
    def in_place_of_estimate(change: Change) -> Callable[[Terms], Change]:
        return lambda terms: change if terms.approximate else Change(terms)

    market = occasion.market
    yield market.later(2, 10)
    for merger in occasion.steps:
        if merger.book.live(market.today):
            effect = in_place_of_estimate(action.on(merger.before))
            step = market.step("determination", merger.book, effect)
            writing.terms(market, step, "determination", action, market.today)
            market.apply(step)


def settle(occasion: Occasion) -> Process:
    def at(prices: dict[Security, Decimal]) -> Callable[[Terms], Change]:
        return lambda terms: Change(terms.settled(prices))

    market, books = occasion.market, [step.book for step in occasion.steps]
    if any(book.terms.fractions for book in books) and market.odds(0.12):
        yield from _rename_meanwhile(market, occasion.action.new)
    while pending := [*dict.fromkeys(each for book in books for each in book.terms.fractions)]:
        yield market.later(2, 12)
        fixed = pending[:1] if market.odds(0.6) else pending
        prices = {security: figure(market.chance, 5000, 15000) for security in fixed}
        books = [book for book in books if book.live(market.today)]
        for book in books:
            if own := {each: prices[each] for each in book.terms.fractions if each in prices}:
                step = market.step("settlement", book, at(own))
                notices.settlement(market, step, own, occasion.day)
                market.apply(step)


def _rename_meanwhile(market: Market, security: Security | None) -> Process:
    yield market.later(1, 3)
    company = next(each for each in market.companies if each.security == security)
    rename = Occasion(market, make_up(market, "rename", company), company)
    rename.announce(market.later(1, 3))
    yield from rename.take_effect()


def lapse(rights: Occasion, company: Book) -> Process:
    """The rights leave every deliverable, and what was standard before them may be so again."""
    market, book = rights.market, rights.steps[0].book
    assert rights.action.extra
    yield market.later(15, 40)
    expiry = Occasion(market, Action("lapse", rights.action.extra), None)
    expiry.announce(market.later(1, 3))
    yield from expiry.take_effect()
    yield market.later(1, 30)
    if book.live(day := market.later(1, 6)) and market.odds(0.85):
        step = market.step("consolidation", book)
        step.new = company.root
        if market.odds(0.5):
            notices.consolidation(market, step, day)
        else:
            action = Action("consolidation", company.security, company.security)
            writing.terms(market, step, "consolidation", action, day)
        yield day
        book.standard = True
        market.apply(step)
        market.adjusted.remove(book)
        company.contracts += book.contracts
        book.standard, book.contracts = False, []


def consolidate_flex(market: Market, company: Book) -> Process:
    """Some FLEX calls join the standard root. For others, only the put of that series does.

    A series joins when an exchange lists it, so never one that runs longer than a listed one can.
    """
    day, furthest = market.later(1, 2), after(market.today, LONGEST_LISTED)
    flex = [x for x in company.live(day) if x.prefix and x.expiry <= furthest]
    series = dict.fromkeys((each.expiry, each.states[-1].strike) for each in flex)
    rows = [(market.chance.choice("CCP"), *each) for each in series if market.odds(0.4)]
    if not rows:
        return
    step = market.step("flex consolidation", company)
    notices.flex_consolidation(market, step, day, rows)
    yield day
    step.day = day
    for contract in flex:
        last = contract.states[-1]
        if ("C", last.expiry, last.strike) in rows:
            contract.prefix = ""
            contract.states.append(replace(last, day=day, root=company.root, step=step))


def monthly_lists(market: Market) -> Process:
    """Ends every root that delivers only cash and has no early expiry yet."""
    while True:
        expiry = third_friday(market.today, 14)
        yield after(expiry, -market.chance.randint(2, 10))
        due = [
            book
            for book in market.adjusted
            if not (book.terms.holdings or book.accelerated or book.lock.held)
            and (book.live(market.today) or not book.root[-1].isdigit())
            and book.steps[-1].day != market.today
        ]
        if steps := [market.step("early expiry", book) for book in due]:
            notices.early_expiries(market, steps, expiry)
        for step in steps:
            market.apply(step, expiry)

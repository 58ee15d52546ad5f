"""One corporate action, from the first word of it to the last."""

import datetime as dt
from collections.abc import Generator

from benchmarks.market.model import writing
from benchmarks.market.model.actions import with_another_figure
from benchmarks.market.model.dates import after, third_friday
from benchmarks.market.model.market import Market, Process
from benchmarks.market.model.records import Book, Step
from benchmarks.market.model.terms import HUNDRED, MERGERS, Action, Change, Terms

# A process that ends by saying whether the action goes ahead.
Stage = Generator[dt.date, None, bool]


class Occasion:
    """`action` is what will really happen, and `stated` what the latest memos say will."""

    def __init__(self, market: Market, action: Action, company: Book | None) -> None:
        self.market, self.company = market, company
        self.action = self.stated = action
        self.steps: list[Step] = []
        self.day = market.today
        self._states_expiry = market.odds(0.5)
        if company:
            self._add(company)

    def _add(self, book: Book) -> None:
        market, action, standard = self.market, self.action, book.standard
        step = market.step(action.kind, book, lambda terms: self.action.on(terms, standard))
        step.security, step.peers = action.old, self.steps
        self.steps.append(step)
        if action.new is None:
            return
        letters = action.new.letters
        if standard and action.kind == "rename":
            step.new = letters
        elif (
            step.change.terms != book.terms
            if standard
            else book.root[:-1] == action.old.letters != letters
        ):
            step.new = market.names.adjusted_root(letters, market.today, book.root)
            step.symbol_lags = standard and action.kind in MERGERS and market.odds(0.4)

    def _expiry(self, step: Step) -> dt.date | None:
        cash_only = not step.change.terms.holdings
        return third_friday(self.day, 14) if cash_only and self._states_expiry else None

    def say(self, role: str) -> None:
        for step in self.steps:
            writing.terms(self.market, step, role, self.stated, self.day, self._expiry(step))

    def _say_in_prose(self, role: str, day: dt.date | None = None) -> None:
        for step in self.steps:
            writing.prose(self.market, step, role, self.stated, day)

    def _before_the_day(self) -> dt.date:
        return min(self.market.later(1, (self.day - self.market.today).days + 2), self.day)

    def anticipate(self, longest: int) -> Stage:
        market, own = self.market, self.steps[0]
        proposed = with_another_figure(market.chance, self.action)
        revised = proposed != self.action and market.odds(0.4)
        writing.terms(market, own, "anticipated", proposed if revised else self.action)
        yield market.later(2, longest)
        if revised and market.odds(0.7):
            writing.terms(market, own, "anticipated update", self.action)
            yield market.later(2, longest)
        if called_off := market.odds(0.15):
            self._say_in_prose("cancellation")
        return not called_off

    def announce(self, day: dt.date) -> None:
        self.day = day
        for book in self.market.holders(self.action.old, day):
            self._add(book)
        self.say("update" if self.steps and self.steps[0].words else "adjustment")

    def await_the_day(self) -> Stage:
        """Whatever can go wrong between the announcement and the day."""
        market = self.market
        if self.stated != self.action and not self.stated.approximate and market.odds(0.5):
            yield self._before_the_day()
            self.stated = self.action
            self.say("correction")
        if market.odds(0.15):
            yield self._before_the_day()
            yield from self._postpone()
        if market.odds(0.08):
            yield self._before_the_day()
            self._say_in_prose("cancellation")
            return False
        if market.odds(0.1):
            yield self._before_the_day()
            self.say("reminder")
        return True

    def _postpone(self) -> Process:
        market, how = self.market, self.market.chance.randrange(3)
        self.day = after(self.day, market.chance.randint(3, 70))
        # One date in prose would not say where an early expiry or a later symbol date has gone.
        if how == 0 and not any(step.symbol_lags or self._expiry(step) for step in self.steps):
            self._say_in_prose("postponement to a date", self.day)
        elif how == 1:
            self._say_in_prose("postponement without a date")
            yield self._before_the_day()
            self.say("new date")
        else:
            self.say("postponement")

    def take_effect(self) -> Process:
        market, action, company = self.market, self.action, self.company
        yield self.day
        for step in self.steps:
            if step.standard and (step.new[-1].isdigit() or action.new is None):
                market.set_apart(step)
            market.apply(step, self._expiry(step))
            if action.kind == "rename" and action.new and step.issuer == action.old.name:
                step.book.issuer = action.new.name
        if company and action.kind in MERGERS:
            company.standard = False
            market.companies.remove(company)
        elif company and action.new:
            company.terms = Terms({action.new: HUNDRED})
            market.list_contracts(company)
        for step in self.steps:
            if step.symbol_lags:
                yield market.later(1, 1)
                market.restate(step, step.new, Change(step.book.terms))
        if self.stated != action:
            yield market.later(0, 5)
            role = "determination" if self.stated.approximate else "late correction"
            self.stated = action
            self.say(role)

"""Shares a block's terms out into series: one for each root and stage."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from string import ascii_uppercase
from typing import TypeVar

from adjustments.money import plain
from adjustments.printed import squashed
from adjustments.terms import Series
from memos.reading.parse.grammar.keyed import Entry, allocations_for, security_key
from memos.reading.parse.grammar.scopes import Scoped, for_root
from memos.reading.parse.grammar.symbols import Move
from memos.reading.parse.grammar.terms import Terms
from memos.reading.parse.grammar.timing import Dated
from memos.reading.parse.ledger import Ledger

T = TypeVar("T")
MAX_SERIES = 200
MAX_STAGES = 6


class SeriesBuilder:
    def __init__(self, ledger: Ledger) -> None:
        self.series: list[Series] = []
        self.ledger = ledger

    def add(self, terms: Terms, date: Dated, cusips: dict[str, Entry]) -> None:
        for move in terms.moves:
            stages = self._stages(terms, move, date)
            if len(self.series) >= MAX_SERIES or len(stages) > MAX_STAGES:
                self.ledger.doubt("too_long", "The memo sets too many terms to be read.", None)
                return
            for index, stage in enumerate(stages):
                series = self._named(move, stage, stages[index + 1 :], first=not index)
                series = self._with_factors(series, terms, move, first=not index)
                self.series.append(self._with_legs(series, terms, move, cusips))

    def _path(self, name: str) -> str:
        return f"series.{len(self.series)}.{name}"

    def _start(self, terms: Terms, move: Move, date: Dated) -> Dated:
        """The day on which a move's first terms apply. `date` is the memo's effective date."""
        # The second step of a chain, A to B and later B to C, starts on its own date.
        into_it = (other.date for other in terms.moves if other.new == move.old != other.old)
        chained = any(day and move.since and day < move.since for day in into_it)
        if chained or (date.source is None and move.since):
            return Dated(move.since, move.source)
        if date.day and move.since != move.date and date.day not in (move.since, move.date):
            message = f"The effective date is {date.day}, but the symbols say {move.since}."
            self.ledger.doubt("conflict", message, date.source, self._path("effective_date"))
        return date

    def _stages(self, terms: Terms, move: Move, date: Dated) -> list[Dated]:
        start = self._start(terms, move, date)
        scopes: list[Scoped[object]] = [
            Scoped(None, one.source, one.roots, one.date)
            for group in (
                terms.legs,
                terms.strikes,
                terms.divisor,
                terms.contracts,
                terms.multiplier,
            )
            for one in for_root(group, move, terms.moves)  # type: ignore[misc]
        ]
        days = {scope.date: scope.source for scope in scopes if scope.date}
        if start.day and days and min(days) < start.day:
            message = f"The effective date is {start.day}, but terms are given from {min(days)}."
            self.ledger.doubt("conflict", message, days[min(days)], self._path("effective_date"))
        stages = [Dated(day, days[day]) for day in sorted(days) if day != start.day]
        return [start, *stages] if start.day or not stages else stages

    def _named(self, move: Move, stage: Dated, later: Sequence[Dated], first: bool) -> Series:
        """The symbol changes in the stage in which its date falls."""
        old, new, day = move.old, move.new, stage.day
        changes_on = move.date if day and new != old else None
        if changes_on and later and later[0].day and later[0].day <= changes_on:
            new, changes_on = old, None
        elif not first and new and not (changes_on and day and changes_on >= day):
            old, changes_on = new, None
        for name in ("symbol", "old_symbol"):
            self.ledger.mark(self._path(name), move.source)
        self.ledger.mark(self._path("effective_date"), stage.source)
        self.ledger.mark(self._path("symbol_date"), move.source if changes_on else stage.source)
        return Series(old, new, move.product, day, changes_on or day)

    def _pick(
        self, scopes: Sequence[Scoped[T]], terms: Terms, move: Move, day: dt.date | None, name: str
    ) -> Scoped[T] | None:
        """The latest value for this root that has come into force by `day`."""
        own = for_root(scopes, move, terms.moves)
        if scopes and not own and name != "allocations":
            message = f"The memo gives no {name.replace('_', ' ')} for {move.old}."
            self.ledger.doubt("no_value", message, scopes[0].source, self._path(name))
        due = [scope for scope in own if not (scope.date and day and scope.date > day)]
        chosen = max(due, key=lambda scope: scope.date or dt.date.min, default=None)
        if chosen is None:
            return None
        for other in due:
            if other.date == chosen.date and other.source.text != chosen.source.text:
                message = f"{move.old} has both {chosen.source.quoted} and {other.source.quoted}."
                if other.value != chosen.value:
                    self.ledger.doubt("conflict", message, other.source, self._path(name))
        self.ledger.mark(self._path(name), chosen.source)
        return chosen

    def _with_factors(self, series: Series, terms: Terms, move: Move, first: bool) -> Series:
        day = series.effective_date

        def once(scopes: Sequence[Scoped[T]], name: str) -> T | None:
            # Strikes and positions change on one day; a later stage must not change them again.
            found = self._pick(scopes, terms, move, day, name)
            return found.value if found and (found.date == day if found.date else first) else None

        if multiplier := self._pick(terms.multiplier, terms, move, day, "multiplier"):
            series = replace(series, multiplier=multiplier.value)
        if (contracts := once(terms.contracts, "contract_multiplier")) is not None:
            series = replace(series, contract_multiplier=contracts)
        if change := once(terms.strikes, "strike_reduction"):
            series = replace(
                series, strike_divisor=change.divisor, strike_reduction=change.reduction
            )
        if (divisor := once(terms.divisor, "strike_divisor")) is not None:
            if series.strike_divisor not in (1, divisor):
                message = (
                    f"Strikes are divided by both {plain(divisor)} and {series.strike_divisor}."
                )
                self.ledger.doubt("conflict", message, None, self._path("strike_divisor"))
            series = replace(series, strike_divisor=divisor)
        return series

    def _with_legs(
        self, series: Series, terms: Terms, move: Move, cusips: dict[str, Entry]
    ) -> Series:
        day = series.effective_date
        deliverable = self._pick(terms.legs, terms, move, day, "legs")
        legs = []
        # An adjusted root has its digit because its deliverable is not that of the others.
        digits = {
            one.old[-1].strip(ascii_uppercase) for one in terms.moves if one.product == "option"
        }
        if deliverable and not deliverable.roots and len(digits) > 1 and len(terms.legs) == 1:
            message = "Roots that had different deliverables are all given the same one."
            self.ledger.doubt("conflict", message, deliverable.source)
        for index, (leg, source) in enumerate(deliverable.value if deliverable else ()):
            self.ledger.mark(self._path(f"legs.{index}"), source)
            if leg.kind == "security" and (entry := cusips.get(security_key(leg))):
                self.ledger.mark(self._path(f"legs.{index}.cusip"), entry.source)
                leg = replace(leg, cusip=entry.value)
            legs.append(leg)
        allocation = self._pick(terms.allocations, terms, move, day, "allocations")
        entries = allocation.value if allocation else []
        # One allocation among several deliverables is for the one that holds all its tickers.
        wanted = {squashed(entry.ticker or "") for entry in entries}
        if not wanted <= set(map(security_key, legs)) and any(
            wanted <= {security_key(leg) for leg, _ in other.value} for other in terms.legs
        ):
            entries = []
        shares = allocations_for(entries, legs, self.ledger)
        for index, (_, source) in enumerate(shares.values()):
            self.ledger.mark(self._path(f"allocations.{index}"), source)
        allocations = tuple((ticker, percent) for ticker, (percent, _) in shares.items())
        return replace(series, legs=tuple(legs), allocations=allocations)

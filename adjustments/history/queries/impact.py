"""How two histories of the same symbols differ, as members would read them."""

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from adjustments.calendar import DAY, long_date
from adjustments.describe import allocation_text, contract_changes, deliverable_text, leg_text
from adjustments.differences import differences
from adjustments.history.cautions import Caution
from adjustments.history.queries.answer import Answer, answer
from adjustments.history.queries.lineage import gaps_on, trail
from adjustments.history.steps import Step, Timeline, TimelineOf, moves_from, position
from adjustments.serial import series_json
from adjustments.series_moves import SeriesMove
from adjustments.settlement.rules import settlement_text
from adjustments.symbols import base_root, flex_prefix
from adjustments.terms import Series

NO_TERMS = "No adjusted terms."
SERIES_STAY = "These series do not move that day."


@dataclass(frozen=True, slots=True)
class Span:
    """The days from `first` through `last`. With no `first`, terms that are only proposed."""

    first: dt.date | None
    last: dt.date
    before: str
    after: str

    @property
    def days(self) -> str:
        if self.first is None:
            return "Anticipated"
        if self.first == self.last:
            return f"On {long_date(self.first)}"
        if self.first == dt.date.min:
            return "Always" if self.last == dt.date.max else f"Through {long_date(self.last)}"
        until = "" if self.last == dt.date.max else f" through {long_date(self.last)}"
        return f"From {long_date(self.first)}{until}"


@dataclass(frozen=True, slots=True)
class Shift:
    symbol: str
    spans: tuple[Span, ...]

    @property
    def before(self) -> str:
        return " ".join(f"{span.days}: {span.before}" for span in self.spans)

    @property
    def after(self) -> str:
        return " ".join(f"{span.days}: {span.after}" for span in self.spans)


def impact(before: TimelineOf, after: TimelineOf, symbols: Iterable[str]) -> list[Shift]:
    """How the answers change for these symbols, and for those whose contracts moved to them."""
    waiting = [symbol for symbol in symbols if before(symbol) != after(symbol)]
    for symbol in waiting:
        steps = (*before(symbol), *after(symbol))
        olds = {step.terms.old_symbol for step in steps if step.action == "arrive" and step.terms}
        waiting += olds.difference(waiting)
    shifts = (Shift(symbol, (*_spans(before, after, symbol),)) for symbol in waiting)
    found = [shift for shift in shifts if shift.spans]
    return sorted(found, key=lambda shift: (base_root(shift.symbol), flex_prefix(shift.symbol)))


def resting_on(timeline_of: TimelineOf, shift: Shift) -> set[str]:
    """The memos that later adjust the contracts whose terms shift."""
    steps, found = timeline_of(shift.symbol), set()
    for span in shift.spans:
        index = position(steps, span.first) if span.first else -1
        # What befalls a standard root does not rest on what befell it before.
        if index >= 0 and steps[index].last_day < dt.date.max:
            found |= {step.memo or "" for step in trail(timeline_of, shift.symbol, index)}
    return found - {""}


def _spans(before: TimelineOf, after: TimelineOf, symbol: str) -> Iterator[Span]:
    symbols = {*_with_successors(before, symbol), *_with_successors(after, symbol)}
    since = min(_first_difference(before(each), after(each)) for each in symbols)
    turns = {day for each in symbols for day in _turns([*before(each), *after(each)])}
    firsts = sorted({since, *(day for day in turns if day > since)})
    lasts = [*(day - DAY for day in firsts[1:]), dt.date.max]
    days = zip(firsts, lasts, strict=True)
    for (was, now), run in groupby(days, lambda each: _both(before, after, symbol, each[0])):
        if was != now:
            alike = list(run)
            yield Span(alike[0][0], alike[-1][1], was, now)
    was, now = (
        " ".join(_proposal(step) for step in side(symbol) if step.action == "anticipated")
        for side in (before, after)
    )
    if was != now:
        yield Span(None, dt.date.max, was or "Nothing.", now or "Nothing.")
    yield from _series_spans(moves_from(before(symbol)), moves_from(after(symbol)))


def _series_spans(before: list[SeriesMove], after: list[SeriesMove]) -> Iterator[Span]:
    """For each day, the single series that move in only one of the two histories."""
    for day in sorted({move.day for move in {*before} ^ {*after}}):
        old, new = ([move for move in side if move.day == day] for side in (before, after))
        was, now = _only_in(old, new), _only_in(new, old)
        if was or now:
            yield Span(day, day, was or SERIES_STAY, now or SERIES_STAY)


def _only_in(moves: list[SeriesMove], others: list[SeriesMove]) -> str:
    """In words, what the `moves` do and the `others` do not."""
    said = []
    for move in moves:
        alike = [each.symbols for each in others if each.successor == move.successor]
        own = move.symbols.difference(*alike)
        newly_unread = not move.symbols and frozenset() not in alike
        if own or newly_unread:
            said.append(f"{replace(move, symbols=own).text.removesuffix('.')} (memo {move.memo}).")
    return " ".join(said)


def _with_successors(timeline_of: TimelineOf, symbol: str) -> list[str]:
    """The symbol, and each that its contracts ever moved on to."""
    symbols = [symbol]
    for each in symbols:
        for step in timeline_of(each):
            if step.action == "move" and step.terms and step.terms.symbol not in symbols:
                symbols.append(step.terms.symbol or "")
    return symbols


def _first_difference(old: Timeline, new: Timeline) -> dt.date:
    """A day before which both timelines give the same answers, so those need not be compared."""
    steps = _bare_steps(old) ^ _bare_steps(new)
    days = [step.start or dt.date.min for step in steps]
    cautions = _dated_cautions(old) ^ _dated_cautions(new)
    days += [max(start or dt.date.min, caution.since) for start, caution in cautions]
    return min(days, default=dt.date.max)


def _bare_steps(steps: Timeline) -> set[Step]:
    return {replace(step, cautions=()) for step in steps if step.action != "gap"}


def _dated_cautions(steps: Timeline) -> set[tuple[dt.date | None, Caution]]:
    return {(step.start, caution) for step in steps for caution in step.cautions}


def _turns(steps: Timeline) -> Iterator[dt.date]:
    """Every day on which an answer from these steps can change."""
    for step in steps:
        yield step.start or dt.date.min
        for caution in step.cautions:
            yield caution.since
            yield caution.until + DAY if caution.until < dt.date.max else dt.date.min


def _both(before: TimelineOf, after: TimelineOf, symbol: str, day: dt.date) -> tuple[str, str]:
    old, new = answer(before, symbol, day), answer(after, symbol, day)
    was, now = _words(old), _words(new)
    if was == now and old and new and old.terms and new.terms:
        # The difference is in a detail, such as a CUSIP or a row of the strike table.
        for each in differences(series_json(old.terms), series_json(new.terms)):
            was += f" {each.label}: {each.was or 'not given'}."
            now += f" {each.label}: {each.now or 'not given'}."
    return was + _doubts(before, old, symbol, day), now + _doubts(after, new, symbol, day)


def _words(found: Answer | None) -> str:
    if found is None or (step := found.step) is None:
        return NO_TERMS
    if found.status == "moved":
        return f"Its contracts trade as {found.successor} (memo {step.memo})."
    if found.status == "conflict":
        return "No terms can be given."
    if found.status == "ended" or step.terms is None:
        ended = f"Expired early (memo {step.memo})." if step.memo else "Retired."
        ended = "No longer listed." if step.delisted else ended
        return f"{ended} It last delivered {_terms(step.terms)}." if step.terms else ended
    return f"Delivers {_terms(step.terms)} (memo {step.memo})."


def _proposal(step: Step) -> str:
    return f"Would deliver {_terms(step.terms)} (memo {step.memo})." if step.terms else ""


def _terms(terms: Series) -> str:
    early = terms.accelerated_to
    expiry = [f"expiries are brought forward to {long_date(early)}"] if early else []
    departures = [
        f"{leg_text(leg)} settles {settlement_text(leg, terms)}"
        for leg in terms.legs
        if leg.via or leg.delayed is not None
    ]
    allocation = [f"the strike is allocated {allocation_text(terms)}"] if terms.allocations else []
    changes = contract_changes(terms)
    return "; ".join([deliverable_text(terms), *changes, *allocation, *expiry, *departures])


def _doubts(timeline_of: TimelineOf, found: Answer | None, symbol: str, day: dt.date) -> str:
    cautions = found.cautions if found else gaps_on(timeline_of, symbol, day)
    # Every adjusted root comes to this in time, so it would be said of every memo.
    said = (each.message for each in cautions if each.code != "probably_expired")
    return "".join(f" Caution: {message}" for message in said)

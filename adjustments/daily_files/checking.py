"""A timeline against every settlement report that lists its root."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from adjustments.calendar import DAY, long_date
from adjustments.daily_files.comparing import compare
from adjustments.daily_files.reported import Reported, Says
from adjustments.daily_files.spans import Span
from adjustments.describe import deliverable_text, listed
from adjustments.history.cautions import Caution, Code, has_code, holding
from adjustments.history.generation import LINGERS
from adjustments.history.report_checks import Check, Days, Result
from adjustments.history.steps import IN_FORCE, Step, Timeline, position, restrictions_in
from adjustments.money import plain
from adjustments.symbols import is_adjusted


class _Finding(NamedTuple):
    """`words` follow "OCC's report of that day", in a caution with this `code`."""

    result: Result
    whole: bool = True
    code: Code | None = None
    words: str = ""
    no_memo: bool = False


def turns(steps: Timeline) -> Iterator[dt.date]:
    """Every day from which the same report could have another result."""
    for step in steps:
        if step.start:
            yield step.start
            if step.opening:
                yield step.start + DAY
            if step.action in ("move", "end") and step.start < dt.date.max - LINGERS:
                yield step.start + LINGERS
            yield from (each.since for each in step.cautions if each.code == "lapsed")
    for each in restrictions_in(steps):
        yield from (each.since, min(each.until, dt.date.max - DAY) + DAY)


def restated_after(steps: Timeline, day: dt.date) -> dt.date:
    """When a memo next gives the whole deliverable anew, and so ends a doubt of `day`."""
    anew = (s for s in steps if s.action in ("set", "arrive", "move") and not s.settlement)
    return next((step.start for step in anew if step.start and step.start > day), dt.date.max)


def eve(day: dt.date) -> dt.date:
    return day if day == dt.date.max else day - DAY


def checks_of(
    symbol: str, steps: Timeline, spans: Sequence[Span], days: Days
) -> tuple[list[Check], list[Caution]]:
    """Checks a timeline against every report that lists its root.

    A caution holds until a memo or a whole report clears it.
    """
    checks: list[Check] = []
    cautions: list[Caution] = []
    words, changes = "", {days.earliest(day) for day in turns(steps)}
    for span, listed_until in zip(spans, _listed_until(spans), strict=True):
        inside = sorted(day for day in changes if span.first < day < span.until)
        for first, until in pairwise([span.first, *inside, span.until]):
            step = steps[at] if (at := position(steps, first)) >= 0 else None
            restricted = has_code(holding(restrictions_in(steps), first, first), "broker_to_broker")
            found = _finding(symbol, step, span.says, first, restricted)
            check = Check(first, until, found.result, found.no_memo)
            if checks and checks[-1][1:] == (first, *check[2:]):
                check = check._replace(first=checks.pop().first)
            checks.append(check)
            if cautions and first <= cautions[-1].until:
                partial = not found.whole and found.code in (None, cautions[-1].code)
                if partial or found.words == words:
                    continue
                cautions[-1] = replace(cautions[-1], until=first - DAY)
            if found.code:
                # Off the report, a standard root is standard again. An adjusted one is no righter.
                stays = is_adjusted(symbol) and step and step.action in IN_FORCE
                ends = min(restated_after(steps, first), dt.date.max if stays else listed_until)
                words = found.words
                message = f"OCC's report of {long_date(first)} {words}"
                memo = step.memo if step and not found.no_memo else None
                cautions.append(Caution(found.code, message, first, eve(ends), memo))
    return checks, cautions


def _listed_until(spans: Sequence[Span]) -> list[dt.date]:
    """For each span, the first later report that does not have the root at all."""
    found = [span.until for span in spans]
    for at in reversed(range(len(spans) - 1)):
        if spans[at].until == spans[at + 1].first:
            found[at] = found[at + 1]
    return found


def _finding(
    symbol: str, step: Step | None, says: Says, day: dt.date, broker_to_broker: bool
) -> _Finding:
    """Of its product groups: any in doubt, or else any that is whole."""
    found = [
        _with_route(_of_group(symbol, step, said, day), symbol, said, broker_to_broker)
        for said in says
    ]
    return max(found, key=lambda each: (each.result == "differs", bool(each.code), each.whole))


def _with_route(found: _Finding, symbol: str, said: Reported, broker_to_broker: bool) -> _Finding:
    """The finding, with any difference in whether the root settles broker to broker."""
    if said.broker_to_broker and not broker_to_broker:
        words = f"has {symbol} settling broker to broker, and no memo here says so."
    elif broker_to_broker and said.whole and said.securities and not said.broker_to_broker:
        words = f"has {symbol} settling through NSCC, and no memo here says that it does again."
    else:
        return found
    words = f"{found.words} It also {words}" if found.words else words
    return found._replace(result="differs", code="report_differs", words=words)


def _of_group(symbol: str, step: Step | None, said: Reported, day: dt.date) -> _Finding:
    gives = f"gives {symbol} as {said.text}"
    start = step.start if step and step.start else day
    if step is None or step.gone_by(day):
        if said.is_standard(symbol):
            return _Finding("agrees")
        words = f"{gives}, and no memo here sets those terms."
        if step:
            words = f"{gives}, but here it has had no contracts since {long_date(start)}."
        result: Result = "differs" if said.whole else "incomplete"
        return _Finding(result, said.whole, "report_differs", words, no_memo=True)
    if (terms := step.terms) is None:
        return _Finding("incomplete", whole=False)
    found, ours = compare(terms, said, day), deliverable_text(terms)
    if found.differences:
        if "the allocation" in found.differences:
            shares = ", ".join(f"{name} {plain(percent)}%" for name, percent in terms.allocations)
            gives, ours = f"{gives} (allocated {said.allocation})", f"{ours} (allocated {shares})"
        here = "The terms adopted earlier" if step.opening else "The memos here"
        words = f"{gives}. {here} give {ours}. They differ in {listed(found.differences)}."
        return _Finding("differs", found.whole, "report_differs", words)
    if step.opening and day == start:
        return _Finding("adopted")
    if found.overtaken:
        words = (
            f"{gives}, with nothing held back. The memos here still give {ours}, so the memo that "
            "fixed this may be missing."
        )
        return _Finding("agrees", True, "missing_memo", words)
    return _Finding("agrees" if found.whole else "incomplete", found.whole)

"""Ending an adjusted root from the day on which OCC's directory no longer lists it."""

import datetime as dt
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from adjustments.calendar import DAY, long_date
from adjustments.daily_files.checking import eve, restated_after
from adjustments.daily_files.spans import Span
from adjustments.history.cautions import Caution
from adjustments.history.report_checks import Days
from adjustments.history.steps import IN_FORCE, Step, Timeline, position
from adjustments.symbols import flex_prefix

STANDARD_GROUP, FLEX_GROUP = "EU", "EF"
# Assumed rules. A root may be listed this long before its first contracts arrive.
LISTED_AHEAD = dt.timedelta(days=7)
# One that is back within this time was left out by mistake.
BRIEF_ABSENCE = dt.timedelta(days=30)

Listed = Mapping[str, Sequence[Span]]


def usual_group(symbol: str) -> str:
    return FLEX_GROUP if flex_prefix(symbol) else STANDARD_GROUP


def with_ends(
    steps: Timeline, listed: Listed, days: Mapping[str, Days], reprieves: Collection[dt.date]
) -> tuple[list[Step], list[Caution]]:
    """The steps with the ends that directories give, and cautions where a root came back.

    `listed` and `days` are by product group. Staff undid the ends on `reprieves`.
    """
    found: list[Step] = []
    cautions: list[Caution] = []
    for life in _lives(steps):
        own = _narrowed(listed, life.overlaps)
        spared = [day for day in reprieves if life.first <= day < life.until]
        ended = [*_ended(life, _narrowed(own, life.begins_in_time), days, spared)]
        late = [s.first for spans in own.values() for s in spans if not life.begins_in_time(s)]
        if late and ended[-1].delisted and (ended[-1].start or dt.date.max) < min(late):
            # None of those contracts can be left, so what is listed again is a new generation.
            cautions.append(_back(life, ended[-1].start or life.first, min(late), min(late)))
        else:
            ended = [*_ended(life, own, days, spared)]
            cautions += _long_absences(life, own, days, spared)
        found += ended
    return [*found, *(step for step in steps if not step.start)], cautions


def _narrowed(listed: Listed, wanted: Callable[[Span], bool]) -> Listed:
    """Only the wanted spans, and the groups that have any."""
    return {group: kept for group, spans in listed.items() if (kept := [*filter(wanted, spans)])}


@dataclass(frozen=True)
class _Life:
    """The steps from when contracts come into the root `until` others do."""

    steps: list[Step]
    first: dt.date
    until: dt.date = dt.date.max

    def begins_in_time(self, span: Span) -> bool:
        """Whether any of its contracts can still be open when the span begins."""
        return span.first <= self.steps[-1].last_day

    def overlaps(self, span: Span) -> bool:
        return span.until > self.first and self.until - span.first > LISTED_AHEAD


def _lives(steps: Timeline) -> list[_Life]:
    lives: list[_Life] = []
    for step in steps:
        if not step.start:
            break
        if lives and step.action != "arrive" and step.continues(lives[-1].steps[-1]):
            lives[-1].steps.append(step)
        else:
            lives.append(_Life([step], step.start))
    return [*(replace(life, until=then.first) for life, then in pairwise(lives)), *lives[-1:]]


def _ended(
    life: _Life, own: Listed, days: Mapping[str, Days], spared: list[dt.date]
) -> Iterator[Step]:
    """New terms after the end hold until the next directory. A price or a new ticker does not."""
    gone = {group: spans[-1].until for group, spans in own.items()}
    gone = gone or {usual_group(life.steps[0].symbol): life.first}
    undone = any(day >= max(gone.values()) for day in spared)
    untils = [*(step.start or life.until for step in life.steps[1:]), life.until]
    end = None
    for step, until in zip(life.steps, untils, strict=True):
        yield step
        if undone or not (step.start and step.action in IN_FORCE):
            continue
        if end and (step.settlement or step.action == "rename"):
            yield replace(end, start=step.start, terms=step.terms)
            continue
        # The day's directory may have been made before the day's adjustments.
        since = step.start + DAY if step.action == "arrive" else step.start
        day = max(days.get(group, Days()).earliest(max(gone[group], since)) for group in gone)
        # Of a root long dead and never listed, the first directory does not give the last day.
        end = None
        if day < until and (own or day <= step.last_day):
            why = (
                f"OCC's directory of listed products for {long_date(day)} does not have "
                f"{step.symbol} in product group {' or '.join(sorted(gone))}."
            )
            end = Step(
                step.symbol, "end", day, None, step.terms, generation=step.generation, why=why
            )
            yield replace(end, cautions=step.cautions) if step.opening else end


def _long_absences(
    life: _Life, own: Listed, days: Mapping[str, Days], spared: list[dt.date]
) -> Iterator[Caution]:
    covered = life.first + DAY
    runs = ((span.first, span.until, name) for name, spans in own.items() for span in spans)
    for first, until, group in sorted(runs):
        left = days[group].earliest(covered)
        if first - left > BRIEF_ABSENCE and not any(left <= day < first for day in spared):
            # Where the memos too have the contracts gone by then, only the return is in doubt.
            live = life.steps[position(life.steps, left)].action in IN_FORCE
            yield _back(life, left, first, left if live else first)
        covered = max(covered, until)


def _back(life: _Life, left: dt.date, back: dt.date, since: dt.date) -> Caution:
    message = (
        f"OCC's directory did not list {life.steps[0].symbol} on {long_date(left)}, and has it "
        f"again from {long_date(back)}. The root may be in use for other contracts, whose memo is "
        "not here."
    )
    until = min(life.until, restated_after(life.steps, back - LISTED_AHEAD))
    return Caution("missing_memo", message, since, eve(until))

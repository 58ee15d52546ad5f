"""The one function that turns a timeline into events."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import takewhile

from adjustments.calendar import DAY
from adjustments.describe import deliverable_text, leg_text
from adjustments.history.cautions import Caution, holding, in_words
from adjustments.history.steps import (
    IN_FORCE,
    Step,
    Timeline,
    gaps_in,
    moves_from,
    position,
    restrictions_in,
)
from adjustments.history.symbol_events.event import EventType, SymbolEvent
from adjustments.history.symbol_events.identity import (
    EARLY_EXPIRY,
    EXPIRY_ANNOUNCED,
    NEW_SYMBOL,
    NEW_TERMS,
    Origins,
    event_name,
)
from adjustments.history.symbol_events.unapplied import unapplied_events
from adjustments.history.symbol_events.wording import change_text, fixes_cash
from adjustments.lapsing import same_security
from adjustments.terms import Leg, Series

# By code: what to say as a restriction begins, and as it ends.
_RESTRICTIONS = {
    "broker_to_broker": (
        "Exercises settle broker to broker, and not through NSCC.",
        "Exercises no longer settle broker to broker.",
    ),
    "no_automatic_exercise": (
        "Expiring contracts are not exercised automatically. Holders must give an instruction.",
        "Expiring contracts are exercised automatically again.",
    ),
}


def events_in(timeline: Timeline) -> list[SymbolEvent]:
    """A symbol's events in order of date.

    Its status and terms never differ from one day to the next without an event on one of the two,
    except where opening terms begin: the site came to know them that day, but nothing happened.
    """
    if not timeline:
        return []
    life = _Life(timeline)
    firm = _numbered(sorted(life.events(), key=lambda event: event.date))
    firm += life.caution_changes(but_on={event.date for event in firm})
    adopted = {(x.start, x.memo) for x in timeline if x.opening and x.action == "set"}
    firm = [event for event in firm if (event.date, event.memo) not in adopted]
    held = {event.identity for event in firm}
    others = [x for x in unapplied_events(timeline, life.origin_of) if x.identity not in held]
    return sorted([*firm, *others], key=lambda event: event.date)


def _numbered(events: list[SymbolEvent]) -> list[SymbolEvent]:
    """Tells apart those that one memo brings about, such as the stages of an adjustment."""
    seen: Counter[tuple[str, str]] = Counter()
    found = []
    for event in events:
        seen[event.identity] += 1
        count = seen[event.identity]
        found.append(replace(event, name=f"{event.name}-{count}") if count > 1 else event)
    return found


class _Life:
    """One timeline, read for its events. An `index` is that of a dated step."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline, self.symbol = timeline, timeline[0].symbol
        self.steps = [step for step in timeline if step.start]
        self.starts = [*(step.start for step in timeline if step.start), dt.date.max]
        self.origin_of = Origins(timeline)
        proposals = (step for step in timeline if step.action == "anticipated")
        self._doubts = [*gaps_in(timeline), *(c for step in proposals for c in step.cautions)]

    def events(self) -> Iterator[SymbolEvent]:
        for index, step in enumerate(self.steps):
            yield from self._ending(index) if step.action == "end" else [self._change(index)]
            if step.action in IN_FORCE:
                yield from self._lapses(index)
            yield from self._end_of_delay(index)
        for restriction in restrictions_in(self.timeline):
            yield from self._restriction(restriction)
        for move in moves_from(self.timeline):
            name = f"{move.root}-series-to-{move.successor}"
            event = SymbolEvent(
                move.day, "series_moved", move.root, move.memo, move.text, move.memo, name
            )
            yield replace(event, successor=move.successor)

    def _before(self, index: int) -> Step | None:
        return self.steps[index - 1] if index else None

    def _holds(self, index: int, day: dt.date) -> bool:
        return self.starts[index] <= day < self.starts[index + 1]

    def _cautions(self, index: int, day: dt.date) -> tuple[Caution, ...]:
        step = self.steps[index]
        # Once contracts have left, doubts of their old root are about other contracts.
        return holding([*step.cautions, *([] if step.action == "move" else self._doubts)], day, day)

    def _event(
        self, index: int, day: dt.date, kind: EventType, what: str, summary: str
    ) -> SymbolEvent:
        step, name = self.steps[index], event_name(self.symbol, what)
        event = SymbolEvent(day, kind, self.symbol, step.memo, summary, self.origin_of(step), name)
        return replace(event, cautions=self._cautions(index, day))

    def _first_with(self, index: int, test: Callable[[Series], bool]) -> Step:
        """The first of the steps, up to this one, whose terms all pass a test."""
        while (before := self._before(index)) and before.action in IN_FORCE:
            if not (before.terms and test(before.terms) and self.steps[index].continues(before)):
                break
            index -= 1
        return self.steps[index]

    def _cashed_out_by(self, index: int) -> str:
        return self.origin_of(self._first_with(index, lambda terms: terms.only_cash))

    def _expiry_moves_after(self, index: int) -> bool:
        step, *later = self.steps[index:]
        same = takewhile(step.continues, later)
        return len({each.terms.accelerated_to for each in (step, *same) if each.terms}) > 1

    def _change(self, index: int) -> SymbolEvent:
        step, before, day = self.steps[index], self._before(index), self.starts[index]
        summary, terms = change_text(step, before, self.timeline), step.terms
        if step.action == "accelerate":
            if self._expiry_moves_after(index):
                summary += " A later memo has changed that day."
            event = self._event(index, day, "terms", EXPIRY_ANNOUNCED, summary)
            return replace(event, origin=self._cashed_out_by(index))
        if not (terms and step.action in ("move", "arrive")):
            kind: EventType = "cash_fixed" if fixes_cash(step, before) else "terms"
            return self._event(index, day, kind, NEW_TERMS, summary)
        what = NEW_TERMS if terms.effective_date == day else NEW_SYMBOL
        event = self._event(index, day, "terms", what, summary)
        if step.action == "move":
            return replace(event, type="moved", successor=terms.symbol)
        return replace(event, name=event_name(terms.old_symbol, what), came_from=terms.old_symbol)

    def _ending(self, index: int) -> Iterator[SymbolEvent]:
        step, before, day = self.steps[index], self._before(index), self.starts[index]
        earlier = position(self.steps, day - DAY)
        had_ended = earlier >= 0 and self.steps[earlier].action == "end"
        if had_ended and before and step.terms != before.terms:
            yield self._change(index)
        elif had_ended and step.continues(self.steps[earlier]):
            return
        elif step.memo is None:
            event = self._event(index, day, "ended", "ended", f"{step.summary} {step.explanation}")
            yield replace(event, origin=self.origin_of(before) if before else "")
        else:
            delivers = f" Each delivers {deliverable_text(step.terms)}." if step.terms else ""
            summary = f"Last day of the contracts: all later expiries fall on this one.{delivers}"
            event = self._event(max(earlier, 0), day - DAY, "expires_early", EARLY_EXPIRY, summary)
            # A later memo, such as a settlement, only repeats the day.
            giver = self._first_with(index, lambda terms: terms.accelerated_to == day - DAY)
            yield replace(event, memo=giver.memo, origin=self._cashed_out_by(index))

    def _lapses(self, index: int) -> Iterator[SymbolEvent]:
        terms = self.steps[index].terms
        for leg in terms.legs if terms else ():
            if terms and leg.lapses_on and self._holds(index, leg.lapses_on):
                yield self._lapse(index, terms, leg, leg.lapses_on)

    def _lapse(self, index: int, terms: Series, leg: Leg, day: dt.date) -> SymbolEvent:
        summary = (
            f"Last day of the {leg_text(replace(leg, lapses_on=None))} in each contract. After it, "
            f"a contract is worth only {deliverable_text(terms.counted_on(day + DAY))}."
        )
        first = self._first_with(index, lambda x: any(same_security(leg, y) for y in x.legs))
        giver = self._first_with(index, lambda x: any(y.lapses_on == day for y in x.legs))
        extenders = (each.memo for each in reversed(giver.extended) if each.now == day)
        event = self._event(index, day, "lapses", "lapse", summary)
        return replace(event, memo=next(extenders, giver.memo), origin=self.origin_of(first))

    def _end_of_delay(self, index: int) -> Iterator[SymbolEvent]:
        """Most settlements hold cash back only through their own day, which is an event already."""
        settlement = self.steps[index].settlement
        through = settlement and settlement.delayed_through
        if through and self.starts[index] < through < self.starts[index + 1] - DAY:
            summary = "Cash is no longer delayed."
            yield self._event(index, through + DAY, "terms", "end-of-delay", summary)

    def _restriction(self, period: Caution) -> Iterator[SymbolEvent]:
        begins, ends = _RESTRICTIONS[period.code]
        name = event_name(self.symbol, period.code.replace("_", "-"))
        event = SymbolEvent(
            period.since, "restricted", self.symbol, period.memo, begins, period.memo or "", name
        )
        yield event
        # With no memo to end it, it has only gone wherever the contracts have.
        if period.ended_by:
            event = replace(event, date=period.until + DAY, type="unrestricted", name=f"{name}-end")
            yield replace(event, memo=period.ended_by, summary=ends)

    def caution_changes(self, but_on: set[dt.date]) -> Iterator[SymbolEvent]:
        """The days on which only the cautions change, of terms that are in force or in conflict."""
        for index, step in enumerate(self.steps):
            doubts = [*step.cautions, *self._doubts] if step.action not in ("move", "end") else []
            days = {each.since for each in doubts}
            days |= {each.until + DAY for each in doubts if each.until < dt.date.max}
            for day in sorted(day for day in days - but_on if self._holds(index, day)):
                was, now = self._cautions(index, day - DAY), self._cautions(index, day)
                if in_words(was) != in_words(now):
                    summary = in_words(x for x in now if x not in was) or "A caution is lifted."
                    yield self._event(index, day, "cautions", f"cautions-{day}", summary)

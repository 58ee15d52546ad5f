"""Broker-to-broker settlement and suspended automatic exercise, followed from root to root.

Each period of a restriction becomes a caution, which then reaches whatever answers for the root.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from adjustments.calendar import DAY, long_date
from adjustments.history.cautions import Caution
from adjustments.history.generation import TICKER_RESERVED
from adjustments.history.queries.lineage import lists_anew
from adjustments.history.statements import rank, refs_of
from adjustments.history.steps import Step, Timeline
from adjustments.settlement.rules import names_broker_to_broker
from adjustments.symbols import base_root, is_adjusted
from adjustments.terms import Directive, Memo, Restriction

_MESSAGES: dict[Restriction, str] = {
    "broker_to_broker": "From {day}, exercises settle broker to broker, by memo {ref}. Members "
    "deliver to each other and not through NSCC, and may have to wait.",
    "no_automatic_exercise": "From {day}, expiring contracts are not exercised automatically, by "
    "memo {ref}. One that is in the money is lost unless its holder gives an instruction.",
}
# Within one day. An end is tried twice, since it may name the old root or the new.
_DIRECTIVE, _LEAVE, _ARRIVE, _END_AGAIN = range(4)


class Said(NamedTuple):
    """Memo `ref` begins or ends a restriction on a root."""

    day: dt.date
    restriction: Restriction
    begins: bool
    ref: str


def said_of(root: str, memos: Iterable[Memo]) -> list[Said]:
    """What the memos of a root's family say of it. A FLEX twin gets what its root gets."""
    memos = sorted(memos, key=rank)
    replaced = {ref for memo in memos for ref in memo.supersedes}
    found: list[Said] = []
    for memo in memos:
        if memo.anticipated or refs_of(memo) & replaced:
            continue
        own = dict.fromkeys(
            Said(each.date, each.restriction, each.kind == each.restriction, memo.ref)
            for each in _directives(memo)
            if each.restriction and each.date and each.root in (root, base_root(root))
        )
        for said in own:
            alike = [
                each
                for each in found
                if (each.restriction, each.begins) == (said.restriction, said.begins)
            ]
            if alike and memo.revision == "correction" and not memo.series:
                found.remove(alike[-1])
            found.append(said)
    return found


def _directives(memo: Memo) -> Iterator[Directive]:
    """A leg that a memo sends broker to broker begins that restriction, where no directive does."""
    yield from memo.directives
    worked_out = memo.generated or memo.composed_from
    if worked_out or any(each.restriction == "broker_to_broker" for each in memo.directives):
        return
    for series in filter(names_broker_to_broker, memo.series):
        if day := series.effective_date:
            yield from (Directive("broker_to_broker", root, day) for root in series.roots_from(day))


def restrictions(
    symbol: str, said: Mapping[str, list[Said]], steps: Mapping[str, Timeline]
) -> list[Caution]:
    """A symbol's periods. `said` and `steps` cover every root that its contracts had."""
    periods = _Periods()
    for day, _, root, what in sorted(_agenda(said, steps), key=lambda entry: entry[:2]):
        if isinstance(what, Step):
            periods.follow(what, day)
        elif what.begins:
            message = _MESSAGES[what.restriction].format(day=long_date(day), ref=what.ref)
            periods.begin(root, Caution(what.restriction, message, day, memo=what.ref))
        else:
            periods.end(root, day, [what.restriction], what.ref)
    found = [*periods.past[symbol], *periods.current[symbol].values()]
    return sorted(found, key=lambda each: each.since)


def _agenda(
    said: Mapping[str, list[Said]], steps: Mapping[str, Timeline]
) -> Iterator[tuple[dt.date, int, str, Said | Step]]:
    for root in sorted(said):
        for each in said[root]:
            yield each.day, _DIRECTIVE, root, each
            if not each.begins:
                yield each.day, _END_AGAIN, root, each
        for step in steps[root]:
            if step.start:
                yield step.start, _LEAVE if step.action == "move" else _ARRIVE, root, step


class _Periods:
    """Each root's `current` restrictions by code, and its `past` ones, as the days go by."""

    def __init__(self) -> None:
        self.current: dict[str, dict[str, Caution]] = defaultdict(dict)
        self.past: dict[str, list[Caution]] = defaultdict(list)
        self._moving: dict[str, list[Caution]] = {}

    def begin(self, root: str, caution: Caution) -> None:
        self.current[root].setdefault(caution.code, caution)

    def end(self, root: str, day: dt.date, codes: Iterable[str], by: str | None = None) -> None:
        for code in [*codes]:
            if (caution := self.current[root].pop(code, None)) and caution.since < day:
                self.past[root].append(replace(caution, until=day - DAY, ended_by=by))

    def follow(self, step: Step, day: dt.date) -> None:
        """Takes restrictions wherever the step takes the contracts."""
        root, terms = step.symbol, step.terms
        current = self.current[root]
        if step.action == "end":
            self.end(root, day, current)
        elif terms and step.action == "move":
            self._moving[root] = [*current.values()]
            # New contracts on the same shares are restricted too, but not for this event's sake.
            stays_before = terms.effective_date or day if lists_anew(step) else dt.date.min
            self.end(root, day, (code for code in current if current[code].since >= stays_before))
        elif terms and step.action == "arrive":
            consolidates = is_adjusted(terms.old_symbol) and not is_adjusted(root)
            if not consolidates:
                # An old restriction was on whoever had the root before.
                old = (code for code in current if day - current[code].since > TICKER_RESERVED)
                self.end(root, day, old)
            for caution in self._moving.pop(terms.old_symbol, ()):
                self.begin(root, replace(caution, since=day))
        if terms and terms.only_cash:
            self.end(root, day, ["broker_to_broker"], step.memo)

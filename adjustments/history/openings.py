"""Opening terms: adopted from OCC's report, they stand only where no memo gives a root terms."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import replace

from adjustments.history.matching.occasion import Occasion
from adjustments.history.memo_index import IndexName, MemoIndex
from adjustments.history.queries.lineage import with_twins
from adjustments.history.standing import Overtaken
from adjustments.history.statements import Announcement
from adjustments.history.steps import Step, TimelineOf, position
from adjustments.money import HUNDRED
from adjustments.symbols import base_root, root_of
from adjustments.terms import Memo


def covering_memo(timeline_of: TimelineOf, root: str, day: dt.date) -> str | None:
    """The memo that accounts for the root's being in that day's report, if one does."""
    steps = with_twins(timeline_of)(root)
    # The report may list a new root from the effective date, before its contracts trade under it.
    for step in steps:
        effective = step.action == "arrive" and step.terms and step.terms.effective_date
        if effective and step.start and effective <= day < step.start:
            return step.memo
    if (index := position(steps, day)) < 0:
        return None
    step = steps[index]
    return None if step.gone_by(day) or _is_standard(step) else step.memo


def _is_standard(step: Step) -> bool:
    """Whether the root delivers what it would with no memo at all, as after a whole split."""
    legs = step.terms.legs if step.terms else ()
    held = [(root_of(leg.ticker or ""), leg.quantity) for leg in legs]
    return held == [(base_root(step.symbol), HUNDRED)]


def without_openings(index: MemoIndex) -> MemoIndex:
    return lambda name, keys: [memo for memo in index(name, keys) if not memo.is_opening]


def occasion_of(opening: Announcement) -> Occasion:
    """Opening terms tell of no event, so no memo is ever matched with them."""
    return Occasion((opening,), opening.stages, opening.memo)


class Openings:
    """Takes out of opening terms each root that a memo has taken over.

    History then runs as if that root had never been adopted. `by_memos` gives the timelines that
    the other memos make by themselves.
    """

    def __init__(self, index: MemoIndex, by_memos: TimelineOf) -> None:
        self._index, self._by_memos = index, by_memos
        self._left: dict[str, Memo] = {}

    def index(self, name: IndexName, keys: Iterable[str]) -> list[Memo]:
        """A `MemoIndex` with only the opening terms that stand."""
        memos = (
            self._what_stands(each) if each.is_opening else each for each in self._index(name, keys)
        )
        return [memo for memo in memos if memo.series or not memo.is_opening]

    def overtaken(self, opening: Memo) -> Overtaken | None:
        if self._what_stands(opening).series:
            return None
        return Overtaken("superseded", self._taken_by(opening, opening.series[0].old_symbol) or "")

    def _taken_by(self, opening: Memo, root: str) -> str | None:
        return covering_memo(self._by_memos, root, opening.date or dt.date.min)

    def _what_stands(self, opening: Memo) -> Memo:
        if opening.ref not in self._left:
            roots = {root for root in opening.roots if not self._taken_by(opening, root)}
            self._left[opening.ref] = replace(
                opening,
                series=tuple(each for each in opening.series if each.old_symbol in roots),
                directives=tuple(each for each in opening.directives if each.root in roots),
            )
        return self._left[opening.ref]

"""An occasion: one corporate event and every memo about it. It applies once, by its last word."""

import datetime as dt
from dataclasses import dataclass, replace

from adjustments.calendar import DAY, business_day_after
from adjustments.cash_in_lieu import unchanged
from adjustments.history.matching.evidence import revises, same_move
from adjustments.history.statements import Announcement, Statement, origin_of, refs_of
from adjustments.lapsing import same_security, with_lapse_days
from adjustments.terms import Kind, Memo


@dataclass(frozen=True, slots=True)
class Question:
    """Does `memo` tell of the same event for `root` as one of the `candidates`?"""

    memo: str
    root: str
    candidates: tuple[str, ...]
    reason: str = ""


@dataclass(frozen=True, slots=True)
class Decision:
    """Staff's answer: `memo` tells of the same event as `joins`, or with None of no earlier one."""

    memo: str
    root: str
    joins: str | None


@dataclass(frozen=True, slots=True)
class NewLapseDay:
    """`memo` has moved the last day of a right or warrant."""

    memo: str
    was: dt.date | None
    now: dt.date


@dataclass(frozen=True, slots=True, eq=False)
class Occasion:
    """One corporate event for one root. `words` are all the announcements of it, in order.

    `stages` are the terms that stand, as the memo `latest` left them, and `why` says how.
    One that is `called_off` keeps the stages that it had, and applies none. One that is
    `contested` applies none either, until its `question` is answered. `postponed` are the
    stages as each postponement left them, and `extended` the new days of its rights.
    """

    words: tuple[Announcement, ...]
    stages: tuple[Statement, ...]
    latest: Memo
    why: str = ""
    called_off: bool = False
    question: Question | None = None
    contested: bool = False
    postponed: tuple[Statement, ...] = ()
    extended: tuple[NewLapseDay, ...] = ()

    @property
    def first(self) -> Statement:
        return self.stages[0]

    @property
    def origin(self) -> str:
        return origin_of(self.words[0].memo)

    @property
    def firm(self) -> bool:
        return not (self.called_off or self.first.proposed)

    @property
    def refs(self) -> set[str]:
        """Every reference by which a later memo may point to it."""
        return {
            ref
            for announcement in self.words
            for ref in (*refs_of(announcement.memo), *announcement.memo.supersedes)
        }

    @property
    def replaced(self) -> list[Statement]:
        """The terms that were stated and no longer stand."""
        standing = {(each.memo.ref, each.start) for each in self.stages if not self.called_off}
        stated = (each for announcement in self.words for each in announcement.stages)
        return [x for x in (*stated, *self.postponed) if (x.memo.ref, x.start) not in standing]

    def joined_by(self, announcement: Announcement, why: str) -> "Occasion":
        joined = replace(self, words=(*self.words, announcement))
        if announcement.directive is None and _gives_way(announcement.stages[0], self):
            return joined
        joined = replace(joined, latest=announcement.memo, why=why, called_off=False)
        if announcement.directive is None:
            return replace(joined, stages=_with_delay(self, _restated(self, announcement.stages)))
        if announcement.directive.kind == "call_off":
            return replace(joined, called_off=True)
        day = None if self.first.memo.anticipated else announcement.directive.date
        stages = tuple(
            _moved(each, self.first.start, day, announcement.memo) for each in self.stages
        )
        return replace(joined, stages=stages, postponed=(*self.postponed, *stages))


def _gives_way(new: Statement, occasion: Occasion) -> bool:
    """A notice written here yields to OCC's settlement, and a proposal to that day's firm memo."""
    old = occasion.first
    if new.settles:
        return new.memo.generated and not old.memo.generated
    return occasion.firm and new.proposed and new.day == old.day and not revises(new.memo)


def _restated(occasion: Occasion, new: tuple[Statement, ...]) -> tuple[Statement, ...]:
    """What a later word is silent on stands: another stage, an early expiry, a past move."""
    old = occasion.stages
    for earlier in reversed(old):
        new = tuple(_with_days(each, earlier) for each in new)
    first = new[0]
    if not occasion.firm or first.proposed:
        return _as_event(new, old[0])
    moved = same_move(first.series, old[-1].series) and old[-1].moves_on < first.start
    if moved and first.completes:
        stays = replace(
            unchanged(first.series, first.start), accelerated_to=first.series.accelerated_to
        )
        return (*old, Statement(first.memo, stays))
    new = _as_event(new, old[0])
    first, days = new[0], {each.start for each in new}
    if days < {each.start for each in old} and not any(each.series.factors for each in new):
        kept = [each for each in old if each.start not in days]
        return tuple(sorted([*kept, *new], key=lambda each: each.start))
    last, expiry = new[-1].series, old[-1].series.accelerated_to
    if expiry and expiry >= new[-1].start and last.only_cash and not last.accelerated_to:
        return (*new[:-1], Statement(first.memo, replace(last, accelerated_to=expiry)))
    return new


def _with_delay(occasion: Occasion, new: tuple[Statement, ...]) -> tuple[Statement, ...]:
    """An update that ends a security's delay does so from its own date, not from the start."""
    old, first = occasion.first, new[0]
    after_the_event = occasion.firm and first.start == old.start and first.moves_on < first.day
    if first.proposed or not after_the_event or first.memo.revision == "correction":
        return new
    held = [leg for leg in old.series.legs if leg.kind == "security" and leg.delayed]
    legs = tuple(
        replace(leg, delayed=True) if any(same_security(leg, each) for each in held) else leg
        for leg in first.series.legs
    )
    if legs == first.series.legs:
        return new
    released = new[1:] or (Statement(first.memo, unchanged(first.series, first.day)),)
    return (Statement(first.memo, replace(first.series, legs=legs)), *released)


def _with_days(new: Statement, old: Statement) -> Statement:
    """A day that the event has been put off beyond is no longer the right's."""
    series = with_lapse_days(new.series, old.series.counted_on(new.series.effective_date))
    return new if series == new.series else Statement(new.memo, series)


def _as_event(new: tuple[Statement, ...], old: Statement) -> tuple[Statement, ...]:
    """A determination that restates the adjustment stands for the event itself."""
    memo = new[0].memo
    if old.completes or Kind.DETERMINATION not in memo.kinds:
        return new
    memo = replace(memo, kinds=tuple(kind for kind in memo.kinds if kind != Kind.DETERMINATION))
    return tuple(Statement(memo, each.series) for each in new)


def _moved(stage: Statement, was: dt.date, day: dt.date | None, by: Memo) -> Statement:
    """The same terms from `day`, on the word of `by`. Later stages keep their distance."""

    def shifted(old: dt.date | None) -> dt.date | None:
        if day is None or old is None or old == was:
            return day
        return business_day_after(day + (old - was) - DAY)

    series = stage.series
    start, expiry = shifted(series.effective_date), series.accelerated_to
    series = replace(
        series,
        effective_date=start,
        symbol_date=shifted(series.symbol_date),
        accelerated_to=expiry if expiry and start and expiry >= start else None,
    )
    memo = replace(stage.memo, ref=by.ref, local_ref=by.local_ref, number=by.number, date=by.date)
    return Statement(memo, series)

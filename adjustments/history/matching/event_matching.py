"""How strongly a memo points to one earlier occasion, and why."""

import datetime as dt
from enum import IntEnum, auto
from typing import NamedTuple

from adjustments.estimates import ESTIMATE, fixed_by
from adjustments.history.matching import evidence
from adjustments.history.matching.evidence import (
    alike,
    revises,
    same_figures,
    same_issuer,
    same_move,
)
from adjustments.history.matching.occasion import Occasion
from adjustments.history.statements import Statement, Word

# None of these joins two memos. Each only bounds how long after an event a memo can still change
# its date: on a mark alone, on words that say so, and on a cited number.
REDATING_WINDOW = dt.timedelta(days=10)
POSTPONEMENT_WINDOW = dt.timedelta(days=45)
CITATION_WINDOW = dt.timedelta(days=365)
# How long a proposed event can take to happen.
LONGEST_WAIT = dt.timedelta(days=3 * 365)


class Weight(IntEnum):
    """From least to most. A memo may cite another event only to explain its own."""

    DOUBT = auto()
    CITED_BUT_UNLIKE = auto()
    ALIKE_AND_PAST = auto()
    ALIKE_AND_AHEAD = auto()
    CITED_AND_PAST = auto()
    ALIKE_THAT_DAY = auto()
    CITED_AND_AHEAD = auto()
    CITED_THAT_DAY = auto()


class Sign(NamedTuple):
    weight: Weight
    reason: str


_OTHER_KIND = Sign(Weight.DOUBT, "It cites that memo, but tells of another kind of event.")


def weigh(word: Word, occasion: Occasion) -> Sign | None:
    """None where they are plainly about different events."""
    named = {*map(str, word.memo.references), *word.memo.supersedes}
    cited = min(named & occasion.refs, default=None)
    if word.directive:
        spared = evidence.spared(word.memo) & occasion.refs
        return None if spared else _without_terms(word, occasion, cited)
    new, old = word.stages[0], occasion.first
    if new.settles != old.settles:
        return None
    if new.settles:
        return _settlements(new, old, cited)
    if occasion.called_off:
        return _cites(Weight.CITED_AND_PAST, cited) if cited and alike(new, old) else None
    if not (new.proposed or old.proposed) and _share_a_day(word, occasion):
        return _that_day(new, old, cited)
    if evidence.tells_of_another(new.memo, (each.memo for each in occasion.words)):
        # "A second dividend" is not the first, unless it was only proposed or is being revised.
        revised = (cited or evidence.postpones(new.memo)) and revises(new.memo)
        if not ((revised and old.start >= new.day) or (old.proposed and not new.proposed)):
            return None
    if old.proposed or old.start >= new.day:
        return _still_ahead(new, old, cited)
    return _already_past(new, old, cited)


def _cites(weight: Weight, cited: str | None) -> Sign:
    return Sign(weight, f"It cites memo {cited}, which tells of the same event.")


def _same(weight: Weight, old: Statement, more: str = "") -> Sign:
    return Sign(weight, f"It tells of the same event as memo {old.memo.ref}{more}.")


def _doubt(reason: str) -> Sign:
    return Sign(Weight.DOUBT, reason)


def _share_a_day(word: Word, occasion: Occasion) -> bool:
    return any(new.start == old.start for new in word.stages for old in occasion.stages)


def _that_day(new: Statement, old: Statement, cited: str | None) -> Sign:
    like = evidence.same_kind(new, old) or same_move(new.series, old.series)
    marked = revises(new.memo) or new.completes
    if cited and (like or marked):
        return _cites(Weight.CITED_THAT_DAY if like else Weight.CITED_BUT_UNLIKE, cited)
    added = evidence.tells_of_another(new.memo, [old.memo])
    # An adjusted root's later memo restates its whole deliverable, but not its strikes.
    drops = evidence.nature(new) == "further" and old.series.factors and not new.series.factors
    # Of two that were issued on one day, neither is plainly the later word.
    later = new.official and old.official and new.day > old.day
    plainly = like and later and same_issuer(new.memo, old.memo)
    in_words = not (new.memo.series and old.memo.series) and same_move(new.series, old.series)
    repeats = in_words or same_figures(new.series, old.series)
    if (like and marked) or (not added and (repeats or (plainly and not drops))):
        return _same(Weight.ALIKE_THAT_DAY, old, ", on the same date")
    return _doubt(
        "It changes the root on the same date, and does not say how the two fit together."
    )


def _still_ahead(new: Statement, old: Statement, cited: str | None) -> Sign | None:
    """The earlier memo's event had no date, or had not happened, when the later was issued."""
    like, marked, recurs = alike(new, old), revises(new.memo), evidence.recurs(new)
    # A memo about something that happened before the other was announced is not about that.
    if new.day - old.day > LONGEST_WAIT or (
        new.start < old.day and old.day - new.start > REDATING_WINDOW
    ):
        return None
    if cited and marked and not evidence.same_kind(new, old) and not like:
        return _cites(Weight.CITED_BUT_UNLIKE, cited) if old.proposed else _OTHER_KIND
    if cited and (marked or (like and (old.proposed or not recurs))):
        return _cites(Weight.CITED_AND_AHEAD, cited)
    if not like:
        return None
    repeats = same_figures(new.series, old.series)
    if old.proposed:
        rival = evidence.securities(new.series) != evidence.securities(old.series)
        if new.proposed and rival and not marked:
            return None
        return _same(Weight.ALIKE_AND_AHEAD, old, ", which had no date for it")
    once = not recurs and same_issuer(new.memo, old.memo)
    moved = same_move(new.series, old.series) or evidence.nature(new) == "takeover"
    if marked or moved or (once and repeats):
        return _same(Weight.ALIKE_AND_AHEAD, old, ", which had not yet happened")
    if recurs and (new.proposed or not repeats):
        return None
    return _doubt("It may move that event to another date, or announce one more like it.")


def _already_past(new: Statement, old: Statement, cited: str | None) -> Sign | None:
    if not alike(new, old):
        return None
    late, shift = new.day - old.start, abs(new.start - old.start)
    marked, repeats = revises(new.memo), same_figures(new.series, old.series)
    moved = same_move(new.series, old.series)
    if new.completes:
        # It is a step of its own, unless it tells of the change of symbol again.
        return _same(Weight.ALIKE_AND_PAST, old) if moved and late <= CITATION_WINDOW else None
    postponed, recurs = evidence.postpones(new.memo), evidence.recurs(new)
    redated = (marked or moved) and shift <= REDATING_WINDOW
    if (
        cited
        and marked
        and (redated or late <= (REDATING_WINDOW if recurs and not postponed else CITATION_WINDOW))
    ):
        return _cites(Weight.CITED_AND_PAST, cited)
    if redated or (
        late <= POSTPONEMENT_WINDOW and (postponed or (marked and repeats and not recurs))
    ):
        return _same(Weight.ALIKE_AND_PAST, old, ", and changes its date")
    # Terms that change neither strikes nor symbols do no harm by applying twice.
    if not (new.series.factors or new.series.symbol != new.series.old_symbol):
        return None
    if recurs:
        suspect = marked and (
            late <= REDATING_WINDOW or (cited and repeats and late <= CITATION_WINDOW)
        )
    else:
        suspect = late <= POSTPONEMENT_WINDOW and (marked or repeats or moved)
    reason = "It may correct that event's date after the day, or tell of one more like it."
    return _doubt(reason) if suspect else None


def same_wait(new: Statement, old: Statement, cited: bool) -> bool:
    since = new.delayed_from
    common = {*new.memo.references} & {*old.memo.references}
    return new.day == old.day or (
        since == old.delayed_from or since < old.day
        if since
        else bool(cited or common) or new.day - old.day <= POSTPONEMENT_WINDOW
    )


def _fixes(one: Statement, other: Statement) -> set[str]:
    """A memo that prices a fraction fixes the estimate too if, before any notice, it has none."""
    whole = one.priced and not (one.memo.generated or one.series.estimates)
    notice = other.memo.generated and ESTIMATE in fixed_by(other.memo)
    too = whole and notice and (other.priced or one.day <= other.day)
    return fixed_by(one.memo) | ({ESTIMATE} if too else set())


def _settlements(new: Statement, old: Statement, cited: str | None) -> Sign | None:
    """Two settlements are one where they fix the same fraction or estimate for the same wait."""
    ours, theirs = _fixes(new, old), _fixes(old, new)
    if not same_wait(new, old, bool(cited)) or (ours and ours.isdisjoint(theirs)):
        return None
    if new.memo.generated != old.memo.generated:
        official, within = (old, ours <= theirs) if new.memo.generated else (new, theirs <= ours)
        covered = within or (official.memo.cash_in_lieu is None and theirs != {ESTIMATE})
        return _same(Weight.ALIKE_THAT_DAY, old) if covered else None
    marked = revises(new.memo)
    if ours != theirs and not (marked and ours):
        return None
    does = "fixes the same cash" if ours == {ESTIMATE} else "prices the same fraction"
    if marked or same_issuer(new.memo, old.memo) or same_figures(new.series, old.series):
        return _same(Weight.ALIKE_THAT_DAY, old, f", and {does}")
    return _doubt(f"It {does}, and does not say that it is a correction.")


def _without_terms(word: Word, occasion: Occasion, cited: str | None) -> Sign | None:
    """A memo that calls an event off or moves it."""
    old = occasion.first
    named = bool(word.directive and word.directive.root)
    if old.completes or occasion.called_off or not (cited or named):
        return None
    spoken, kind = evidence.spoken_of(word.memo), evidence.nature(old)
    fits = not spoken or kind in spoken or kind == "further"
    if old.proposed or old.start >= word.day:
        if cited:
            return _cites(Weight.CITED_AND_AHEAD, cited) if fits else _OTHER_KIND
        if (
            not fits
            or same_issuer(word.memo, old.memo) is False
            or word.day - old.day > LONGEST_WAIT
        ):
            return None
        return _same(Weight.ALIKE_AND_AHEAD, old, ", which had not yet happened")
    late = word.day - old.start
    if not fits or late > (CITATION_WINDOW if cited else POSTPONEMENT_WINDOW):
        return None
    if cited and late <= (REDATING_WINDOW if evidence.recurs(old) else POSTPONEMENT_WINDOW):
        return _cites(Weight.CITED_AND_PAST, cited)
    if spoken and late <= REDATING_WINDOW and not evidence.recurs(old):
        return _same(Weight.ALIKE_AND_PAST, old)
    return _doubt("That event's date had passed. It may undo it, or be about another.")

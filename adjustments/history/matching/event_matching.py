"""How strongly a memo points to one earlier occasion, and why.

Throughout, `new` is the memo being placed and `old` the occasion's first stage. `cited` is the
number by which the one cites the other, if it does.
"""

import datetime as dt

from adjustments.history.matching import evidence
from adjustments.history.matching.evidence import (
    alike,
    revises,
    same_figures,
    same_issuer,
    same_move,
)
from adjustments.history.matching.occasion import Occasion
from adjustments.history.matching.settlement_matching import weigh_settlements
from adjustments.history.matching.signs import Sign, Weight, cites, doubt, same_event
from adjustments.history.statements import Announcement, Statement

# None of these joins two memos. Each only bounds how long after an event a memo can still change
# its date: on a mark alone, on a subject that says so, and on a cited number.
REDATING_WINDOW = dt.timedelta(days=10)
POSTPONEMENT_WINDOW = dt.timedelta(days=45)
CITATION_WINDOW = dt.timedelta(days=365)
# How long a proposed event can take to happen.
LONGEST_WAIT = dt.timedelta(days=3 * 365)

_OTHER_KIND = doubt("It cites that memo, but tells of another kind of event.")


def weigh(announcement: Announcement, occasion: Occasion) -> Sign | None:
    """The sign that the memo belongs to the occasion, or None where it plainly does not."""
    memo = announcement.memo
    cited = min({*map(str, memo.references), *memo.supersedes} & occasion.refs, default=None)
    if announcement.directive:
        return _weigh_directive(announcement, occasion, cited)
    new, old = announcement.stages[0], occasion.first
    if new.settles or old.settles:
        return weigh_settlements(new, old, bool(cited)) if new.settles == old.settles else None
    if occasion.called_off:
        return cites(Weight.CITED_AND_PAST, cited) if cited and alike(new, old) else None
    if _on_the_same_day(announcement, occasion):
        return _that_day(new, old, cited)
    return _still_ahead(new, old, cited) if _is_ahead(old, new.day) else _past(new, old, cited)


def _is_ahead(event: Statement, day: dt.date) -> bool:
    return event.proposed or event.start >= day


def _on_the_same_day(announcement: Announcement, occasion: Occasion) -> bool:
    if announcement.stages[0].proposed or occasion.first.proposed:
        return False
    return any(new.start == old.start for new in announcement.stages for old in occasion.stages)


def _that_day(new: Statement, old: Statement, cited: str | None) -> Sign:
    """Weighs two memos whose terms apply from the same day."""
    like = evidence.same_kind(new, old) or same_move(new.series, old.series)
    marked = revises(new.memo) or new.completes
    if cited and (like or marked):
        return cites(Weight.CITED_THAT_DAY if like else Weight.CITED_BUT_UNLIKE, cited)
    if _repeats(new, old) or (like and (marked or _is_later_word(new, old))):
        return same_event(Weight.ALIKE_THAT_DAY, old, ", on the same date")
    return doubt("It changes the root on the same date, and does not say how the two fit together.")


def _repeats(new: Statement, old: Statement) -> bool:
    """Whether they give the same terms, or the same move where one gives it only in words."""
    in_words = not (new.memo.series and old.memo.series)
    moves_again = in_words and same_move(new.series, old.series)
    return moves_again or same_figures(new.series, old.series)


def _is_later_word(new: Statement, old: Statement) -> bool:
    """Whether `new` is OCC's later memo on the same company, and can stand for all of `old`."""
    # Of two that were issued on one day, neither is plainly the later.
    later = new.official and old.official and new.day > old.day
    # A later memo restates the whole deliverable, but what it does to strikes may come on top.
    may_add_to_it = evidence.recurs(new) and old.series.factors
    return bool(later and same_issuer(new.memo, old.memo) and not may_add_to_it)


def _still_ahead(new: Statement, old: Statement, cited: str | None) -> Sign | None:
    """Weighs a memo against an event that had no date, or had not happened, when it was issued."""
    # A memo about something that happened before the other was announced is not about that.
    if new.day - old.day > LONGEST_WAIT or old.day - new.start > REDATING_WINDOW:
        return None
    like = alike(new, old)
    if cited and revises(new.memo):
        if like or evidence.same_kind(new, old):
            return cites(Weight.CITED_AND_AHEAD, cited)
        return cites(Weight.CITED_BUT_UNLIKE, cited) if old.proposed else _OTHER_KIND
    if not like:
        return None
    if cited and (old.proposed or not evidence.recurs(new)):
        return cites(Weight.CITED_AND_AHEAD, cited)
    return _like_a_proposal(new, old) if old.proposed else _like_a_coming_event(new, old, cited)


def _like_a_proposal(new: Statement, old: Statement) -> Sign | None:
    rival = new.proposed and evidence.securities(new.series) != evidence.securities(old.series)
    if rival and not revises(new.memo):
        return None
    return same_event(Weight.ALIKE_AND_AHEAD, old, ", which had no date for it")


def _like_a_coming_event(new: Statement, old: Statement, cited: str | None) -> Sign | None:
    recurs, repeats = evidence.recurs(new), same_figures(new.series, old.series)
    leaves_the_root = same_move(new.series, old.series) or evidence.nature(new) == "takeover"
    # Two dividends can lower strikes by the same amount. No two events give one deliverable.
    can_happen_twice = recurs and new.series.factors
    restated = repeats and not can_happen_twice and same_issuer(new.memo, old.memo)
    if revises(new.memo) or leaves_the_root or restated:
        return same_event(Weight.ALIKE_AND_AHEAD, old, ", which had not yet happened")
    points_to_it = repeats or cited or evidence.names_a_figure(new.memo, old)
    if recurs and (new.proposed or not points_to_it):
        return None
    return doubt("It may move that event to another date, or announce one more like it.")


def _past(new: Statement, old: Statement, cited: str | None) -> Sign | None:
    """Weighs a memo against an event that had already happened when it was issued."""
    if not alike(new, old):
        return None
    if new.completes:
        # It is a step of its own, unless it tells of the change of symbol again.
        again = same_move(new.series, old.series) and new.day - old.start <= CITATION_WINDOW
        return same_event(Weight.ALIKE_AND_PAST, old) if again else None
    if cited and revises(new.memo) and (_redates(new, old) or _can_still_revise(new, old)):
        return cites(Weight.CITED_AND_PAST, cited)
    if _redates(new, old) or _postpones(new, old):
        return same_event(Weight.ALIKE_AND_PAST, old, ", and changes its date")
    # Applying both does harm only where each changes the strikes or the symbol.
    if _moves_contracts(new) and _moves_contracts(old) and _may_correct(new, old, cited):
        return doubt("It may correct that event's date after the day, or tell of one more like it.")
    return None


def _moves_contracts(event: Statement) -> bool:
    return bool(event.series.factors) or event.series.symbol != event.series.old_symbol


def _redates(new: Statement, old: Statement) -> bool:
    """Whether it moves the event by a few days."""
    same = revises(new.memo) or same_move(new.series, old.series)
    return same and abs(new.start - old.start) <= REDATING_WINDOW


def _can_still_revise(new: Statement, old: Statement) -> bool:
    """Soon after an event that recurs, a memo that cites it is more likely about the next."""
    may_be_the_next = evidence.recurs(new) and not evidence.postpones(new.memo)
    return new.day - old.start <= (REDATING_WINDOW if may_be_the_next else CITATION_WINDOW)


def _postpones(new: Statement, old: Statement) -> bool:
    """Whether it puts the event off, by its subject or by reissuing a one-off event's figures."""
    if new.day - old.start > POSTPONEMENT_WINDOW:
        return False
    reissued = revises(new.memo) and same_figures(new.series, old.series)
    return evidence.postpones(new.memo) or (reissued and not evidence.recurs(new))


def _may_correct(new: Statement, old: Statement, cited: str | None) -> bool:
    late = new.day - old.start
    marked, repeats = revises(new.memo), same_figures(new.series, old.series)
    if evidence.recurs(new):
        window = CITATION_WINDOW if marked and cited and repeats else REDATING_WINDOW
        return bool(marked or cited) and late <= window
    return late <= POSTPONEMENT_WINDOW and (marked or repeats or same_move(new.series, old.series))


def _weigh_directive(
    announcement: Announcement, occasion: Occasion, cited: str | None
) -> Sign | None:
    """Weighs a memo with no terms, which calls an event off or moves it."""
    memo, old = announcement.memo, occasion.first
    names_the_root = announcement.directive and announcement.directive.root
    if old.completes or occasion.called_off or not (cited or names_the_root):
        return None
    ahead = _is_ahead(old, announcement.day)
    if evidence.is_another_kind(old, evidence.in_subject(memo)):
        return _OTHER_KIND if cited and ahead else None
    if ahead:
        return _undoes_a_coming_event(announcement, old, cited)
    return _undoes_a_past_event(announcement, old, cited)


def _undoes_a_coming_event(new: Announcement, old: Statement, cited: str | None) -> Sign | None:
    if cited:
        return cites(Weight.CITED_AND_AHEAD, cited)
    if same_issuer(new.memo, old.memo) is False or new.day - old.day > LONGEST_WAIT:
        return None
    if evidence.undoes_only_in_prose(new.memo) and not evidence.names_a_figure(new.memo, old):
        if evidence.is_another_kind(old, evidence.in_narrative(new.memo)):
            return None
        return doubt("Only its text speaks of undoing an event. That may be this one, or another.")
    return same_event(Weight.ALIKE_AND_AHEAD, old, ", which had not yet happened")


def _undoes_a_past_event(new: Announcement, old: Statement, cited: str | None) -> Sign | None:
    late, recurs = new.day - old.start, evidence.recurs(old)
    if late > (CITATION_WINDOW if cited else POSTPONEMENT_WINDOW):
        return None
    if cited and late <= (REDATING_WINDOW if recurs else POSTPONEMENT_WINDOW):
        return cites(Weight.CITED_AND_PAST, cited)
    names_it = evidence.in_subject(new.memo) or evidence.names_its_date(new.memo, old)
    if names_it and late <= REDATING_WINDOW and not recurs:
        return same_event(Weight.ALIKE_AND_PAST, old)
    return doubt("That event's date had passed. It may undo it, or be about another.")

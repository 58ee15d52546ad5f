"""Placing a memo: in an earlier occasion, in a new one, or unsure between some.

Evidence ranks: staff's decision, a cited number, then the same event by issuer, kind and
securities. Dates can rule an occasion out or raise a doubt, but never decide alone. Nor does a
word in the narrative.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from adjustments.history.matching.event_matching import weigh
from adjustments.history.matching.evidence import (
    in_narrative,
    in_subject,
    is_another_kind,
    names_its_amount,
    names_its_date,
    nature,
    same_figures,
    securities,
)
from adjustments.history.matching.occasion import Decision, Occasion, Question
from adjustments.history.matching.occasion_index import OccasionIndex
from adjustments.history.matching.signs import Weight
from adjustments.history.statements import Announcement, Statement, rank, refs_of
from adjustments.symbols import base_root
from adjustments.terms import Memo


@dataclass(frozen=True, slots=True)
class Placement:
    """The occasion that a memo joins or, if not `sure`, may join. With none, it starts one."""

    occasions: tuple[Occasion, ...] = ()
    reason: str = ""
    sure: bool = True


def place(
    word: Announcement, earlier: Sequence[Occasion], decision: Decision | None = None
) -> Placement:
    """Where an announcement belongs among the root's earlier occasions."""
    if decision and decision.joins is None:
        return Placement(reason="Staff decided that it tells of an event of its own.")
    if decision and (chosen := [each for each in earlier if decision.joins in each.refs]):
        reason = f"Staff decided that it tells of the same event as memo {decision.joins}."
        return Placement((chosen[-1],), reason)
    weighed = {each: sign for each in earlier if (sign := weigh(word, each))}
    if not weighed:
        return Placement()
    weight = max(sign.weight for sign in weighed.values())
    best = [each for each, sign in weighed.items() if sign.weight == weight]
    if weight == Weight.DOUBT:
        return Placement(tuple(best), weighed[best[-1]].reason, sure=False)
    best = _closest(word, best)
    if len(best) > 1:
        return Placement(tuple(best), "It fits each of them equally well.", sure=False)
    if word.directive and (doubted := _spoken_of(word.memo, best[0], weighed)):
        reason = "Its subject does not say which event it undoes, and its text speaks of another."
        return Placement(tuple(doubted), reason, sure=False)
    return Placement((best[0],), weighed[best[0]].reason)


def _closest(announcement: Announcement, occasions: list[Occasion]) -> list[Occasion]:
    """Of several that fit as well, those that share the most figures with the memo."""
    memo = announcement.memo

    def shared(occasion: Occasion) -> tuple[bool, bool, bool]:
        old = occasion.first
        if not announcement.stages:
            return False, names_its_amount(memo, old), names_its_date(memo, old)
        new = announcement.stages[0].series
        same_securities = securities(new) == securities(old.series)
        return same_figures(new, old.series), same_securities, names_its_date(memo, old)

    most = max(map(shared, occasions))
    return [each for each in occasions if shared(each) == most]


def _spoken_of(memo: Memo, best: Occasion, weighed: Iterable[Occasion]) -> list[Occasion]:
    """The events that a memo with no terms may undo, if its narrative casts doubt on the `best`.

    It may cite one event, or give its date, only to say that it stands.
    """
    kinds = set() if in_subject(memo) else in_narrative(memo)

    def is_rival(event: Statement) -> bool:
        if nature(event) != nature(best.first):
            return nature(event) in kinds
        return event.start >= (memo.date or event.day) and names_its_date(memo, event)

    rivals = [each for each in weighed if each is not best and is_rival(each.first)]
    return [best, *rivals] if rivals or is_another_kind(best.first, kinds) else []


def occasions_of(
    announcements: Iterable[Announcement], decisions: Sequence[Decision] = ()
) -> list[Occasion]:
    """Place one root's memos, each among those that were issued before it."""
    found = OccasionIndex()
    decided = {each.memo: each for each in reversed(decisions)}
    for announcement in sorted(announcements, key=lambda announcement: rank(announcement.memo)):
        refs = sorted(refs_of(announcement.memo) & decided.keys())
        decision = decided[refs[0]] if refs else None
        placed = place(announcement, found.candidates(announcement, decision), decision)
        if placed.sure and placed.occasions:
            found.put(placed.occasions[0].joined_by(announcement, placed.reason))
        else:
            _start(found, announcement, placed)
        if any(not each.proposed and nature(each) == "takeover" for each in announcement.stages):
            _end_proposals(found, announcement)
    return found.all()


def _start(found: OccasionIndex, announcement: Announcement, placed: Placement) -> None:
    """Adds an occasion for the memo's terms. If that is in doubt, it and its rivals ask."""
    memo, stages = announcement.memo, announcement.stages
    new = [Occasion((announcement,), stages, memo, placed.reason)] if stages else []
    question = None
    if not placed.sure:
        refs = tuple(each.latest.ref for each in placed.occasions)
        question = Question(memo.ref, base_root(announcement.root), refs, placed.reason)
    # Whichever proposal a firm memo follows, its own terms apply.
    contested = any(each.firm for each in placed.occasions)
    for each in [*placed.occasions, *new]:
        asked = each.question or question
        found.put(replace(each, question=asked, contested=each.contested or contested))


def _end_proposals(found: OccasionIndex, takeover: Announcement) -> None:
    """What was only proposed for a company cannot happen once it has been bought."""
    why = "The company was bought before it happened."
    for each in found.all():
        if not (each.firm or each.called_off or takeover in each.words):
            found.put(replace(each, latest=takeover.memo, why=why, called_off=True, question=None))

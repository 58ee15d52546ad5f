"""Placing a memo: in an earlier occasion, in a new one, or unsure between some.

Evidence ranks: staff's decision, a cited number, then the same event by issuer, kind and
securities. Dates can rule an occasion out or raise a doubt, but never decide alone.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from adjustments.history.matching.event_matching import weigh
from adjustments.history.matching.evidence import (
    names_its_figures,
    nature,
    same_figures,
    securities,
)
from adjustments.history.matching.occasion import Decision, Occasion, Question
from adjustments.history.matching.signs import Weight
from adjustments.history.statements import Announcement, rank, refs_of
from adjustments.symbols import base_root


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
    return Placement((best[0],), weighed[best[0]].reason)


def _closest(announcement: Announcement, occasions: list[Occasion]) -> list[Occasion]:
    """Of several that fit as well, those with the same figures, or else the same securities."""
    for stage in announcement.stages[:1]:
        new = stage.series
        same = [each for each in occasions if same_figures(new, each.first.series)]
        held = [each for each in occasions if securities(new) == securities(each.first.series)]
        return same or held or occasions
    return [
        each for each in occasions if names_its_figures(announcement.memo, each.first)
    ] or occasions


def occasions_of(
    announcements: Iterable[Announcement], decisions: Sequence[Decision] = ()
) -> list[Occasion]:
    """Place one root's memos, each among those that were issued before it."""
    found: list[Occasion] = []
    for announcement in sorted(announcements, key=lambda announcement: rank(announcement.memo)):
        decision = next(
            (each for each in decisions if each.memo in refs_of(announcement.memo)), None
        )
        placed = place(announcement, found, decision)
        if placed.sure and placed.occasions:
            [occasion] = placed.occasions
            found[found.index(occasion)] = occasion.joined_by(announcement, placed.reason)
        else:
            if announcement.stages:
                found.append(
                    Occasion((announcement,), announcement.stages, announcement.memo, placed.reason)
                )
            if not placed.sure:
                found = _questioned(found, announcement, placed)
        found = [_lapsed(each, announcement) for each in found]
    return found


def _questioned(
    found: list[Occasion], announcement: Announcement, placed: Placement
) -> list[Occasion]:
    refs = tuple(each.latest.ref for each in placed.occasions)
    question = Question(announcement.memo.ref, base_root(announcement.root), refs, placed.reason)
    # Whichever proposal a firm memo follows, its own terms apply.
    contested = any(each.firm for each in placed.occasions)
    return [
        replace(each, question=each.question or question, contested=each.contested or contested)
        if each in placed.occasions or announcement in each.words
        else each
        for each in found
    ]


def _lapsed(occasion: Occasion, announcement: Announcement) -> Occasion:
    """What was only proposed for a company cannot happen once it has been bought."""
    bought = any(not each.proposed and nature(each) == "takeover" for each in announcement.stages)
    if not bought or occasion.firm or occasion.called_off or announcement in occasion.words:
        return occasion
    why = "The company was bought before it happened."
    return replace(occasion, latest=announcement.memo, why=why, called_off=True, question=None)

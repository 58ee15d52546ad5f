"""A sign that a memo belongs to an earlier occasion: how strong it is, and its reason in words."""

from enum import IntEnum, auto
from typing import NamedTuple

from adjustments.history.statements import Statement


class Weight(IntEnum):
    """A sign's strength, from least to most. A memo may cite an event only to explain its own."""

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


def cites(weight: Weight, cited: str | None) -> Sign:
    return Sign(weight, f"It cites memo {cited}, which tells of the same event.")


def same_event(weight: Weight, old: Statement, more: str = "") -> Sign:
    return Sign(weight, f"It tells of the same event as memo {old.memo.ref}{more}.")


def doubt(reason: str) -> Sign:
    return Sign(Weight.DOUBT, reason)

"""A fraction of a share that is rounded to a whole one, in place of cash in lieu."""

import math
import re
from dataclasses import replace
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction

from adjustments.events.ratios import prose_of, ratios_in, with_dividends
from adjustments.money import HUNDRED, ONE
from adjustments.symbols import base_root, root_of
from adjustments.terms import Leg, Memo, Series

# A memo may cut a ratio short, as 0.333333.
_MISPRINT, _HALF, _UNDER_ONE = Decimal("0.011"), Decimal("0.5"), Decimal("0.9999")
_CLAUSE_END = re.compile(r"[.;] ")
_OF_SHARES = re.compile(r"fraction|whole|\bshares?\b")
_OF_MONEY = re.compile(r"\b(?:cents?|penny|strikes?)\b")
_DENIED = re.compile(r"\b(?:not(?: be)?|no|than(?: be(?:ing)?)?|instead of(?: being)?) round")
_PAYS_CASH = re.compile(r"(?<!no )\bcash\b[^.;]{0,40}\b(?:lieu|fraction)|fraction[^.;]*\bin cash")


class Rounding(StrEnum):
    UP = "up"
    DOWN = "down"
    NEAREST = "to the nearest share"

    def whole(self, shares: Fraction) -> int:
        if self is Rounding.UP:
            return math.ceil(shares)
        return math.floor(shares if self is Rounding.DOWN else shares + Fraction(1, 2))

    def can_add(self, shares: Decimal) -> bool:
        """Whether rounding can make a count so much larger, or with a minus so much smaller."""
        if self is Rounding.NEAREST:
            return abs(shares) <= _HALF + _MISPRINT
        return -_MISPRINT <= (shares if self is Rounding.UP else -shares) < _UNDER_ONE


_SAID = {
    Rounding.UP: re.compile(
        r"\bround\w*(?:[ -]\w+){0,5}?[ -]up(?:wards?)?\b|next (?:\w+ )?(?<!lower )(?<!lowest )whole"
    ),
    Rounding.DOWN: re.compile(
        r"\bround\w*(?:[ -]\w+){0,5}?[ -]down|next lowe\w+ whole"
        r"|fraction.*\b(?:dropped|disregarded)"
    ),
    Rounding.NEAREST: re.compile(r"\bround.*\b(?:nearest|closest)"),
}


def rounding_in(memo: Memo) -> Rounding | None:
    """How the memo says that fractions are rounded, if it does."""
    prose = prose_of(memo)
    clauses = [
        each
        for each in _CLAUSE_END.split(prose)
        if _OF_SHARES.search(each) and not (_OF_MONEY.search(each) or _DENIED.search(each))
    ]
    said = [way for way, words in _SAID.items() if any(map(words.search, clauses))]
    # "Rounded down to the next whole share" has the words of both ways.
    if Rounding.DOWN in said and not any(re.search(r"\bup", each) for each in clauses):
        # Shares are rounded down wherever the rest is paid in cash.
        return None if _PAYS_CASH.search(prose) else Rounding.DOWN
    if Rounding.UP in said and (Rounding.DOWN in said or "up or down" in prose):
        return Rounding.NEAREST
    return next(iter(said), None)


def may_be_rounded(leg: Leg, standard: Series) -> bool:
    """Whether it is a count of shares that an event gave a standard contract, with no fraction."""
    untouched = root_of(leg.ticker or "") == base_root(standard.old_symbol) and leg.size == HUNDRED
    in_lieu = any(each.ticker == leg.ticker for each in standard.fractions)
    counted = leg.kind == "security" and not leg.is_open and standard.contract_multiplier == ONE
    return counted and not (untouched or in_lieu)


def ratio_behind(shares: Decimal, memo: Memo) -> Decimal | None:
    """The ratio in the memo that gives a standard contract these shares, if only one does.

    34 shares can stand for 1 for 3.
    """
    way = rounding_in(memo)
    ways = [way] if way else [*Rounding]
    ratios = with_dividends([*ratios_in(prose_of(memo))])
    near = [each for each in ratios if any(one.can_add(shares - each * HUNDRED) for one in ways)]
    return near[0] if near and (max(near) - min(near)) * HUNDRED <= _MISPRINT else None


def unrounded(standard: Series, memo: Memo) -> Series:
    """A standard contract's terms as they were before the memo rounded them.

    A count whose ratio the memo does not give is marked approximate.
    """

    def exact(leg: Leg) -> Leg:
        if not (leg.quantity and may_be_rounded(leg, standard)):
            return leg
        if ratio := ratio_behind(leg.quantity, memo):
            return replace(leg, quantity=ratio * HUNDRED)
        return replace(leg, approximate=True)

    return replace(standard, legs=tuple(map(exact, standard.legs)))

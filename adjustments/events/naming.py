"""Suggesting the symbol for adjusted terms. OCC assigns the real one."""

import re
from collections.abc import Callable

from adjustments.events.event import Event
from adjustments.history.matching.precedence import contents
from adjustments.symbols import base_root, is_adjusted
from adjustments.terms import Kind, Series


def _stem(ticker: str) -> str:
    return re.sub(r"[^A-Z]", "", ticker)


def suggest_root(
    before: Series, after: Series, event: Event, is_free: Callable[[str], bool]
) -> str:
    """Without any FLEX prefix. Raises ValueError where all nine digits are taken."""
    root = base_root(after.old_symbol)
    waiting = () if event.kind == Kind.SYMBOL_CHANGE else before.fractions
    securities = [leg.ticker for leg in after.legs if leg.ticker and leg not in waiting]
    # An adjusted root changes only when the company that it is named for does.
    succeeded = before.legs[0].ticker == event.ticker and not event.own_ratio
    if (
        not securities
        or contents(before) == contents(after)
        or (is_adjusted(root) and not succeeded)
    ):
        return root
    if event.kind == Kind.SYMBOL_CHANGE and not is_adjusted(root):
        return _stem(securities[0])[:5]
    return _first_free(_stem(securities[0]) if succeeded else root, is_free)


def suggest_undecided(proposed: Series, is_free: Callable[[str], bool]) -> str:
    """The root for terms whose memo left the new symbol open, named for their first security."""
    root = base_root(proposed.old_symbol)
    ticker = next((leg.ticker for leg in proposed.legs if leg.ticker), None)
    return _first_free(_stem(ticker), is_free) if ticker and not is_adjusted(root) else root


def _first_free(letters: str, is_free: Callable[[str], bool]) -> str:
    stem = letters[:4]
    for digit in "123456789":
        if is_free(stem + digit):
            return stem + digit
    raise ValueError(f"{stem}1 to {stem}9 are all in use. Type the new symbol.")

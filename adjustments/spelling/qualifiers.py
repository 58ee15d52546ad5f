"""What shows that a contract's root may not be the ticker that is given."""

import datetime as dt
import re

from adjustments.symbols import flex_prefix

# The roots of the weekly and end-of-month options on these indexes.
_WEEKLY_ROOTS = {"SPX": "SPXW", "NDX": "NDXP", "RUT": "RUTW", "VIX": "VIXW", "DJX": "DJXW"}
# FLEX may also begin a company's name.
_FLEX = r"\bFLE?X\b(?! (?:\w+ )?(?:LTD|INC|CORP)\b)"
_QUALIFIER = re.compile(rf"{_FLEX}|\b(?:WEEKL|QUARTERL)(?:YS?|IES)\b|\bEOM\b|\(W\d?\)|\[PM\]")
# An account or a fund may have such a word in its name.
_OF_OPTION = re.compile(r"\b(?:CALL|PUT|OPTION)S?\b|\b[CP](?:\b|\d)|\d[CP]\b|^\W*\w+\W*$")


def qualifier_in(text: str) -> str:
    """The first word that may change a root, in a text in capitals. Or else nothing."""
    found = _QUALIFIER.search(text)
    return found[0] if found else ""


def qualifier_beside(root: str, texts: list[str]) -> str:
    """The first qualifier in those of a row's cells and headings that speak of an option."""
    row = " ".join(texts).upper()
    if not ("FLEX" in row or "FLX" in row or root in _WEEKLY_ROOTS):
        return ""
    of_option = filter(_OF_OPTION.search, (text[:200].upper() for text in texts))
    return next(filter(None, map(qualifier_in, of_option)), "")


def doubt_of_root(root: str, qualifier: str) -> str:
    """What the qualifier says against the root, as a clause, or nothing."""
    if qualifier in ("FLEX", "FLX"):
        if flex_prefix(root) or root.startswith(qualifier):
            return ""
        return f"is marked {qualifier}, so its root has a digit before it, as in 2{root} or 4{root}"
    if qualifier and root in _WEEKLY_ROOTS:
        return f"is marked {qualifier}, so its root may be {_WEEKLY_ROOTS[root]} and not {root}"
    return ""


def doubt_of_expiry(root: str, day: dt.date) -> str:
    """What an expiry says against an index's root, which has only the monthly ones."""
    friday = day.day + 4 - day.weekday()
    monthly = 15 <= friday <= 21 and day.weekday() > 2
    # VIX options expire in the middle of a week.
    if monthly or root not in _WEEKLY_ROOTS or root == "VIX":
        return ""
    return f"is no monthly expiry, so its root may be {_WEEKLY_ROOTS[root]} and not {root}"

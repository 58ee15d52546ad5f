"""Words beside a contract which show that its root may not be the ticker that is given."""

import re

from adjustments.symbols import flex_prefix

# The roots of the weekly and end-of-month options on these indexes.
_WEEKLY_ROOTS = {"SPX": "SPXW", "NDX": "NDXP", "RUT": "RUTW", "VIX": "VIXW", "DJX": "DJXW"}
# FLEX may also begin a company's name.
_FLEX = r"\bFLE?X\b(?! (?:\w+ )?(?:LTD|INC|CORP)\b)"
_MARK = re.compile(rf"{_FLEX}|\b(?:WEEKL|QUARTERL)(?:YS?|IES)\b|\bEOM\b|\(W\d?\)|\[PM\]")


def mark_in(text: str) -> str:
    """The first such word in a text, or nothing."""
    found = _MARK.search(text.upper())
    return found[0] if found else ""


def doubt_of_root(root: str, mark: str) -> str:
    """What the mark says against the root, as a clause, or nothing."""
    if mark in ("FLEX", "FLX"):
        if flex_prefix(root) or root == mark:
            return ""
        return f"is marked {mark}, so its root has a digit before it, as in 2{root} or 4{root}"
    if mark and root in _WEEKLY_ROOTS:
        return f"is marked {mark}, so its root may be {_WEEKLY_ROOTS[root]} and not {root}"
    return ""

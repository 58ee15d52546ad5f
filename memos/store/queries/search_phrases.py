"""Searches that name one thing in several words, as people say it."""

import re
from typing import NamedTuple

from adjustments.spelling.dates import MONTH
from adjustments.spelling.parts import RIGHTS, root_in

_MEMO = re.compile(
    r"(?:OCC )?(?:INFO(?:RMATION)? ?)?(?:MEMO(?:RANDUM)?|NOTICE|OCC)[: ]*(?:NO\.?|NUMBER)?[ #:]*"
    r"0*(?P<ref>\d{1,9}|N-\d{4}-\d{4,9})\.?"
)
_ROOT, _STRIKE = r"\$?(?P<root>[1-4]?[A-Z][A-Z0-9./-]{0,6})", r"\$?(?P<strike>\d{1,5}(?:\.\d+)?)"
_RIGHT = f"(?P<right>{'|'.join(RIGHTS)})"
# A month gives no expiry, so it is passed over.
_MONTH_ALONE = rf"{MONTH}(?: ?'?(?:20)?\d\d)?"
_UNDATED = [
    re.compile(rf"{_ROOT} (?:{_MONTH_ALONE} )?{_STRIKE} ?(?:STRIKE )?{_RIGHT}(?: OPTIONS?)?"),
    re.compile(rf"{_STRIKE} ?{_RIGHT} (?:ON )?{_ROOT}"),
    re.compile(rf"{_ROOT} {_RIGHT} ?{_STRIKE}"),
]


class UndatedContract(NamedTuple):
    root: str
    right: str
    strike: str


def memo_named(q: str) -> str | None:
    """The reference in `OCC memo 49014` or `Information Memo #49014`."""
    found = _MEMO.fullmatch(" ".join(q.upper().split()))
    return found["ref"] if found else None


def undated_contract(q: str) -> UndatedContract | None:
    """`AZN1 150 call`, `AZN1 Jan $7.50P` or `AZN1 call 150`."""
    text = " ".join(q.upper().split())
    found = next(filter(None, (each.fullmatch(text) for each in _UNDATED)), None)
    if not (found and (root := root_in(found["root"]))):
        return None
    return UndatedContract(
        root, "call" if RIGHTS[found["right"]] == "C" else "put", found["strike"]
    )

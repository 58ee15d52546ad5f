"""The memos and symbols that a memo's narrative names."""

import re

from adjustments.symbols import base_root
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import exact, rx

MAX_NAMED = 2000
_CITED = rx(
    r"(?:\bmemo(?:s|randum|randa)? ?(?:nos?\.?|numbers?)? ?#? ?|#\s?)\d{4,6}\b(?![-/.,]\d)"
    r"(?:(?: ?[,&/] ?(?:and )?| and )#? ?\d{5,6}\b){0,20}",
    "Memos 90301 and 90302",
)
# A FLEX root, and the root that its positions move to.
_FLEX_MOVE = exact(
    r"\b([1-4](?!(?:ST|ND|RD|TH|PM|AM|X)\b(?!\s+X\b))[A-Z]{1,6}\d?)\b"
    r"(?:\s+(?:to\s+|into\s+)?(?!(?:TO|AND|FLEX|WILL|[CP])\s)([A-Z]{1,6}\d?)\b)?",
    "2ACME into ACME",
)
_CHANGED = exact(
    r"\b([A-Z]{1,6}\d)\s+(?:options?\s+|positions\s+|will\s+|be\s+){0,4}"
    r"(?:changes?|consolidated)\s+(?:in)?to\s+([A-Z]{1,6}\d?)\b",
    "ACME1 options will be consolidated into ACME",
)
_LISTED = exact(
    r"(?i:symbols?):\s+(\d?[A-Z]{1,6}\d?[A-Z]?(?:/\d?[A-Z]{1,6}\d?){0,9})\b", "Symbols: ACME/2ACME"
)


def references_in(body: Passage, own: int | None) -> tuple[int, ...]:
    cited = (int(n) for found in _CITED.finditer(body.text) for n in re.findall(r"\d+", found[0]))
    return tuple(number for number in dict.fromkeys(cited) if number and number != own)[:MAX_NAMED]


def symbols_in_notice(body: Passage, consolidation: bool) -> list[str]:
    symbols = [root for found in _LISTED.findall(body.text) for root in found.split("/")]
    symbols += [root for pair in _CHANGED.findall(body.text) for root in pair]
    if consolidation:
        symbols += [root for pair in _FLEX_MOVE.findall(body.text) for root in pair if root]
        # In a table, other columns may stand between the two.
        named = set(re.findall(r"\w+", body.text))
        symbols += [root for root in map(base_root, symbols) if root in named]
    return list(dict.fromkeys(symbols))[:MAX_NAMED]

"""The shapes by which layout finds values, and from which grammar reads them."""

import re

from adjustments.terms import Product
from memos.reading.text.dates import ANY_DATE
from memos.reading.text.patterns import ABOUT, ITEM, NUMBER, ROOT, UNCHANGED, UNDECIDED, part, rx

LEG_START = part(
    rf"(?:{ITEM} ?)?(?:{ABOUT} )?(?:(?:US)?\$ ?[\d.]|{NUMBER}\*? [(\w]|cash in lieu)",
    "1) 100 Acme",
    "$5.00",
    "Cash in lieu",
)
MAX_ROOTS = 60
ROOTS = part(
    rf"{ROOT}(?:(?: ?/ ?|(?: ?[,&] ?(?:and )?| and )"
    rf"(?-i:(?=\d?[A-Z][A-Z0-9]*\b))){ROOT}){{0,{MAX_ROOTS}}}",
    "ACME, 2ACME and ACME1",
)
SYMBOL_LABEL = part(
    r"(?:(?:new|adjusted|old|current|flex|standard) ?){0,3}"
    r"(?:(?:options?|(?:security )?futures?)(?: ?(?:/|and) ?futures?)? ?)?(?:root |trading )?"
    r"symbol(?:s|\(s\))?",
    "Adjusted Option Symbols",
)
_VERB = part(
    r"(?:will |to )?(?:(?:be |is |are |was |were )?(?:change|convert|consolidate|move)(?:s|e?d)? "
    r"(?:in)?to|becomes?|became|remain(?:s|ed)?(?: as)?|stays?)|-?->|to(?! be\b)",
    "will be consolidated into",
    "remains",
)
_DATED = part(rf"(?:effective |on )?(?P<date>{ANY_DATE})\?{{0,5}} ?[-:,]? ?", "5/6/24 - ")
_TO_NEW_ROOTS = part(
    rf" ?(?:{_VERB}) ?:? ?\(?(?:(?P<open>(?:a (?:new )?symbol )?{UNDECIDED})|(?P<new>{ROOTS}))\)?",
    " changes to ACME1",
    " becomes a symbol to be announced",
)
_DATED_AFTER = part(
    rf" ?[(,-]? ?(?:effective|on)[a-z\s]{{1,40}}?(?P<when>{ANY_DATE})\)?(?! ?[-:])",
    " (effective 5/6/24)",
)
STEP = rx(
    rf"{_DATED}?(?P<old>{ROOTS})(?: ?[-:]? ?{UNCHANGED}|{_TO_NEW_ROOTS}){_DATED_AFTER}?"
    r"(?P<aside> ?\([^()]{0,200}\))?[\s,;.*]{0,6}(?:and )?",
    "5/6/24 - ACME changes to ACME1",
    "ACME/2ACME: No Change",
)
_FUTURE = re.compile(r"[A-Z]+\d[A-Z]")


def product_of(root: str, label: str) -> Product:
    futures_only = "future" in label.lower() and "option" not in label.lower()
    return "future" if futures_only or _FUTURE.fullmatch(root) else "option"

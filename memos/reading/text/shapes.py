"""The shapes by which layout finds values, and from which grammar reads them."""

import re

from adjustments.terms import Product
from memos.reading.text.dates import ANY_DATE
from memos.reading.text.patterns import ABOUT, ITEM, NUMBER, ROOT, UNCHANGED, UNDECIDED, rx

LEG_START = rf"(?:{ITEM} ?)?(?:{ABOUT} )?(?:(?:US)?\$ ?[\d.]|{NUMBER}\*? [(\w]|cash in lieu)"
MAX_ROOTS = 60
ROOTS = (
    rf"{ROOT}(?:(?: ?/ ?|(?: ?[,&] ?(?:and )?| and )"
    rf"(?-i:(?=\d?[A-Z][A-Z0-9]*\b))){ROOT}){{0,{MAX_ROOTS}}}"
)
SYMBOL_LABEL = (
    r"(?:(?:new|adjusted|old|current|flex|standard) ?){0,3}"
    r"(?:(?:options?|(?:security )?futures?)(?: ?(?:/|and) ?futures?)? ?)?(?:root |trading )?"
    r"symbol(?:s|\(s\))?"
)
_VERB = (
    r"(?:will |to )?(?:(?:be |is |are |was |were )?(?:change|convert|consolidate|move)(?:s|e?d)? "
    r"(?:in)?to|becomes?|became|remain(?:s|ed)?(?: as)?|stays?)|-?->|to(?! be\b)"
)
STEP = rx(
    rf"(?:(?:effective |on )?(?P<date>{ANY_DATE})\?{{0,5}} ?[-:,]? ?)?(?P<old>{ROOTS})"
    rf"(?: ?[-:]? ?{UNCHANGED}| ?(?:{_VERB}) ?:? ?\(?"
    rf"(?:(?P<open>(?:a (?:new )?symbol )?{UNDECIDED})"
    rf"|(?P<new>{ROOTS}))\)?)"
    rf"(?: ?[(,-]? ?(?:effective|on)[a-z\s]{{1,40}}?(?P<when>{ANY_DATE})\)?(?! ?[-:]))?"
    r"(?P<aside> ?\([^()]{0,200}\))?[\s,;.*]{0,6}(?:and )?"
)
_FUTURE = re.compile(r"[A-Z]+\d[A-Z]")


def product_of(root: str, label: str) -> Product:
    futures_only = "future" in label.lower() and "option" not in label.lower()
    return "future" if futures_only or _FUTURE.fullmatch(root) else "option"

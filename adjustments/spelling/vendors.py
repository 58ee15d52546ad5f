"""Spellings that have more in them than a contract's four parts. Texts are in capitals."""

import re

from adjustments.spelling.dates import MONTH
from adjustments.symbols import is_adjusted

# Old thinkorswim statements give shares, month, year and strike: `100 AUG 14 69 CALL`.
# A digit after the month counts weeks.
MONTH_ONLY = re.compile(
    rf"(?:^\d{{3}}|(?<![\w$.])100(?! {MONTH} \d\d 20\d\d)) (?:\(.*\) )?"
    rf"{MONTH}\d? \d\d [\d.]+ (?:CALL|PUT)\b"
)
_ROOT = r"[1-4]?[A-Z][A-Z\d]{0,5}"
# The day, the month's letter as for futures, the year, and an exchange: `XYZ/20F23P27.5:XCBF`.
_SAXO = re.compile(r"(\w{1,6})/(\d\d)([FGHJKMNQUVXZ])(\d\d)([CP])([\d.]+):[A-Z]{4}")
# `PUT (XYZ) XYLO ZINC INC JAN 20 23 $27.5 (100 SHS)`. A long name runs into the month.
_FIDELITY = re.compile(
    rf"(?P<right>CALL|PUT) \((?P<root>{_ROOT})\) .*?(?P<expiry>{MONTH} \d\d? \d\d) "
    r"(?P<strike>\$[\d.,]+)(?: ?\((?P<shares>\d+) SHS\))?(?: SHT)?"
)
# Interactive Brokers puts the root after the stock: `SPX (SPXW) JUN14'24 5200 PUT`.
_ROOT_IN_BRACKETS = re.compile(r"([A-Z]{1,5}) \(([1-4]?\1[A-Z\d]{0,2})\) (.*)")
_STANDARD = re.compile(rf"(?<![A-Z\d./-])({_ROOT})( *)\d{{6}}[CP]\d{{8}}(?![A-Z\d])")
_COMPACT = re.compile(r"\d{6}[CP]\d+")
# Beside one of these, the symbol alone would lose a side, or count a sum as a position.
_SIDE_OR_TOTAL = re.compile(r"\b(?:SHORT|SELL|SOLD|WRITTEN|STO|(?:SUB)?TOTALS?)\b")


def without_vendor_wording(text: str) -> str:
    """One of these vendors' spellings with only its four parts. Any other is unchanged."""
    if found := _SAXO.fullmatch(text):
        root, day, month, year, right, strike = found.groups()
        return f"{root} 20{year}-{'FGHJKMNQUVXZ'.index(month) + 1}-{day} {right} {strike}"
    if found := _FIDELITY.fullmatch(text):
        plain = found["shares"] in (None, "100") and not re.search(r"\bADJ", text)
        if plain or is_adjusted(found["root"]):
            return " ".join(found.group("root", "expiry", "right", "strike"))
    if found := _ROOT_IN_BRACKETS.fullmatch(text):
        return f"{found[2]} {found[3]}"
    return text


def standard_symbol_in(text: str) -> str:
    """The one standard symbol in a longer text, such as `XYZ JAN 40 C [XYZ   260116C00040000]`."""
    symbol = _STANDARD.search(text)
    if not symbol or len({*_COMPACT.findall(text)}) > 1 or _SIDE_OR_TOTAL.search(text):
        return ""
    root, gap = symbol.groups()
    # In `CALL ON BRK B 260206C00495000`, the word before the date is not all of the root.
    follows_a_word = text[: symbol.start()].rstrip()[-1:].isalpha()
    return "" if gap and len(root + gap) != 6 and follows_a_word else symbol[0]

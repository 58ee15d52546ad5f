"""Spellings that have more in them than a contract's four parts. Texts are in capitals."""

import re

from adjustments.spelling.dates import MONTH
from adjustments.symbols import is_adjusted

NOT_STANDARD = re.compile(r"\b(?:ADJ|ADJUSTED|NS|NON|MINI)\b")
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
_STANDARD = re.compile(rf"(?<![A-Z\d./-])({_ROOT})( *)\d{{6}}[CP]\d{{8}}(?![A-Z\d])")
# Beside one of these, the symbol alone would lose a side, or count a sum as a position.
_QUALIFIES = re.compile(r"\b(?:SHORT|SELL|SOLD|WRITTEN|STO|(?:SUB)?TOTALS?)\b")


def four_parts(text: str) -> str:
    """Saxo's or Fidelity's spelling as root, expiry, right and strike. Any other is unchanged."""
    if found := _SAXO.fullmatch(text):
        root, day, month, year, right, strike = found.groups()
        return f"{root} 20{year}-{'FGHJKMNQUVXZ'.index(month) + 1}-{day} {right} {strike}"
    if found := _FIDELITY.fullmatch(text):
        plain = found["shares"] in (None, "100") and not NOT_STANDARD.search(text)
        if plain or is_adjusted(found["root"]):
            return " ".join(found.group("root", "expiry", "right", "strike"))
    return text


def standard_symbol_in(text: str) -> str:
    """The one standard symbol in a longer text, such as `XYZ JAN 40 C [XYZ   260116C00040000]`."""
    found = [*_STANDARD.finditer(text)]
    if len({each[0] for each in found}) != 1 or _QUALIFIES.search(text):
        return ""
    symbol = found[0]
    root, gap = symbol.groups()
    # In `CALL ON BRK B 260206C00495000`, the word before the date is not all of the root.
    follows_a_word = text[: symbol.start()].rstrip()[-1:].isalpha()
    return "" if gap and len(root + gap) != 6 and follows_a_word else symbol[0]

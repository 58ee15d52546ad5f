"""What one cell of a member's file holds."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from adjustments.spelling.dates import MONTH, dates_in
from adjustments.spelling.parts import RIGHTS
from adjustments.symbols import narrow

NOTHING = frozenset({"", "-", "--", "---", "–", "—", "n/a", "N/A", "NA", "null", "NULL", "None"})
TOTAL = re.compile(r"(?i)\W*(?:\w+ )?(?:sub-? ?)?totals?\b")
SAYS_OPTION = re.compile(r"(?i)\s*(?:(?:equity|index|stock|and) )*opt(?:ion)?s?\s*")
_SAYS_FUTURES_OPTION = re.compile(
    r"(?:\w+ )?(?:FS)?FOP(?: .*)?|FUT(?:URES?)?[ _]OPT(?:IONS?)?|OPTIONS?[ _]ON[ _]FUTURES?"
)
# A cell that begins as `/ESU24` or `./ESZ4 EW4V4 241025P5800` does, in a row joined by NULs.
_FUTURES_SYMBOL = re.compile(r"\0 *\.?/[A-Z\d][^/ \0]+[ \0]")
_WHOLE = re.compile(
    r"(?P<open>\()?(?P<sign>[+-]?) ?(?P<digits>\d{1,9}|[1-9]\d{0,2}(?:[, ']\d{3}){1,2})"
    r"(?P<zeros>[.,]0+)?(?(open)\)|(?P<after>[+-]?))",
    re.ASCII,
)
_LOOKALIKES = str.maketrans("−–’", "--'")
_FIGURE = re.compile(r"[\s'(+\-−$€£]*+[.,]?\d[\d\s.,:/'’%)+\-$€£]*+(?:[eE][+-]\d+)?")
# Three digits after the last mark could be decimals or thousands.
_MARKED = re.compile(r"\D*\d*(?:[., ']\d{3})*([.,])(?:\d\d?|\d{4,})\D*")
_EXPONENT = re.compile(r"[+-]?\d(?:\.\d{1,18})?[eE][+-]?0?\d", re.ASCII)
WHICH_MARK = "Say which mark comes before decimals."
_LONG = "long l buy b bought bot bto purchased h holder + achat kauf koop compra"
_SHORT = "short s sell sold sld sto ss written w writer - vente verkauf verkoop venta venda"
_SIDES = dict.fromkeys(_LONG.split(), 1) | dict.fromkeys(_SHORT.split(), -1)
_FLAGS = dict.fromkeys(["true", "yes", "y", "1"], -1) | dict.fromkeys(["false", "no", "n", "0"], 1)
_WRITTEN = re.compile(r"(?i)^(?:covered|naked|cash.secured)(?= (?:call|put)s?$)")
_WITH_SIDE = re.compile(r"(?i)(\d.*?) ?(?:(s|short)|l|long)")
# CUSIP, and ISIN or FIGI.
IDENTIFIER = re.compile(r"[A-Z0-9]\d\d[A-Z0-9]{5}\d|[A-Z]{2}[A-Z0-9]{9}\d")
_TIME = re.compile(r"\d:\d\d(?::\d\d)? ?[AP]\.?M")
_RIGHT = re.compile(r"(?<![A-Z])(?:CALL|PUT)S?(?![A-Z])|(?<![A-Z&])[CP] ?\$?\d|\d ?[CP](?![A-Z])")
_WHEN = re.compile(rf"\d{{5}}|\d[/-]\d|(?<![A-Z]){MONTH}\W{{0,2}}\d|\d ?{MONTH}(?![A-Z])")
_LETTER_FOR_MONTH = re.compile(r"(?!US\d|CA\d)(?:[A-Z]{2,6}\d?)\d{4}[A-X]\d[\d.]*")
_CODE = re.compile(r"(?=\S{13})\W?[A-Z][A-Z.]{0,6}[^A-Z\s]\S*\d\S*|\S+\d{7}\.U\S*")


def is_blank(cell: str) -> bool:
    return cell.strip() in NOTHING


def is_figure(cell: str) -> bool:
    """A number, an amount or a date in digits."""
    return bool(_FIGURE.fullmatch(cell))


def decimal_mark(rows: Iterable[list[str]]) -> str:
    """The point or the comma, where the figures that show which it is agree."""
    figures = (cell for cells in rows for cell in cells if is_figure(cell))
    marks = {found[1] for cell in figures if (found := _MARKED.fullmatch(cell))}
    return marks.pop() if len(marks) == 1 else ""


def in_full(cell: str) -> str:
    """A number that a program has written with an exponent, without it."""
    return f"{Decimal(cell).normalize():f}" if _EXPONENT.fullmatch(cell) else cell


def parse_quantity(text: str, mark: str = "") -> int | str:
    """The number of contracts, negative for a short position, or else what is wrong with it.

    `mark` is what the file puts before decimals, if that is known.
    """
    text = " ".join(narrow(text).translate(_LOOKALIKES).split()).removeprefix("'")
    sided = _WITH_SIDE.fullmatch(text[:40])
    text = "-" * bool(sided[2]) + sided[1] if sided else in_full(text)
    if text.startswith("="):
        return unsaved("quantity")
    grouping = {".": r"(?<=\d),(?=\d{3}(?!\d))", ",": r"(?<=\d)\.(?=\d{3}(?!\d))"}.get(mark)
    found = _WHOLE.fullmatch(re.sub(grouping, "", text) if grouping else text)
    if not found or (found["sign"] and found["after"]):
        return f'The quantity "{text[:40]}" is not a whole number.' if text else "No quantity."
    if mark == "," and "," in found["digits"]:
        return f'The quantity "{text}" is not a whole number.'
    digits = re.sub(r"\D", "", found["digits"])
    if not mark and len(found["zeros"] or "") == 4 and len(digits) < 4 and int(digits):
        return f'The quantity "{text}" could be {digits} or {digits}000. {WHICH_MARK}'
    return -int(digits) if found["open"] or "-" in text else int(digits)


def unsaved(what: str) -> str:
    return (
        f"The {what} is a formula with no saved value. Open the file in a spreadsheet and save it."
    )


def sign_of(side: str, flags_short: bool = False) -> int | None:
    """1 for long and -1 for short. A holding period is neither, nor is a trade that closes."""
    side = _WRITTEN.sub("short", unicodedata.normalize("NFKC", side).strip())
    words = re.findall(r"[^\W_]+|^[+-]$", side.lower())
    if not words or {"close", "cover", "term"} & {*words}:
        return None
    return (_SIDES | _FLAGS if flags_short else _SIDES).get(words[0])


def right_in(cell: str) -> str | None:
    """C or P, also from such as "Short Put"."""
    *before, last = _WRITTEN.sub("short", cell.strip()).upper().split() or [""]
    return RIGHTS.get(last) if before in ([], ["LONG"], ["SHORT"]) else None


def looks_like_option(cell: str) -> bool:
    """Whether a cell that is no contract is too near one to be passed over in silence."""
    text = _TIME.sub("", cell[:300].upper()).strip()
    words = text.split()
    if _LETTER_FOR_MONTH.fullmatch(text):
        return True
    # A bond has a date and may be callable, but it has a rate too.
    if len(words) > 14 or "%" in text or IDENTIFIER.fullmatch(text) or TOTAL.match(text):
        return False
    brief = len(words) <= 4 and bool(re.match(r"\W?[A-Z.]{1,6}(?![A-Z])", text))
    if _RIGHT.search(text):
        return bool(_WHEN.search(text) or (brief and re.search(r"\d", text)))
    if _CODE.fullmatch(text):
        return len(re.findall(r"\d", text)) > 7
    rests = (text[:start] + text[end:] for start, end, days in dates_in(text) if days)
    return brief and any(
        re.fullmatch(r"[A-Z.]+\d? +\$?\d[\d.]* *[A-Z]{0,2}", rest) for rest in rests
    )


def is_futures_option(cells: list[str], under_future: bool = False) -> bool:
    """Whether a row has a call or a put, and it or its heading says that this is on a future."""
    row = "\0".join(["", *cells, ""]).upper()
    # Looking for a few letters first spares most rows the patterns.
    by_symbol = "/" in row and _FUTURES_SYMBOL.search(row)
    by_class = ("FUT" in row or "FOP" in row) and any(
        _SAYS_FUTURES_OPTION.fullmatch(cell.strip().upper()) for cell in cells
    )
    if not (under_future or by_symbol or by_class):
        return False
    return any(map(right_in, cells)) or bool(_RIGHT.search(row))


def is_negative(cell: str) -> bool:
    cell = narrow(cell)
    return bool(re.search(r"[-−–(]|\d ?[Ss]", cell) and re.search("[1-9]", cell))

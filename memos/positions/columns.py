"""Finding the symbols and quantities in a table of positions, as people save them."""

import re
from collections import Counter
from dataclasses import dataclass

from adjustments.describe import listed
from adjustments.osi import split_contract
from memos.reading.result import Refused

# The likeliest first.
_SYMBOL = (
    *("osi", "osisymbol", "occsymbol", "optionsymbol", "contractsymbol", "symbol", "contract"),
    *("option", "instrument", "security", "securityid", "ticker"),
)
_QUANTITY = (
    *("quantity", "qty", "netquantity", "netqty", "netposition", "position", "pos", "positionqty"),
    *("contracts", "numberofcontracts", "ofcontracts", "noofcontracts", "lots", "units", "size"),
    *("net", "held", "holding", "anzahl", "menge", "cantidad", "quantit", "aantal"),
)
_WHOLE = re.compile(
    r"(?P<open>\()?(?P<sign>[+-]?) ?(?P<digits>\d{1,9}|[1-9]\d{0,2}(?:[, ']\d{3}){1,2})"
    r"(?P<zeros>[.,]0+)?(?(open)\)|(?P<after>-?))",
    re.ASCII,
)
_LOOKALIKES = str.maketrans("−–’", "--'")


@dataclass(frozen=True)
class Columns:
    """`first` is the index of the first row after the header."""

    names: list[str]
    symbol: int
    quantity: int
    first: int


def parse_quantity(text: str) -> int | str:
    """The number of contracts, negative for a short position, or else what is wrong with it."""
    text = " ".join(text.translate(_LOOKALIKES).split())
    found = _WHOLE.fullmatch(text)
    if not found or (found["sign"] and found["after"]):
        return f'The quantity "{text[:40]}" is not a whole number.' if text else "No quantity."
    digits = re.sub(r"\D", "", found["digits"])
    if len(found["zeros"] or "") == 4 and len(digits) < 4 and int(digits):
        return f'The quantity "{text}" could be {digits} or {digits}000. Write it without a point.'
    return -int(digits) if found["open"] or "-" in text else int(digits)


def find_columns(rows: list[list[str]]) -> Columns:
    """From a table's first rows. Symbols are known by their shape, and quantities by their name."""
    hits = [[at for at, cell in enumerate(row) if split_contract(cell)] for row in rows]
    first_hit = next((index for index, found in enumerate(hits) if found), len(rows))
    holding = Counter(at for found in hits for at in found)
    above = [index for index in range(first_hit) if sum(map(bool, map(str.strip, rows[index]))) > 1]
    for index in reversed(above):
        names = rows[index]
        if (quantity := _named(names, _QUANTITY, {*range(len(names))} - {*holding})) is not None:
            candidates = {*holding} or {*range(len(names))} - {quantity}
            symbol = (
                next(iter(holding)) if len(holding) == 1 else _named(names, _SYMBOL, candidates)
            )
            if symbol is not None and symbol < len(names):
                return Columns([name.strip() for name in names], symbol, quantity, index + 1)
    if not holding:
        raise Refused(
            "no_columns",
            "No contract symbols were found. The file needs a column of them, like "
            "GE270115C00340000, and a column named Quantity.",
        )
    filled = {at for row in rows[first_hit:] for at, cell in enumerate(row) if cell.strip()}
    if len(holding) == 1 and filled == {0, 1} and not any(_is_heading(rows[at]) for at in above):
        symbol = next(iter(holding))
        names = ["quantity", "symbol"] if symbol else ["symbol", "quantity"]
        return Columns(names, symbol, 1 - symbol, above[0] if above else first_hit)
    seen = listed(f'"{name.strip()[:40]}"' for name in rows[above[-1]][:20]) if above else "unnamed"
    raise Refused(
        "no_columns",
        f"Which columns to read is unclear: they are {seen}. Name one Symbol and one Quantity.",
    )


def _is_heading(row: list[str]) -> bool:
    return all(isinstance(parse_quantity(cell), str) for cell in row)


def _named(names: list[str], wanted: tuple[str, ...], among: set[int]) -> int | None:
    # "Qty (Quantity)" goes by its first part.
    keys = [re.sub(r"\(.*|[^a-z]", "", name.lower()) for name in names]
    for name in wanted:
        found = [at for at, key in enumerate(keys) if key == name and at in among]
        if len(found) > 1:
            raise Refused(
                "no_columns", f'Two columns are named "{names[found[0]][:40]}". Rename one.'
            )
        if found:
            return found[0]
    return None

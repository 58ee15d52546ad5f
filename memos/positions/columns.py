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
_SHORT = ("shortquantity", "shortqty", "quantityshort", "qtyshort", "shortposition")
_SIDE = ("side", "longshort", "ls", "direction", "buysell", "bs", "positiontype")
_SIGNS = {
    **dict.fromkeys(["long", "l", "buy", "b", "bought"], 1),
    **dict.fromkeys(["short", "s", "sell", "sold", "written"], -1),
}
_WHOLE = re.compile(
    r"(?P<open>\()?(?P<sign>[+-]?) ?(?P<digits>\d{1,9}|[1-9]\d{0,2}(?:[, ']\d{3}){1,2})"
    r"(?P<zeros>[.,]0+)?(?(open)\)|(?P<after>-?))",
    re.ASCII,
)
_LOOKALIKES = str.maketrans("−–’", "--'")


@dataclass(frozen=True)
class Columns:
    """`first` is the index of the first row after the header.

    `short` holds short contracts apart from the long ones, and `side` says which a row's are.
    """

    names: list[str]
    symbol: int
    quantity: int
    first: int
    short: int | None = None
    side: int | None = None

    def signed(self, quantity: int | str, cells: list[str]) -> int | str:
        """A row's `quantity` with its side and its short contracts, or else what is wrong."""
        if self.short is not None and cells[self.short].strip():
            long = quantity if cells[self.quantity].strip() else 0
            short = parse_quantity(cells[self.short])
            if isinstance(long, str) or isinstance(short, str):
                return long if isinstance(long, str) else short
            if long and short:
                return f"It has both {long} and {abs(short)} short. Give each a row."
            quantity = long or -abs(short)
        if self.side is None or isinstance(quantity, str):
            return quantity
        side = cells[self.side].strip()
        if (sign := _SIGNS.get(side.lower())) is None:
            return quantity if quantity <= 0 else f'The side "{side[:40]}" is not long or short.'
        if sign > 0 > quantity:
            return f'The side is "{side}", but the quantity is {quantity}.'
        return sign * abs(quantity)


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
                others = {*range(len(names))} - {symbol, quantity}
                short, side = _named(names, (*_SHORT, "short"), others), _side(rows, index, others)
                names = [name.strip() for name in names]
                return Columns(names, symbol, quantity, index + 1, short, side)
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


def _side(rows: list[list[str]], header: int, among: set[int]) -> int | None:
    """Some brokers give this name to the column of calls and puts, so its words must fit too."""
    at = _named(rows[header], _SIDE, among)
    said = {row[at].strip().lower() for row in rows[header + 1 :] if at is not None and row[at:]}
    return at if said & _SIGNS.keys() else None


def is_header(cells: list[str]) -> bool:
    """Whether a row names a column of symbols and one of quantities."""
    keys = {*map(_key, cells)}
    return bool(keys.intersection(_SYMBOL) and keys.intersection(_QUANTITY))


def _key(name: str) -> str:
    # "Qty (Quantity)" goes by its first part.
    return re.sub(r"\(.*|[^a-z]", "", name.lower())


def _is_heading(row: list[str]) -> bool:
    return all(isinstance(parse_quantity(cell), str) for cell in row)


def _named(names: list[str], wanted: tuple[str, ...], among: set[int]) -> int | None:
    keys = [*map(_key, names)]
    for name in wanted:
        found = [at for at, key in enumerate(keys) if key == name and at in among]
        if len(found) > 1:
            raise Refused(
                "no_columns", f'Two columns are named "{names[found[0]][:40]}". Rename one.'
            )
        if found:
            return found[0]
    return None

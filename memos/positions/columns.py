"""The columns of one table that a conversion reads."""

from dataclasses import dataclass

from memos.positions.cells import parse_quantity as parse_quantity
from memos.positions.names import Role
from memos.reading.result import UnreadableFile

# What a member may choose, and what each is called.
CHOICES: dict[str, str] = {
    "symbol": "Contract",
    "quantity": "Quantity",
    "side": "Long or short",
    "short": "Short quantity",
    "root": "Root",
    "expiry": "Expiry",
    "right": "Call or put",
    "strike": "Strike",
}
SPREAD: tuple[Role, ...] = ("expiry", "right", "strike")


class Unclear(UnreadableFile):
    """The member must choose among `names`."""

    def __init__(self, message: str, names: list[str], role: str) -> None:
        super().__init__("no_columns", message)
        self.names, self.role = names, role


@dataclass(frozen=True)
class Columns:
    """`first` is the index of the first row after the header.

    `symbol` is the first of `contracts`, the columns that hold one in a cell, or else the root's.
    `short` holds short contracts apart from those in `quantity`, and `side` says which a row's are.
    `spread` has the columns of the expiry, right and strike: the first may take three, and the
    last two. `sided` is whether `side` is in use. `value` is the market value, where the
    quantities may lack their signs. `status` may say that a position was closed. `signed` is
    whether any quantity has a minus sign.
    """

    names: list[str]
    symbol: int
    quantity: int
    first: int
    short: int | None = None
    side: int | None = None
    contracts: tuple[int, ...] = ()
    root: int | None = None
    spread: tuple[tuple[int, ...], ...] = ()
    multiplier: int | None = None
    sided: bool = False
    value: int | None = None
    status: tuple[int, ...] = ()
    signed: bool = False

    def label(self, at: int) -> str:
        return (self.names[at].strip() if at < len(self.names) else "") or f"column {at + 1}"

    @property
    def roles(self) -> dict[str, str]:
        """The name of each column that is read, by its key in `CHOICES`."""
        places: dict[str, tuple[int | None, ...]] = {"symbol": (self.symbol,)}
        if not self.contracts:
            places = {"root": (self.root,), **dict(zip(SPREAD, self.spread, strict=True))}
        places |= {"quantity": (self.quantity,), "short": (self.short,), "side": (self.side,)}
        labels = {
            role: [self.label(at) for at in each if at is not None] for role, each in places.items()
        }
        return {role: ", ".join(each) for role, each in labels.items() if each}

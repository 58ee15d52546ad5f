"""A file that this site wrote, given to it again.

Such a file has each position twice: as it first was, and as it was converted. The date that the
member gives says which of the two is meant.
"""

import datetime as dt
from collections.abc import Collection, Mapping
from itertools import islice

from adjustments.flex_routes import symbols_on_the_way
from adjustments.osi import parse_contract
from adjustments.spelling.parts import parts_of
from memos.positions.cells import TOTAL, is_blank, is_figure, is_futures_option
from memos.positions.columns import Unclear
from memos.positions.conversion import ADDED, Conversion
from memos.positions.names import other_than_holdings
from memos.positions.rows import Read
from memos.reading.result import UnreadableFile
from memos.reading.tables import Table

_HEADER_WITHIN = 20
_FAR_AHEAD = dt.date(2100, 1, 1)
_FROM_BEFORE = "From the earlier conversion: "
_NOT_CONVERTED = "It has no new_symbol, unlike the other rows. Give it one, or use the first file."


class EarlierResult:
    """A result's header. `starts` has the column of each `new_symbol`: one for each conversion."""

    def __init__(self, names: list[str], starts: list[int]) -> None:
        self.names, self._first, self._last = names, starts[0], starts[-1]
        self._title = self._lists = ""

    @classmethod
    def found_in(cls, table: Table) -> "EarlierResult | None":
        for names in islice(table, _HEADER_WITHIN):
            keys = [name.strip().lower() for name in names]
            if starts := [at for at in range(len(keys)) if keys[at : at + len(ADDED)] == ADDED]:
                return cls(names, starts)
        return None

    @property
    def added_columns(self) -> Collection[int]:
        return range(self._first, len(self.names))

    @property
    def all_but_new_columns(self) -> Collection[int]:
        return {*range(len(self.names))} - {self._last, self._last + 1}

    def new_symbols_are_meant(
        self, table: Table, start: dt.date, end: dt.date, choice: Mapping[str, str]
    ) -> bool:
        """Whether the member chose them, or else `start` is not the date of the first symbols."""
        if any(map(str.strip, choice.values())):
            return choice.get("symbol", "").strip().lower() in (ADDED[0], str(self._last + 1))
        ends = [_FAR_AHEAD, end] if end < start else [_FAR_AHEAD]
        try:
            trials = (Conversion(table, start, each, ignored=self.added_columns) for each in ends)
            return not any(map(self._is_repeated_by, trials))
        except UnreadableFile:
            return True

    def _is_repeated_by(self, trial: Conversion) -> bool:
        """Whether, in a conversion of the first symbols, any meets its memos and its new symbol."""
        for batch in trial.batches():
            for cells, read, fate in zip(batch.rows, batch.read, batch.fates, strict=True):
                if not (fate and isinstance(read, tuple) and self.memos_in(cells) & {*fate.memos}):
                    continue
                first, new = parse_contract("".join(read[0])), parse_contract(cells[self._last])
                # A fate always runs forwards, from the contract of the earlier date.
                oldest = first if trial.start < trial.end else parse_contract(cells[trial.width])
                if oldest and new in {*symbols_on_the_way(oldest, fate)} - {first}:
                    return True
        return False

    def memos_in(self, cells: list[str]) -> set[str]:
        return {*cells[self._last + ADDED.index("memos")].split()}

    def cost_column(self, name: str) -> int:
        """A column that goes with the new symbols: the one that is named, or else `new_cost`."""
        later = {each.strip().lower(): at for at, each in enumerate(self.names) if at > self._last}
        at = later.get(name.strip().lower(), later.get("new_cost"))
        if at is None:
            message = (
                "The file is an earlier result with no new_cost, so its costs are from before its "
                "memos. Convert the first file, or name no cost column."
            )
            raise Unclear(message, self.names, "cost")
        return at

    def amended(self, cells: list[str], read: Read) -> Read:
        """What a row's new symbol and quantity hold, with its earlier problem or caution."""
        problem, caution, *_ = [*cells[self._last + ADDED.index("problem") :], ""]
        if isinstance(read, tuple):
            return read[0], read[1], _from_before(caution)
        return read or _from_before(problem) or self._added_since(cells[: self._first])

    def _added_since(self, cells: list[str]) -> str | None:
        """A problem for a contract that was not converted, unless its table was passed over."""
        filled = [cell for cell in cells if not is_blank(cell)]
        if any(parts.root for cell in filled if len(cell) > 7 for parts in parts_of(cell)):
            passed = self._lists or is_futures_option(filled) or any(map(TOTAL.match, filled))
            return None if passed else _NOT_CONVERTED
        if len(filled) > 1 and not any(map(is_figure, filled)):
            self._lists = other_than_holdings(self._title, filled)
        if filled:
            self._title = filled[0] if len(filled) == 1 else ""
        return None


def _from_before(message: str) -> str:
    return message.strip() and f"{_FROM_BEFORE}{message.strip().removeprefix(_FROM_BEFORE)}"

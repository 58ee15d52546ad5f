"""The positions in a file that this site wrote, to be converted again."""

from adjustments.osi import STANDARD
from memos.positions.rows import Read, Reader

_FROM_BEFORE = "From the earlier conversion: "


class ResultReader(Reader):
    """Reads what an earlier conversion added to each row, with its problem or its caution."""

    def read(self, rows: list[list[str]]) -> list[Read]:
        return [*map(self._added_to, rows)]

    def _added_to(self, cells: list[str]) -> Read:
        added = [*(cell.strip() for cell in cells[self.columns.symbol :]), ""]
        symbol, quantity, _, problem, caution = added[:5]
        if not symbol:
            return _from_before(problem) or None
        if not (standard := STANDARD.fullmatch(symbol.upper())):
            return f'"{symbol[:60]}" is not a standard symbol.'
        count = self._count(quantity)
        return (
            count if isinstance(count, str) else (standard.groups(), count, _from_before(caution))
        )


def _from_before(message: str) -> str:
    return message and f"{_FROM_BEFORE}{message.removeprefix(_FROM_BEFORE)}"

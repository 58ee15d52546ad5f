"""CSV that a spreadsheet opens as text and numbers, never as formulas."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

_STARTS = frozenset("=+-@\t\r\n ＝＋－＠")
_HARMLESS = re.compile(r" *(?:[+-]\$?[\d.,]*%?\Z|[^\s=+\-@＝＋－＠]|\Z)")
_A_PIECE = 500


def defused(cell: str) -> str:
    return cell if _HARMLESS.match(cell) else f"'{cell}"


def csv_pieces(rows: Iterable[Iterable[str]]) -> Iterator[str]:
    rows = iter(rows)
    while batch := [*islice(rows, _A_PIECE)]:
        text = io.StringIO()
        csv.writer(text).writerows(
            [
                [defused(cell) if cell and cell[0] in _STARTS else cell for cell in row]
                for row in batch
            ]
        )
        yield text.getvalue()

"""CSV that a spreadsheet opens as text and numbers, never as formulas."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

# Between NULs, so that many cells can be searched at once. A signed number is no formula.
_FORMULA = re.compile(r"\0(?:[\t\r\n]|\s*+(?:[=@＝＋－＠]|[+-](?!\$?[\d.,]*+%?\0)))")
_A_PIECE = 500


def _has_formula(cells: Iterable[str]) -> bool:
    return bool(_FORMULA.search("\0" + "\0".join(cells) + "\0"))


def csv_pieces(rows: Iterable[Sequence[str]]) -> Iterator[str]:
    rows = iter(rows)
    while batch := [*islice(rows, _A_PIECE)]:
        if _has_formula(chain.from_iterable(batch)):
            batch = [
                [f"'{cell}" if _has_formula([cell]) else cell for cell in row] for row in batch
            ]
        text = io.StringIO()
        csv.writer(text).writerows(batch)
        yield text.getvalue()

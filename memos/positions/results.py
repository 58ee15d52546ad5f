"""Converted positions as JSON, and as a finished file."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain
from tempfile import SpooledTemporaryFile
from typing import IO

from django.http import FileResponse

from adjustments.money import plain, trimmed
from adjustments.osi import parse_strike
from adjustments.positions import Fate
from adjustments.serial import Json
from memos.positions.conversion import Conversion, Result
from memos.positions.understood import understood_json
from memos.reading.result import UnreadableFile
from memos.reading.sizes import MEGABYTE
from memos.spreadsheet import write_workbook
from memos.store.records.documents import dumps

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# A cell costs some thirty times as much to write as in CSV.
MAX_WORKBOOK_CELLS = 500_000


def position_json(
    conversion: Conversion,
    number: int,
    cells: list[str],
    caution: str = "",
    fate: Fate | None = None,
) -> Json:
    *given, symbol, quantity, memos, problem = cells
    strike = parse_strike(symbol[-8:]) if symbol else None
    columns = conversion.section_of(number).columns or conversion.columns
    places = (columns.symbol, *(() if columns.contracts else chain(*columns.spread)))
    counts = [given[columns.quantity]]
    if columns.side is not None:
        counts.append(given[columns.side])
    if columns.short is not None and given[columns.short].strip():
        counts.append(f"{given[columns.short]} short")
    return {
        "row": number,
        "symbol": " ".join(given[at] for at in places),
        "quantity": counts[0],
        "held": ", ".join(filter(str.strip, counts)),
        "new_symbol": symbol or None,
        "new_strike": strike and plain(trimmed(strike, 2)),
        "new_quantity": int(quantity) if quantity else None,
        "memos": memos.split(),
        "reason": (fate and _reason(fate)) or None,
        "problem": problem or None,
        "caution": caution or None,
        "cells": given,
    }


def result_json(conversion: Conversion, result: Result) -> Json:
    *cells, caution = result.cells
    return position_json(conversion, result.number, cells, caution, result.fate) | result.figures


@lru_cache(1000)
def _reason(fate: Fate) -> str:
    return fate.reason


def json_pieces(conversion: Conversion) -> Iterator[str]:
    yield f'{{"columns":{dumps(conversion.names)},"results":['
    filled = (each for each in conversion.results() if "".join(each.cells).strip())
    for index, result in enumerate(filled):
        yield ("," if index else "") + dumps(result_json(conversion, result))
    counts = {name: getattr(conversion, name) for name in ("changed", "problems", "cautions")}
    yield f"],{dumps(counts | {'understood': understood_json(conversion)})[1:]}"


def finished(pieces: Iterable[str]) -> IO[bytes]:
    """All of it or an error, so that a file refused halfway never looks like a short one.

    A long result waits in a file with no name, which is gone once it is closed.
    """
    file = SpooledTemporaryFile(4 * MEGABYTE)  # noqa: SIM115
    try:
        for piece in pieces:
            file.write(piece.encode(errors="replace"))
    except BaseException:
        file.close()
        raise
    file.seek(0)
    return file


def csv_response(pieces: Iterable[str], filename: str = "positions.csv") -> FileResponse:
    return FileResponse(
        finished(pieces),
        as_attachment=True,
        filename=filename,
        content_type="text/csv; charset=utf-8",
        headers={"Cache-Control": "no-store"},
    )


def workbook_of(conversion: Conversion) -> IO[bytes]:
    if conversion.survey.length * conversion.width > MAX_WORKBOOK_CELLS:
        limit = f"{MAX_WORKBOOK_CELLS:,} cells"
        raise UnreadableFile("too_large", f"A workbook is written for up to {limit}. Take the CSV.")
    file = SpooledTemporaryFile(4 * MEGABYTE)  # noqa: SIM115
    write_workbook(conversion.lines(), file, "Positions")
    file.seek(0)
    return file


def xlsx_response(conversion: Conversion) -> FileResponse:
    return FileResponse(
        workbook_of(conversion),
        as_attachment=True,
        filename="positions.xlsx",
        content_type=XLSX,
        headers={"Cache-Control": "no-store"},
    )

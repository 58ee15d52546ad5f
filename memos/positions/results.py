"""Converted positions as JSON, and as a finished file."""

from collections.abc import Iterable, Iterator
from tempfile import SpooledTemporaryFile
from typing import IO

from django.http import FileResponse

from adjustments.money import plain, trimmed
from adjustments.osi import parse_strike
from adjustments.serial import Json
from memos.positions.conversion import Conversion
from memos.reading.sizes import MEGABYTE
from memos.store.documents import dumps


def position_json(conversion: Conversion, number: int, cells: list[str], caution: str = "") -> Json:
    *given, symbol, quantity, memos, problem = cells
    strike = parse_strike(symbol[-8:]) if symbol else None
    return {
        "row": number,
        "symbol": given[conversion.columns.symbol],
        "quantity": given[conversion.columns.quantity],
        "new_symbol": symbol or None,
        "new_strike": strike and plain(trimmed(strike, 2)),
        "new_quantity": int(quantity) if quantity else None,
        "memos": memos.split(),
        "problem": problem or None,
        "caution": caution or None,
        "cells": given,
    }


def json_pieces(conversion: Conversion) -> Iterator[str]:
    yield f'{{"columns":{dumps(conversion.columns.names)},"results":['
    for index, (number, (*cells, caution)) in enumerate(conversion.rows()):
        yield ("," if index else "") + dumps(position_json(conversion, number, cells, caution))
    counts = {name: getattr(conversion, name) for name in ("changed", "problems", "cautions")}
    yield f"],{dumps(counts)[1:]}"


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


def csv_response(pieces: Iterable[str]) -> FileResponse:
    return FileResponse(
        finished(pieces),
        as_attachment=True,
        filename="positions.csv",
        content_type="text/csv; charset=utf-8",
        headers={"Cache-Control": "no-store"},
    )

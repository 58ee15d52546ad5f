"""A file's exercises with their movements, as values, JSON or CSV."""

import datetime as dt
from collections.abc import Iterator
from itertools import chain, islice
from typing import IO, NamedTuple

from adjustments.flex_routes import MovedSeries
from adjustments.history.cautions import in_words
from adjustments.money import plain
from adjustments.serial import Json
from adjustments.series_moves import SeriesMove
from adjustments.settlement.exercises import (
    Delivery,
    Exercise,
    delivery_after,
    delivery_of,
    settled_by,
    signed_count,
)
from adjustments.settlement.movements import Movement
from adjustments.settlement.statement import exercise_json
from adjustments.symbols import base_root
from memos.exercises.reading import Entry, ExerciseFile, Row
from memos.spreadsheet import csv_line
from memos.store.history.timelines import Timelines
from memos.store.records.documents import dumps

MOVEMENT_COLUMNS = (
    *("kind", "ticker", "amount", "via", "settles_on", "delayed"),
    *("released_on", "memo", "allocation"),
)
_BATCH_SIZE = 2000
_MAX_CACHED = 20_000


class _Planned(NamedTuple):
    """A delivery, and the CSV of each of its movements, in three parts.

    The amount goes between the first two, and any allocation between the last two.
    """

    delivery: Delivery
    parts: list[tuple[str, str, str]]


class Settlement:
    """Read it once, in any one form. It then has its `count` of rows, and of `problems`."""

    def __init__(self, data: bytes | IO[bytes], read_as: str = "") -> None:
        self._file = ExerciseFile(data, read_as)
        self.names = self._file.names
        self.count = self.problems = 0
        self._forget()

    def _forget(self) -> None:
        self._plans: dict[tuple[str | SeriesMove, dt.date], _Planned] = {}
        self._timelines = Timelines()
        self._moved = MovedSeries(self._timelines)

    @property
    def unclear(self) -> bool:
        """Whether some date had two readings."""
        return self._file.unclear

    def exercises(self) -> Iterator[tuple[Row, Exercise | str]]:
        """Each row with its exercise, or with the reason that it cannot be read."""
        for row in chain.from_iterable(self._batches()):
            entry = row.entry
            done = entry if isinstance(entry, str) else settled_by(self._plan(entry)[0], *entry)
            self.problems += isinstance(done, str) or bool(done.problem)
            yield row, done

    def json(self) -> Iterator[str]:
        yield f'{{"columns":{dumps(self.names)},"results":['
        for at, (row, done) in enumerate(self.exercises()):
            yield ("," if at else "") + dumps(_result_json(row, done))
        yield f'],"problems":{self.problems}}}'

    def csv(self) -> Iterator[str]:
        yield csv_line([*self.names, *MOVEMENT_COLUMNS, "problem", "caution"]) + "\r\n"
        for batch in self._batches():
            yield "".join(line for row in batch for line in self._lines(row))

    def _lines(self, row: Row) -> list[str]:
        """A line for each movement, or one for the row's problem."""
        if isinstance(row.entry, str):
            return [self._failed(row, row.entry)]
        contract, side, quantity, _ = row.entry
        delivery, parts = self._plan(row.entry)
        if problem := delivery.problem_with(contract):
            return [self._failed(row, problem, in_words(delivery.cautions))]
        given, count = csv_line(row.cells), signed_count(contract, side, quantity)
        amounts = delivery.amounts(contract.strike, count)
        allocations = [""] * len(amounts)
        if shares := delivery.allocation(contract.strike, count):
            cell = dumps({ticker: plain(part) for ticker, part in shares})
            allocations[delivery.strike_at] = csv_line([cell])
        return [
            f"{given},{first},{'' if amount is None else plain(amount)},{middle},{split},{last}"
            for (first, middle, last), amount, split in zip(
                parts, amounts, allocations, strict=True
            )
        ]

    def _failed(self, row: Row, problem: str, caution: str = "") -> str:
        self.problems += 1
        return csv_line([*row.cells, *[""] * len(MOVEMENT_COLUMNS), problem, caution]) + "\r\n"

    def _batches(self) -> Iterator[list[Row]]:
        """The file's rows, with the history of each batch's roots fetched together."""
        rows, size = iter(self._file), self._file.table.batch_size(_BATCH_SIZE)
        while batch := [*islice(rows, size)]:
            if len(self._plans) > _MAX_CACHED:
                self._forget()
            roots = {row.entry.contract.root for row in batch if isinstance(row.entry, Entry)}
            self._timelines.load([*roots, *map(base_root, roots)])
            self.count += len(batch)
            yield batch

    def _plan(self, entry: Entry) -> _Planned:
        move = self._moved.gone(entry.contract, entry.day)
        key = move or entry.contract.root, entry.day
        if key not in self._plans:
            if move:
                delivery = delivery_after(self._timelines, move, entry.day)
            else:
                delivery = delivery_of(self._timelines, entry.contract.root, entry.day)
            caution = in_words(delivery.cautions)
            parts = [_parts(each, caution) for each in delivery.movements]
            self._plans[key] = _Planned(delivery, parts)
        return self._plans[key]


def _parts(movement: Movement, caution: str) -> tuple[str, str, str]:
    """The cells before the amount, those from there to the allocation, and the rest."""
    settles_on, released_on = str(movement.settles_on or ""), str(movement.released_on or "")
    delayed = "true" if movement.delayed else "false"
    return (
        csv_line([movement.kind, movement.ticker or movement.name or ""]),
        csv_line([movement.via, settles_on, delayed, released_on, movement.memo or ""]),
        csv_line(["", caution]) + "\r\n",
    )


def _result_json(row: Row, done: Exercise | str) -> Json:
    exercise = None if isinstance(done, str) else exercise_json(done)
    problem = done if isinstance(done, str) else done.problem
    return {"row": row.number, "cells": row.cells, "problem": problem or None, "exercise": exercise}

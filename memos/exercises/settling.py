"""A file's exercises with their movements, as values, JSON or CSV."""

import datetime as dt
from collections.abc import Iterator
from itertools import islice
from typing import IO, NamedTuple

from adjustments.history.cautions import in_words
from adjustments.money import plain
from adjustments.serial import Json, scalar
from adjustments.settlement.exercises import (
    Delivery,
    Exercise,
    Movement,
    delivery_of,
    settled_by,
    signed_count,
)
from adjustments.settlement.statement import exercise_json
from adjustments.symbols import base_root
from memos.exercises.reading import Entry, ExerciseFile, Row
from memos.spreadsheet import guarded, guarded_csv_pieces
from memos.store.history.timelines import Timelines
from memos.store.records.documents import dumps

MOVEMENT_COLUMNS = (
    *("kind", "ticker", "amount", "via", "settles_on", "delayed"),
    *("released_on", "memo", "allocation"),
)
_AMOUNT, _ALLOCATION = map(MOVEMENT_COLUMNS.index, ("amount", "allocation"))
_BATCH_SIZE = 2000
_MAX_CACHED = 20_000


class _Planned(NamedTuple):
    """A delivery, with each movement's cells as far as they are the same for every contract."""

    delivery: Delivery
    cells: list[list[str]]


class Settlement:
    """Read it once, in any one form. It then has its `count` of rows, and of `problems`."""

    def __init__(self, data: bytes | IO[bytes], read_as: str = "") -> None:
        self._file = ExerciseFile(data, read_as)
        self.names = self._file.names
        self.count = self.problems = 0
        self._plans: dict[tuple[str, dt.date], _Planned] = {}
        self._timelines = Timelines()

    @property
    def unclear(self) -> bool:
        """Whether some date had two readings."""
        return self._file.unclear

    def exercises(self) -> Iterator[tuple[Row, Exercise | str]]:
        """Each row with its exercise, or with the reason that it cannot be read."""
        for row in self._rows():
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
        return guarded_csv_pieces(self._lines())

    def _lines(self) -> Iterator[list[str]]:
        """A line for each movement, or one for the row's problem."""
        yield [*guarded(self.names), *MOVEMENT_COLUMNS, "problem", "caution"]
        for _, cells, entry in self._rows():
            given = guarded(cells)
            if isinstance(entry, str):
                yield given + self._failed(entry)
                continue
            contract, side, quantity, _ = entry
            delivery, templates = self._plan(entry)
            if problem := delivery.problem_with(contract):
                yield given + self._failed(problem, in_words(delivery.cautions))
                continue
            count, first = signed_count(contract, side, quantity), len(given)
            for at, amount in enumerate(delivery.amounts(contract.strike, count)):
                line = given + templates[at]
                if amount is not None:
                    line[first + _AMOUNT] = plain(amount)
                if delivery.allocations and delivery.movements[at].kind == "strike":
                    parts = delivery.allocation(contract.strike, count)
                    line[first + _ALLOCATION] = dumps({key: plain(part) for key, part in parts})
                yield line

    def _failed(self, problem: str, caution: str = "") -> list[str]:
        self.problems += 1
        return [*[""] * len(MOVEMENT_COLUMNS), *guarded([problem, caution])]

    def _rows(self) -> Iterator[Row]:
        """The file's rows, with the history of each batch's roots fetched together."""
        rows = iter(self._file)
        while batch := [*islice(rows, _BATCH_SIZE)]:
            if len(self._plans) > _MAX_CACHED:
                self._plans, self._timelines = {}, Timelines()
            roots = {row.entry.contract.root for row in batch if isinstance(row.entry, Entry)}
            self._timelines.load([*roots, *map(base_root, roots)])
            self.count += len(batch)
            yield from batch

    def _plan(self, entry: Entry) -> _Planned:
        key = entry.contract.root, entry.day
        if key not in self._plans:
            delivery = delivery_of(self._timelines, *key)
            caution = in_words(delivery.cautions)
            cells = [guarded([*_cells(each), "", caution]) for each in delivery.movements]
            self._plans[key] = _Planned(delivery, cells)
        return self._plans[key]


def _cells(movement: Movement) -> list[str]:
    """Its `MOVEMENT_COLUMNS`, with the amount and allocation left blank."""
    shown = movement._replace(amount=None, ticker=movement.ticker or movement.name)
    values = {name: scalar(getattr(shown, name)) or "" for name in MOVEMENT_COLUMNS}
    return [*(values | {"delayed": dumps(movement.delayed)}).values()]


def _result_json(row: Row, done: Exercise | str) -> Json:
    exercise = None if isinstance(done, str) else exercise_json(done)
    problem = done if isinstance(done, str) else done.problem
    return {"row": row.number, "cells": row.cells, "problem": problem or None, "exercise": exercise}

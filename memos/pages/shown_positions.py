"""Which of a book's rows its page shows."""

import datetime as dt
from collections import Counter, defaultdict

from adjustments.osi import parse_contract
from adjustments.serial import Json
from memos.books.book import Book
from memos.books.upcoming import upcoming_for
from memos.positions.conversion import Result
from memos.positions.results import result_json

MAX_ROWS_SHOWN = 200


class ShownPositions:
    """The first `rows` of each kind, so that a long file's problems are not lost behind the rest.

    `totals` counts all of each kind. `upcoming` has the events that lie ahead, by root.
    """

    def __init__(self, book: Book) -> None:
        self.rows: dict[str, list[Json]] = defaultdict(list)
        self.totals: Counter[str] = Counter()
        self._book = book
        self._last_expiries: dict[str, dt.date] = {}
        for result in book.results():
            self._take(result)
        self.upcoming = upcoming_for(self._last_expiries, book.end)

    def has_upcoming(self, row: Json) -> bool:
        """Whether an event lies ahead of the row's contract."""
        if not (contract := parse_contract(row["new_symbol"])):
            return False
        events = self.upcoming.get(contract.root, ())
        alive = contract.expiration > self._book.end
        return alive and any(each.reaches(contract.expiration) for each in events)

    def _take(self, result: Result) -> None:
        *_, symbol, _, memos, problem, caution = result.cells
        if problem:
            self._keep("problem", result)
        elif symbol and (contract := parse_contract(symbol)):
            root, expiration, day = contract.root, contract.expiration, self._book.end
            self._keep("changed" if memos else "unchanged", result)
            if caution:
                self._keep("caution", result)
            if self._book.prices:
                self._keep("expiring" if expiration == day else "not_expiring", result)
            if expiration > self._last_expiries.get(root, day):
                self._last_expiries[root] = expiration

    def _keep(self, kind: str, result: Result) -> None:
        self.totals[kind] += 1
        if self.totals[kind] <= MAX_ROWS_SHOWN:
            self.rows[kind].append(result_json(self._book, result))

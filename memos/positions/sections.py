"""The tables in a file: where each starts, its header, and whether it lists positions."""

import re
from collections import deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import zip_longest

from adjustments.spelling.parts import parts_of
from adjustments.symbols import narrow
from memos.positions.cells import is_blank, is_figure, looks_like_option, right_in
from memos.positions.columns import SPREAD, Columns, Unclear
from memos.positions.finding import columns_of
from memos.positions.names import DATED, meaning_of, other_than_holdings
from memos.reading.result import UnreadableFile

MAX_COLUMNS = 1000
MAX_TABLES = 200
_SAMPLE_SIZE = 40
# Finds every row that could hold an option, and few others, at little cost.
MAY_HOLD_OPTION = re.compile(r"(?i)(?<![a-z])(?:[cp]|calls?|puts?)(?![a-z])|\d{6}\.u|#[a-x]\d")
_OF_CONTRACTS = {"symbol", "root", "underlying", "description", "strike"}
_OF_COUNTS = {"quantity", "long", "short"}


@dataclass(eq=False)
class Section:
    """The rows under one header, wherever it is repeated. `start` is the index of its first.

    It has `columns` if its rows are converted, or else may be `unclear`. One that `lists`
    something other than positions is passed over.
    """

    start: int
    names: list[str]
    lists: str = ""
    sample: list[list[str]] = field(default_factory=list)
    columns: Columns | None = None
    unclear: Unclear | None = None

    @property
    def has_options(self) -> bool:
        """Also where its header names most parts of a contract, and no row could be read."""
        return bool(self.sample or (self.unclear and self.unclear.role in SPREAD))

    def problem_in(self, cells: list[str]) -> str | None:
        """For a row of a table whose columns are not known."""
        likely = holds_option(cells) if self.sample else sum(map(is_figure, cells)) > 2
        if self.unclear and self.has_options and likely:
            return f"In the table of row {self.start + 1}: {self.unclear}"
        return None


class Survey:
    """One pass over the rows. `starts` maps a row's index to the section that begins there."""

    def __init__(self, rows: Iterable[list[str]], sheets: Mapping[int, str], most: int) -> None:
        self.starts: dict[int, Section] = {}
        self.headers: set[int] = set()
        self.width = self.length = 0
        self._known: dict[tuple[object, ...], Section] = {}
        self._sheets = {0: "", **sheets}
        self._title, self._after_gap = "", False
        self._maybe: deque[tuple[int, list[str], str]] = deque(maxlen=5)
        self._pass(rows, most)

    @property
    def sections(self) -> list[Section]:
        return [*dict.fromkeys(self.starts.values())]

    def _pass(self, rows: Iterable[list[str]], most: int) -> None:
        # Once a section has its sample, a number in this column shows that a row is no header.
        watched = -1
        for index, cells in enumerate(rows):
            self.length = index + 1
            if self.length > most:
                raise UnreadableFile("too_large", f"The file is over the limit of {most:,} rows.")
            self._widen(index, cells)
            if index in self._sheets:
                self._title = self._sheets[index]
                self._begin(index, [], self._title)
            elif 0 <= watched < len(cells) and cells[watched].lstrip("-").isdigit():
                continue
            watched = self._take(index, cells)

    def _widen(self, index: int, cells: list[str]) -> None:
        while len(cells) > self.width and not cells[-1].strip():
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise UnreadableFile("too_large", f"Row {index + 1} has over {MAX_COLUMNS:,} cells.")
        self.width = max(self.width, len(cells))

    def _take(self, index: int, cells: list[str]) -> int:
        cells = [*map(narrow, cells)]
        filled = [cell for cell in cells if not is_blank(cell)]
        section, after_gap = self._current, self._after_gap
        self._after_gap = len(filled) < 2
        if len(section.sample) < _SAMPLE_SIZE or self._maybe:
            if holds_option(filled):
                self._sample(cells, len(filled))
                return -1
        elif any(map(is_figure, filled)):
            return next((at for at, cell in enumerate(cells) if cell.lstrip("-").isdigit()), -1)
        if len(filled) == 1:
            self._title = filled[0] if len(filled[0]) < 80 else ""
        elif filled and not any(map(is_figure, filled)) and not holds_option(filled):
            self._heading(index, cells, after_gap)
        elif filled:
            self._title = ""
        return -1

    def _heading(self, index: int, cells: list[str], after_gap: bool) -> None:
        """Notes a row of words, which may be a header. Some tables have no quantities."""
        names = [cell.strip() for cell in cells]
        roles = {meaning.role for meaning in map(meaning_of, names) if meaning}
        # Some statements begin each row with its table's title.
        title, self._title = names[0] if names[1].lower() == "header" else self._title, ""
        stands_apart = after_gap and len(roles) > 1
        if roles & _OF_CONTRACTS and (roles & _OF_COUNTS or stands_apart):
            self._begin(index, names, title)
        elif index - 1 not in self.headers:
            self._maybe.append((index, names, title))
        elif {"long", "short"} <= roles:
            pairs = zip_longest(self._current.names, names, fillvalue="")
            self._begin(index - 1, [under or over for over, under in pairs], "")
            self.headers.add(index)

    def _sample(self, cells: list[str], filled: int) -> None:
        """A row of words that no name marks as a header is one if it spans the options below."""
        for index, names, title in reversed(self._maybe):
            if sum(map(bool, names)) >= filled or (
                not self._current.names and len(names) > 1 and len(self._maybe) == 1
            ):
                self._begin(index, names, title)
                break
        self._maybe.clear()
        if len(self._current.sample) < _SAMPLE_SIZE:
            self._current.sample.append(cells)

    def _begin(self, index: int, names: list[str], title: str) -> None:
        while names and not names[-1]:
            names.pop()
        lists = other_than_holdings(title, names)
        key = (lists, *map(str.lower, names)) if names else (index,)
        self._current = self.starts[index] = self._known.setdefault(
            key, Section(index, names, lists)
        )
        self.headers |= {index} if names else set()
        self._maybe.clear()
        if len(self._known) > MAX_TABLES:
            raise UnreadableFile("too_large", f"The file has over {MAX_TABLES} different tables.")

    def settle(self, choice: Mapping[str, str]) -> Section:
        """Finds each section's columns, and returns the main one. Refuses a file with none."""
        tables = [each for each in self.sections if each.names or each.sample]
        tables.sort(key=lambda each: (bool(each.lists), not each.sample))
        for section in tables:
            if _is_passed_over(section, tables):
                continue
            section.lists = ""
            first = section.start + bool(section.names)
            try:
                chosen = _chosen(section, choice, tables)
                section.columns = columns_of(section.names, section.sample, first, chosen)
            except Unclear as unclear:
                section.unclear = unclear
        return _main_table(tables)

    def places_of(self, role: str, name: str) -> dict[Section, int]:
        """Where each table of options has a further column. Raises `Unclear` where none has."""
        read = [each for each in self.sections if each.columns]
        tables = [each for each in read if each.has_options] or read
        places = {each: _chosen(each, {role: name}, tables) for each in tables}
        return {section: found[role] for section, found in places.items() if found}


def _is_passed_over(section: Section, tables: list[Section]) -> bool:
    """Whether it lists something other than positions, which another table does list."""
    if not section.lists:
        return False
    # Lots have a trade date too, so that alone counts only beside other options.
    firm = section.lists != DATED
    return any(each.sample or (firm and each.columns) for each in tables if not each.lists)


def _main_table(tables: list[Section]) -> Section:
    """The first whose columns are known, among those with options if any has."""
    with_options = [each for each in tables if each.has_options and not each.lists]
    for section in with_options or tables:
        if section.columns:
            return section
    if with_options and with_options[0].unclear:
        raise with_options[0].unclear
    raise UnreadableFile(
        "no_columns",
        "No contract symbols were found. The file needs a column of them, like "
        "GE270115C00340000, and a column named Quantity.",
    )


def holds_option(cells: list[str]) -> bool:
    if not MAY_HOLD_OPTION.search("\0".join(cells)):
        return False
    spread = any(right_in(cell) for cell in cells) and sum(map(is_figure, cells)) > 1
    return spread or any(
        looks_like_option(cell) or any(parts.root for parts in parts_of(cell))
        for cell in cells
        if len(cell) > 7
    )


def _chosen(section: Section, choice: Mapping[str, str], tables: list[Section]) -> dict[str, int]:
    """A name counts in each table that has it, and a number in the first table."""
    found = {}
    rows = [section.names, *section.sample]
    width = max(at for row in rows for at, cell in enumerate(row, 1) if cell.strip())
    for role, name in choice.items():
        keys = [" ".join(each.lower().split()) for each in section.names]
        key = " ".join(name.lower().split())
        if keys.count(key) == 1:
            found[role] = keys.index(key)
        elif section is not tables[0]:
            continue
        elif re.fullmatch("[0-9]{1,4}", key) and 0 < int(key) <= width:
            found[role] = int(key) - 1
        elif key in keys or not any(key in map(str.lower, each.names) for each in tables):
            count = "Two columns are" if key in keys else "No column is"
            message = f'{count} named "{name[:40]}". Give the {role} column\'s name or number.'
            raise Unclear(message, section.names or [""] * width, role)
    return found

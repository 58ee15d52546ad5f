"""The directory of listed products: a root first on each line, and its product group last."""

import csv
import re
from collections import defaultdict

from adjustments.daily_files.reported import Says
from adjustments.symbols import TICKER
from memos.reading.daily_files.result import Daily, Line, quoted

_ROOT = re.compile(r"[0-9]?[A-Z][A-Z0-9]{0,6}")
_GROUP = re.compile(r"[A-Z]{2}")
_USUAL_GROUPS = ("EU", "EF", "EL", "EB", "NC")
_LINES_TO_TELL = 20
_FIELDS = (
    "Download the directory with the option symbol as its first field, and the product group as "
    "its last"
)


def looks_like(lines: list[Line]) -> bool:
    lines = lines[:_LINES_TO_TELL]
    mark = _delimiter(lines)
    rows = [row for line in lines if (row := _fields(line, mark))[1:] and _ROOT.fullmatch(row[0])]
    # Where the group was not chosen, the tabs and the underlying still show what the file is.
    fitting = sum(
        row[-1] in _USUAL_GROUPS or bool(mark == "\t" and row[2:] and _names_underlying(row))
        for row in rows
    )
    return (fitting > 0 and 2 * fitting >= len(lines)) or _has_too_few_fields(lines)


def _has_too_few_fields(lines: list[Line]) -> bool:
    """Whether it was downloaded with so few that only its symbols, or its groups, are left."""
    rows = [_fields(line, "\t") or [""] for line in lines]
    symbols = all(_ROOT.fullmatch(row[0]) for row in rows)
    groups = all(row[-1] in _USUAL_GROUPS for row in rows)
    return len(rows) > 2 and (symbols or groups)


def _names_underlying(row: list[str]) -> bool:
    return bool(TICKER.fullmatch(row[1])) and row[1][:2] in row[0]


def read(lines: list[Line]) -> Daily:
    mark = _delimiter(lines[:_LINES_TO_TELL])
    rows = [(line, row) for line in lines if (row := _fields(line, mark))]
    width = len(rows[0][1])
    if all(len(row) == 1 for _, row in rows):
        raise rows[0][0].refused(f"has only one field, as has every other. {_FIELDS}")
    groups: dict[str, dict[str, Says]] = defaultdict(dict)
    only_letters = all(row[0].isalpha() for _, row in rows)
    for line, row in rows:
        root, group = row[0], row[-1]
        if not _ROOT.fullmatch(root):
            raise line.refused(f"begins with {quoted(root)}, which is not a root. {_FIELDS}")
        # In a line that is cut short, the letters of two exchanges could pass for a group.
        usual = group in _USUAL_GROUPS
        if not (row[1:] and (usual or (len(row) == width and _GROUP.fullmatch(group)))):
            raise line.refused(
                f"ends with {quoted(group)}, which is not a product group such as EU. Either the "
                f"line is cut off, or the file was downloaded without that field. {_FIELDS}"
            )
        if mark and len(row) >= 2 * width:
            raise line.refused(f"has {len(row)} fields, where the first has {width}")
        # Taken for roots, the underlyings would end every adjusted root.
        if only_letters and root in groups[group]:
            raise line.refused(
                f"repeats {root}, and no line has an adjusted root: the first field seems to be "
                f"the underlying. {_FIELDS}"
            )
        groups[group][root] = ()
    return Daily("directory", dict(groups))


def _delimiter(lines: list[Line]) -> str:
    """A spreadsheet saves the tabs as something else, and an editor as spaces."""
    for mark in "\t;|,":
        opening = re.compile(rf'"?\w+ *"?{re.escape(mark)}')
        if 2 * sum(bool(opening.match(line.text)) for line in lines) >= len(lines):
            return mark
    return ""


def _fields(line: Line, mark: str) -> list[str]:
    if mark in ("", "\t"):
        cells = line.text.split(mark or None)
    else:
        try:
            cells = next(csv.reader([line.text], delimiter=mark))
        except csv.Error:
            cells = [line.text]
    fields = [cell.strip().strip('"').strip() for cell in cells]
    while fields and not fields[-1]:
        fields.pop()
    return fields

"""How a file was understood, once its rows have been read."""

from adjustments.describe import listed
from adjustments.serial import Json
from adjustments.spelling.ways import HABITS
from memos.positions.conversion import Conversion
from memos.positions.sections import Section

_NOUNS = {
    **{"symbol": "contracts", "quantity": "quantities", "short": "short quantities"},
    **{"side": "the side", "root": "roots", "expiry": "expiries", "strike": "strikes"},
    "right": "call or put",
}
_SPELLINGS = {"standard": "the standard form"}


def understood_json(conversion: Conversion) -> Json:
    return {
        "tables": [_table_json(conversion, section) for section in _tables(conversion)],
        "options": conversion.count,
        "options_on_futures": conversion.on_futures,
        "other_rows": conversion.passed,
        "in_doubt": in_doubt(conversion),
        "summary": " ".join([*sentences(conversion), counts(conversion)]),
    }


def _table_json(conversion: Conversion, section: Section) -> Json:
    reader = conversion.readers.get(section)
    sheets = [name for start, name in conversion.table.sheets.items() if start <= section.start]
    spellings = reader.spellings.items() if reader else ()
    return {
        "row": section.start + 1,
        "sheet": sheets[-1] if sheets else None,
        "columns": section.columns.roles if section.columns else {},
        "spellings": [
            {"form": _SPELLINGS.get(order, order), "example": text[:60]}
            for order, text in spellings
        ],
        "read_as": [hint for hint in HABITS if reader and hint in reader.hints.used],
        "passed_over": section.lists or None,
    }


def in_doubt(conversion: Conversion) -> list[str]:
    """The hints among which the member could choose, to settle rows that have two readings."""
    doubted = {hint for reader in conversion.readers.values() for hint in reader.hints.doubted}
    return [hint for hint in HABITS if hint in doubted]


def sentences(conversion: Conversion) -> list[str]:
    tables = [_table_json(conversion, each) for each in _tables(conversion)]
    return [*(_in_words(table, len(tables) > 1) for table in tables), *conversion.notes]


def counts(conversion: Conversion) -> str:
    on_futures = f"Options on futures, left as they were: {conversion.on_futures:,}. "
    return (
        f"Options: {conversion.count:,}. Changed: {conversion.changed:,}. With a problem: "
        f"{conversion.problems:,}. With a caution: {conversion.cautions:,}. "
        f"{on_futures if conversion.on_futures else ''}"
        f"Other rows, left as they were: {conversion.passed:,}."
    )


def _tables(conversion: Conversion) -> list[Section]:
    sections = conversion.survey.sections
    return [each for each in sections if each.has_options or each.columns is conversion.columns]


def _in_words(table: Json, several: bool) -> str:
    sheet = f', on the sheet "{table["sheet"]}",' if table["sheet"] and several else ""
    where = f"The table at row {table['row']:,}{sheet}" if several else "The file"
    if table["passed_over"]:
        return f"{where} lists {table['passed_over']}, not positions, and is left as it was."
    if not table["columns"]:
        return f"{where} has columns that are not clear."
    roles = listed(f'{_NOUNS[role]} in "{name[:40]}"' for role, name in table["columns"].items())
    text = f"{where} has {roles}."
    if spelt := [f'"{each["example"]}" ({each["form"]})' for each in table["spellings"][:5]]:
        text += f" Contracts are written like {listed(spelt)}."
    return " ".join([text, *(f"{HABITS[hint]}." for hint in table["read_as"])])

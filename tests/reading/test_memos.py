"""Whole memos, in every layout."""

import json
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

import pytest

from memos.reading.command import main
from memos.reading.files import read_file
from memos.reading.parse import read_text
from tests.reading.corpus import CASES, LAYOUTS, ROOT, SHARED, assert_storable, errors_of, summary


def files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("*") if path.suffix != ".json")


def holds(got: Any, want: Any) -> bool:
    """An answer names only the keys that its case is about."""
    if isinstance(want, dict):
        return got is not None and all(holds(got.get(key), value) for key, value in want.items())
    if isinstance(want, list):
        return len(got) == len(want) and all(any(holds(g, w) for g in got) for w in want)
    try:
        return bool(got == want or (isinstance(want, str) and Decimal(got) == Decimal(want)))
    except (InvalidOperation, TypeError):
        return False


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("name", CASES)
def test_a_memo_reads_the_same_in_any_layout(name, layout):
    text, expected = CASES[name]
    reading = read_text(LAYOUTS[layout](text))
    assert errors_of(reading) == []
    assert summary(reading.memo).upper() == expected.upper()
    assert_storable(reading)


REAL = files_in(SHARED / "memos/real") or [
    pytest.param(None, marks=pytest.mark.skip(reason="OCC's own memos are not in ../shared"))
]


@pytest.mark.parametrize(
    "path", [*files_in(ROOT / "examples/memos"), *REAL], ids=lambda p: p and p.stem
)
def test_an_example_gives_the_answer_beside_it(path):
    reading = read_file(path.read_bytes())
    got, want = reading.as_json(), json.loads(path.with_suffix(".json").read_text())
    assert errors_of(reading) == []
    assert {key: got[key] for key in want if not holds(got[key], want[key])} == {}


# Their notes hold figures that the reader cannot account for.
STOPPED = {"97470", "97926"}


@pytest.mark.parametrize("path", files_in(ROOT / "tests/reading/written"), ids=lambda p: p.stem)
def test_a_memo_written_without_sight_of_the_reader_gives_its_answer(path):
    reading = read_file(path.read_bytes())
    got, want = reading.as_json(), json.loads(path.with_suffix(".json").read_text())
    assert bool(errors_of(reading)) == (path.stem in STOPPED)
    assert {key: got[key] for key in want.keys() & got if not holds(got[key], want[key])} == {}


@pytest.mark.parametrize("path", files_in(ROOT / "examples/faulty"), ids=lambda path: path.stem)
def test_a_faulty_example_gets_an_error_that_quotes_the_fault(path):
    fault = json.loads(path.with_suffix(".json").read_text())["error_mentions"]
    assert any(fault in message for message in errors_of(read_file(path.read_bytes())))


def test_spans_lead_to_the_words_that_were_read():
    reading = read_text(CASES["spin-off priced with a when-issued ticker"][0])
    shown = {path: reading.text[start:end] for path, (start, end) in reading.spans.items()}
    assert shown["number"] == "#93001"
    assert shown["date"] == "March 20, 2024"
    assert shown["subject"] == "Jasmine Electric Company - Distribution and Name Change"
    assert shown["series.1.symbol"] == "2JE changes to 2JE1"
    assert shown["series.0.effective_date"] == "April 2, 2024"
    assert shown["series.0.legs.1"] == "33 Jasmine Power Inc. (JEP) Common Shares"
    assert shown["series.0.legs.1.cusip"] == "99102B104"
    assert shown["series.0.allocations.1"] == "20%"
    assert shown["series.0.formula"] == "JE1 = JE + 0.333333 (JEP WI)"


def test_the_printed_arithmetic_is_kept_for_later_checks():
    memo = read_text(CASES["the dividend is determined, net of a fee"][0]).memo
    series = memo.series[0]
    assert memo.issuer == "Osier Group Holding Limited"
    assert series.legs[0].name == "Osier Group Holding Limited"
    assert series.legs[1].working == "($0.66 - $0.02 fee) x 100"
    assert (series.formula, series.example) == ("OSR + 0.64", "79.65 + 0.64 = 80.29")


def test_the_background_is_the_narrative_without_terms_or_small_print():
    memo = read_text(CASES["reverse split that rounds up"][0]).memo
    assert memo.background.startswith("Dahlia 2U Therapeutics, Inc. (DHLA) has announced")
    assert memo.background.endswith("Fractions are rounded up.")
    assert "\n" not in memo.background


def test_a_notice_keeps_its_whole_body():
    memo = read_text(CASES["a tender offer changes no contract"][0]).memo
    assert "Price: $17.25 Net Cash Per Share" in memo.background
    assert memo.background.endswith("deliver $1,725.00 cash.")


SCATTERED = """#97001
Date: June 3, 2024
Subject: Acme Corp. - 2 For 1 Stock Split
Option Symbol: ACME
Contract Adjustment
Effective Date: June 10, 2024
Option Symbol: ACME remains ACME
New Multiplier:

100 (e.g., 1.00 will
equal $100)

Contract Multiplier:
Strike Divisor:

2.00

New Deliverable Per Contract:
CUSIP:

100 Acme Corp. (ACME) Common Shares

2.00

99101A206
"""


def test_values_that_a_tool_has_scattered_stop_the_memo():
    assert errors_of(read_text(SCATTERED))


@pytest.mark.parametrize("name", ["stock merger with options and futures", "a split is withdrawn"])
def test_symbols_that_run_together_where_line_ends_were_dropped_stop_the_memo(name):
    assert errors_of(read_text(CASES[name][0].replace("\n", "")))


@pytest.mark.parametrize("mark", ["¹", "*", "<sup>1</sup>"])
def test_a_footnotes_mark_on_a_quantity_changes_nothing(mark):
    text = (ROOT / "examples/memos/noble-adjustment.txt").read_text()
    marked = read_file(text.replace("11 Chevron", f"11{mark} Chevron").encode())
    assert "11* Chevron" in marked.text
    assert (marked.memo, errors_of(marked)) == (read_text(text).memo, [])


def test_explain_prints_each_line_beside_what_it_was_taken_for(tmp_path, capsys):
    text = (ROOT / "examples/memos/noble-adjustment.txt").read_text()
    (path := tmp_path / "memo.txt").write_text(
        text.replace("CUSIP:", "Page 1 of 2\nplus 37\nCUSIP:")
    )
    assert main([str(path), "--explain"]) == 1
    rows = [line.split(" | ") for line in capsys.readouterr().out.splitlines() if " | " in line]
    taken = {line: what.strip() for what, line in rows}
    assert taken["#47677"] == "number"
    assert "legs.0" in taken["1) 11 Chevron Corporation (CVX) Common Shares"]
    assert (taken["plus 37"], taken["Page 1 of 2"]) == ("DOUBTED", "page furniture")


@pytest.mark.parametrize("opening", ["Expiration", "New", "Strike prices", "The deliverable"])
def test_a_long_run_of_punctuation_stalls_nothing(opening):
    text = (ROOT / "examples/memos/noble-adjustment.txt").read_text()
    assert (
        read_text(f"{text}\n{opening} {'-/' * 100} expiry.").memo.series
        == read_text(text).memo.series
    )


@pytest.mark.parametrize("shift", ["", "x", "xx"])
def test_a_date_with_no_label_is_found_below_a_long_letterhead(shift):
    text = f"{'ab ' * 120}{shift}\n12/15/2021\nSubject: Clearing Members - Holiday Hours\n"
    assert str(read_text(text).memo.date) == "2021-12-15"

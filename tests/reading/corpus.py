"""Made-up memos with model-labelled answers, and the ways in which tools lay a memo out.

Each file in `cases/` holds several memos: `=== name`, the text, `---`, and the summary expected.
"""

import json
import re
import textwrap
from collections.abc import Callable
from dataclasses import astuple
from decimal import Decimal
from pathlib import Path

import pytest

from adjustments.findings import errors_in
from adjustments.terms import Leg, Memo, Series
from memos.reading.files import read_file
from memos.reading.result import Reading, UnreadableFile

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="OCC's own files are not in ../shared"
)

CASES = {
    name: (text, expected.strip())
    for path in sorted((Path(__file__).parent / "cases").glob("*.txt"))
    for name, text, expected in re.findall(
        r"(?ms)^=== (.+?)\n(.+?)^---\n(.+?)(?=^===|\Z)", path.read_text()
    )
}

_LABELLED = re.compile(r"(?m)^([A-Z][A-Za-z -]{3,30}:) ")


def _wrapped(text: str) -> str:
    lines = (textwrap.fill(line, 48, break_on_hyphens=False) for line in text.split("\n"))
    return "\n".join(lines)


def _markdown(text: str) -> str:
    text = re.sub(r"(?m)^(\d\) )", r"- \1", _LABELLED.sub(r"**\1** ", text.replace("$", r"\$")))
    text = re.sub(r"(?m)^(\w+ = .*)$", r"$$\\text{\1}$$", text)
    return re.sub(r"(?mi)^(pricing|background|contract adjustment)$", r"## **\1**", text)


def _html(text: str) -> str:
    rows = (
        _LABELLED.sub(r"<b>\1</b></td><td>", line.replace("&", "&amp;")).replace(" ", "&nbsp;", 1)
        for line in text.split("\n")
    )
    cells = "".join(f"<tr><td>{row}</td></tr>" for row in rows)
    return f"<html><head><title>Memo</title></head><body><table>{cells}</table></body></html>"


LAYOUTS: dict[str, Callable[[str], str]] = {
    "as written": str,
    "one line": lambda text: " ".join(text.split()),
    "narrow": _wrapped,
    "double spaced": lambda text: text.replace("\n", "\r\n\r\n"),
    "values below labels": lambda text: _LABELLED.sub("\\1\n", text),
    "no space after labels": lambda text: _LABELLED.sub(r"\1", text),
    "wide columns": lambda text: _LABELLED.sub("\\1\t     ", text),
    "capitals": str.upper,
    "typographic": lambda text: text.replace(" - ", " – ").replace(", ", ",\xa0"),
    "markdown": _markdown,
    "markdown table": lambda text: re.sub(r"(?m)^(.+)$", r"| \1 |", _LABELLED.sub(r"\1 | ", text)),
    "html": _html,
}


def errors_of(reading: Reading) -> list[str]:
    return [finding.message for finding in errors_in(reading.findings)]


def summary(memo: Memo) -> str:
    """All that a memo sets, a line for each series. Default values are left out."""
    lines = [f"kinds {' '.join(memo.kinds)}"]
    lines += ["anticipated"] * memo.anticipated
    lines += [f"revision {memo.revision}"] * bool(memo.revision)
    lines += [f"references {' '.join(map(str, memo.references))}"] * bool(memo.references)
    lines += [f"symbols {' '.join(memo.symbols)}"] * bool(memo.symbols and not memo.series)
    if cash := memo.cash_in_lieu:
        for line in cash.prices:
            fee = f" less {line.fee}" if line.fee else ""
            lines.append(f"price {line.ticker} {line.fraction} x {line.price}{fee} = {line.amount}")
        lines.append(
            f"delayed {cash.delayed_from} to {cash.delayed_through}, "
            f"shares through {cash.shares_settled_through or '?'}"
        )
    said = [" ".join(str(part) for part in astuple(each) if part) for each in memo.directives]
    return "\n".join([*lines, *map(_series, memo.series), *said])


def _series(series: Series) -> str:
    parts = ["future"] * (series.product == "future")
    new = "" if series.symbol == series.old_symbol else f">{series.symbol or '?'}"
    parts += [series.old_symbol + new, str(series.effective_date or "?")]
    for label, value, default in (
        ("symbol", series.symbol_date, series.effective_date),
        ("multiplier", series.multiplier, 100),
        ("contracts", series.contract_multiplier, 1),
        ("divisor", series.strike_divisor, 1),
        ("reduction", series.strike_reduction, 0),
        ("expires", series.accelerated_to, None),
        ("strikes", ",".join(f"{old}>{new}" for old, new in series.strikes), ""),
        ("allocation", ",".join(f"{key}={share}" for key, share in series.allocations), ""),
    ):
        parts += [f"{label} {value}"] * (value != default)
    return f"{' '.join(parts)}: {'; '.join(map(_leg, series.legs))}".strip()


def _leg(leg: Leg) -> str:
    about, size = "~" * leg.approximate, "?" if leg.size is None else leg.size
    if leg.kind == "cash":
        return f"{about}${size}"
    if leg.kind == "cash_in_lieu":
        return f"lieu {about}{size} {leg.ticker}" + (f" less {leg.fee}" if leg.fee else "")
    what = leg.ticker or f'"{leg.name}"'
    return f"{about}{size} {what} {leg.cusip or ''}".strip()


def assert_storable(reading: Reading) -> None:
    """What the site relies on in any reading, however wrong its memo."""
    memo = reading.memo
    written = json.dumps([reading.as_json(), reading.text], ensure_ascii=False).encode()
    assert b"\\u0000" not in written.replace(b"\\\\", b"")
    assert memo.kinds
    assert all(0 <= number < 10**9 for number in (memo.number or 0, *memo.references))
    names = list(memo.symbols)
    figures: list[Decimal | None] = []
    for series in memo.series:
        names += [*series.roots, *dict(series.allocations)]
        figures += [series.multiplier, series.contract_multiplier, series.strike_divisor]
        figures += [series.strike_reduction, *dict(series.allocations).values()]
        figures += [strike for pair in series.strikes for strike in pair]
        assert len(dict(series.strikes)) == len(series.strikes)
        assert len(dict(series.allocations)) == len(series.allocations)
        for leg in series.legs:
            names += [leg.ticker or "", leg.cusip or ""]
            figures += [leg.quantity, leg.amount, leg.fee]
    for line in memo.cash_in_lieu.prices if memo.cash_in_lieu else ():
        names.append(line.ticker)
        figures += [line.fraction, line.price, line.amount, line.fee]
    assert all(len(name) <= 40 for name in names)
    assert all(value >= 0 and len(f"{value:f}") <= 30 for value in figures if value is not None)
    spans = [*reading.spans.values(), *(doubt.span for doubt in reading.doubts if doubt.span)]
    assert all(0 <= start <= end <= len(reading.text) for start, end in spans)


def outcome_of(data: bytes) -> str:
    """`read`, or the code of the refusal."""
    try:
        assert_storable(read_file(data))
    except UnreadableFile as refusal:
        return refusal.code
    return "read"

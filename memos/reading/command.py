"""`occsite read_memo FILE`."""

import argparse
import json
from pathlib import Path

from adjustments.findings import Finding, error
from adjustments.serial import finding_json, memo_json
from adjustments.terms import Memo
from memos.reading.explain import explained
from memos.reading.files import MAX_BYTES, read_file
from memos.reading.result import Reading, UnreadableFile


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="occsite read_memo",
        description="Print a memo's reading as JSON. Exits 1 where it holds an error.",
    )
    parser.add_argument("file", type=Path, help="PDF, text, Markdown, HTML, .docx, .eml or a scan")
    parser.add_argument(
        "--explain", action="store_true", help="print each line with what it was taken for"
    )
    options = parser.parse_args(argv)
    reading = _read(options.file)
    if isinstance(reading, Finding):
        data = {**memo_json(Memo()), "findings": [finding_json(reading)]}
        lines = [f"error: {reading.message}"]
    else:
        data, lines = reading.as_json(), list(explained(reading)) if options.explain else []
    print("\n".join(lines) if options.explain else json.dumps(data, indent=2))
    return int(any(finding["severity"] == "error" for finding in data["findings"]))


def _read(path: Path) -> Reading | Finding:
    try:
        with path.open("rb") as file:
            return read_file(file.read(MAX_BYTES + 1), path.name)
    except OSError as problem:
        return error("unreadable", f"{path} cannot be opened: {problem.strerror}.")
    except UnreadableFile as refusal:
        return error(refusal.code, refusal.message)

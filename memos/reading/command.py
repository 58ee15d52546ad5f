"""`occsite read_memo FILE`."""

import argparse
import json
from pathlib import Path

from adjustments.findings import error
from adjustments.serial import Json, finding_json, memo_json
from adjustments.terms import Memo
from memos.reading.files import MAX_BYTES, read_file
from memos.reading.result import Refused


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="occsite read_memo",
        description="Print a memo's reading as JSON. Exits 1 where it holds an error.",
    )
    parser.add_argument("file", type=Path, help="PDF, text, Markdown, HTML, .docx, .eml or a scan")
    reading = _read(parser.parse_args(argv).file)
    print(json.dumps(reading, indent=2))
    return int(any(finding["severity"] == "error" for finding in reading["findings"]))


def _read(path: Path) -> Json:
    try:
        with path.open("rb") as file:
            return read_file(file.read(MAX_BYTES + 1), path.name).as_json()
    except OSError as problem:
        finding = error("unreadable", f"{path} cannot be opened: {problem.strerror}.")
    except Refused as refusal:
        finding = error(refusal.code, refusal.message)
    return {**memo_json(Memo()), "findings": [finding_json(finding)]}

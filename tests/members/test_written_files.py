"""Made-up exports, which a model wrote and labelled without sight of the code."""

import json
from collections import Counter
from pathlib import Path

from memos.reading.result import UnreadableFile
from tests.support.actions import published_file
from tests.support.positions import convert

FOLDER = Path(__file__).with_name("written")
EXPECTED = json.loads((FOLDER / "expected.json").read_text())


def test_each_is_right_or_asks(subtests):
    for name in EXPECTED["memos"]:
        published_file(Path(name).stem)
    for case in EXPECTED["files"]:
        with subtests.test(case["file"]):
            try:
                rows = convert((FOLDER / case["file"]).read_bytes(), case["from"], case["to"])
            except UnreadableFile:
                rows = [["", "", "", "asks"]]
            got, want = (
                Counter((*row[:2],) for row in rows if row[0]),
                Counter(map(tuple, case["want"])),
            )
            assert not got - want
            assert case.get("may_ask") if any(row[3] for row in rows) else got == want

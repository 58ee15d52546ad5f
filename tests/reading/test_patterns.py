"""The examples that stand beside the reader's patterns."""

import ast
import re

import pytest

import memos.reading.parse  # noqa: F401
from memos.reading.text.patterns import EXAMPLES, rx
from tests.reading.corpus import ROOT

SOURCES = sorted([*ROOT.glob("memos/reading/parse/**/*.py"), *ROOT.glob("memos/reading/text/*.py")])
LONG = 100


def test_each_pattern_is_found_in_its_examples():
    missed = []
    for pattern, examples in list(EXAMPLES.items()):
        compiled = pattern if isinstance(pattern, re.Pattern) else rx(pattern)
        for example in examples:
            found = [each.span() for each in compiled.finditer(example)]
            # A pattern that only looks ahead matches no characters.
            if not any(start < end or "(?=" in compiled.pattern for start, end in found):
                missed.append(example)
    assert len(EXAMPLES) > 150
    assert missed == []


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: str(path.relative_to(ROOT)))
def test_a_long_pattern_has_an_example(path):
    bare = [
        node.lineno
        for node in ast.parse(path.read_text()).body
        if isinstance(node, ast.Assign)
        and isinstance(call := node.value, ast.Call)
        and ast.unparse(call.func) in ("rx", "part", "exact", "re.compile")
        and len(call.args) == 1
        and len(ast.unparse(call.args[0])) > LONG
    ]
    assert bare == []

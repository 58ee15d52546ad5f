"""Made-up chains of memos with model-labelled answers, loaded oldest first and newest first."""

import json
from decimal import Decimal, InvalidOperation
from pathlib import Path

import pytest

from adjustments.history.steps import questions_in
from memos.positions.conversion import Conversion
from memos.store.queries import upcoming
from memos.store.rebuild import rebuild_derived
from memos.workflow.amending.deciding import decide
from tests.support.actions import finalized, published_file
from tests.support.values import day

CHAINS = sorted((Path(__file__).parent / "chains").iterdir())


def matches(want, got):
    """Only the keys that are wanted count. Figures are compared as numbers, and lists as sets."""
    if isinstance(want, dict):
        return isinstance(got, dict) and all(matches(each, got[key]) for key, each in want.items())
    if isinstance(want, list):
        return len(want) == len(got) and all(any(matches(a, b) for b in got) for a in want)
    try:
        return want == got or Decimal(want) == Decimal(got)
    except (InvalidOperation, TypeError):
        return False


@pytest.mark.parametrize("order", [1, -1], ids=["in order", "reversed"])
@pytest.mark.parametrize("folder", CHAINS, ids=lambda folder: folder.name)
def test_a_chain_gives_its_answers(client, folder, order):
    case = json.loads((folder / "expected.json").read_text())
    for path in sorted(folder.glob("*.txt"))[::order]:
        published_file(path)
    for each in case.get("finalize", ()):
        finalized(each["root"], each["date"], **each["prices"])
    for each in case.get("decide", ()):
        assert each["memo"] in [asked.memo for asked in questions_in(upcoming.disputes())]
        decide(each["memo"], each["root"], each["joins"], None)
    assert upcoming.disputes() == []
    for check in case.get("checks", ()):
        got = client.get(f"/api/v1/{check['get']}").json()
        assert matches(check["want"], got), (check, got)
    for each in case.get("positions", ()):
        book = f"symbol,quantity\n{each['symbol']},{each['quantity']}\n".encode()
        [(_, cells)] = Conversion(book, day(each["from"]), day(each["to"]))
        assert cells[2:4] == [each["new_symbol"], each["new_quantity"]], (each, cells)
    assert not any(rebuild_derived().values()), "Publishing left a timeline stale"

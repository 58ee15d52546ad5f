"""Short ways to write OCC's daily files, and to load them."""

from decimal import Decimal

from benchmarks.market.model import daily
from memos.workflow.daily_files import import_report
from tests.support import ROOT
from tests.support.values import day

SETTLEMENTS = ROOT / "examples" / "reports" / "special_settlements.txt"
DIRECTORY = ROOT / "examples" / "reports" / "listed_products.txt"


def _component(text):
    """`11 CVX`, `11 CVX 70%` or `$66.39`. With a question mark, its settlement is held."""
    held, words = text.endswith("?"), text.rstrip("?").split()
    if text.startswith("$"):
        return "USD", 100, "MON", 0, f"{Decimal(words[0][1:]) / 100:.6f}", held
    return words[1], int(words[0]), "CNS", words[2][:-1] if words[2:] else 0, "0.000000", held


def report(date, roots):
    """`{"CVX1": "11 CVX + $66.39"}`. A last part of `...` is a component that is left out."""
    short = [root for root, text in roots.items() if text.endswith("...")]
    parts = {
        root: [*map(_component, text.replace("...", "$0").split(" + "))]
        for root, text in roots.items()
    }
    return daily.settlement_report(day(date), parts, short).encode()


def directory(roots):
    return daily.directory(roots.split()).encode()


def reported(date, **roots):
    """A root that begins with a digit is written with an underscore before it."""
    data = report(date, {root.lstrip("_"): text for root, text in roots.items()})
    return import_report(data, "report.txt").report


def listed(date, roots):
    return import_report(directory(roots), "directory.txt", date=day(date)).report

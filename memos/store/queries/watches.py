"""The roots that a watch covers. Where a symbol was reused, it errs towards telling."""

from collections.abc import Collection, Iterable

from adjustments.history.matching.evidence import securities
from adjustments.history.steps import Step
from adjustments.symbols import base_root, plain_ticker, twins
from memos.models import Holding
from memos.store.history.timelines import Timelines


def watch_key(symbol: str) -> str:
    """One key for `BRK.B`, `BRK/B`, the root `BRKB` and its twin `2BRKB`."""
    return base_root(plain_ticker(symbol))


def roots_reached(symbols: Iterable[str], action: str) -> tuple[set[str], list[Step]]:
    """These and every root reached through steps of that action, with all their steps."""
    timeline_of = Timelines()
    seen: set[str] = set()
    steps: list[Step] = []
    found = set(symbols)
    while new := {watch_key(each) for each in found} - seen:
        seen |= new
        timeline_of.load(new)
        more = [step for root in sorted(new) for step in timeline_of(root)]
        found = {root for s in more if s.action == action and s.terms for root in s.terms.roots}
        steps += more
    return seen, steps


def roots_watched(symbols: Collection[str]) -> set[str]:
    """What their contracts have become, what those deliver, and whatever delivers the symbols."""
    roots, steps = roots_reached(symbols, "move")
    inside = {
        root for step in steps if step.terms and step.start for root in securities(step.terms)
    }
    holders = Holding.objects.filter(key__in={*map(watch_key, symbols), *symbols})
    found = {*roots, *inside, *holders.values_list("symbol", flat=True)}
    return {twin for root in found for twin in twins(root)}

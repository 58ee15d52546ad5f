"""Made-up daily files for a generated archive. Import it once Django is set up."""

import datetime as dt
import random
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, product
from string import ascii_uppercase

from adjustments.calendar import business_day_after
from adjustments.history.steps import IN_FORCE, Step
from adjustments.symbols import is_adjusted, root_of
from adjustments.terms import Series
from benchmarks.market.model.daily import Component, directory, settlement_report
from memos.models import SymbolStep
from memos.store.history.timelines import parse_step

REPORT_ROWS, DIRECTORY_ROWS = 520, 6000
# The share of roots that lose a component in any one report.
INCOMPLETE = 0.01


def daily_files(first: dt.date, last: dt.date) -> Iterator[tuple[dt.date, str, str]]:
    """Each business day's report and directory. The oldest roots leave as new ones come."""
    chance, steps = random.Random(0), _steps_by_day()
    standard = ("".join(letters) for letters in product(ascii_uppercase, repeat=4))
    others = list(islice(standard, DIRECTORY_ROWS))
    live: dict[str, list[Component]] = {}
    day = first
    while (day := business_day_after(day)) <= last:
        while steps and steps[-1][0] <= day:
            for step in steps.pop()[1]:
                if step.action not in IN_FORCE or not step.terms:
                    live.pop(step.symbol, None)
                elif step.action == "arrive" or step.symbol in live:
                    live[step.symbol] = _components(step.terms)
        while sum(map(len, live.values())) > REPORT_ROWS:
            del live[next(iter(live))]
        others[chance.randrange(len(others))] = next(standard)
        short = [root for root in live if chance.random() < INCOMPLETE]
        listed = directory([*live, *others[len(live) :]])
        yield day, settlement_report(day, live, short), listed


def _steps_by_day() -> list[tuple[dt.date, list[Step]]]:
    """Latest first."""
    found = defaultdict(list)
    for data in SymbolStep.objects.order_by("symbol", "position").values_list("data", flat=True):
        if (step := parse_step(data)).start and is_adjusted(step.symbol):
            found[step.start].append(step)
    return sorted(found.items(), reverse=True)


def _components(terms: Series) -> list[Component]:
    percents, found = dict(terms.allocations), []
    for leg in terms.legs:
        name, size = leg.ticker or "USD", leg.size or 0
        if leg.kind == "security":
            percent = int(percents.get(name, 0))
            found.append((root_of(name), int(size), "CNS", percent, "0.000000", False))
        else:
            amount = size / 100 if leg.kind == "cash" else 0
            found.append((root_of(name), 100, "MON", 0, f"{amount:.6f}", terms.waits))
    return found or [("USD", 100, "MON", 0, "0.000000", False)]

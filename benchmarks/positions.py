"""Times converting a file of positions against a plain `csv` copy of it, in one process.

Fill a data folder with `occsite generate_memos`, then run `python -m benchmarks.positions`.
"""

import argparse
import csv
import datetime as dt
import io
import os
import random
import time
from collections.abc import Callable

import django


def book(rows: int, roots: list[str], start: dt.date) -> bytes:
    """Two years of weekly expiries and 400 strikes, so that hardly a contract is there twice."""
    chance = random.Random(0)
    lines = ["account,symbol,quantity"]
    for _ in range(rows):
        expiry = start + dt.timedelta(weeks=chance.randint(1, 104))
        contract = f"{expiry:%y%m%d}{chance.choice('CP')}{chance.randint(10, 410) * 500:08}"
        account, quantity = chance.randrange(10**6), chance.randint(-500, 500)
        lines.append(f"A{account:06},{chance.choice(roots):<6}{contract},{quantity}")
    return "\n".join(lines).encode()


def copy(data: bytes) -> None:
    csv.writer(io.StringIO()).writerows(csv.reader(io.StringIO(data.decode())))


def seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--roots", type=int, default=1000, help="each of them adjusted lately")
    options = parser.parse_args()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "occsite.settings")
    django.setup()
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    from memos.models import SymbolStep
    from memos.positions.conversion import Conversion
    from memos.positions.results import finished

    steps = SymbolStep.objects.filter(action__in=["set", "move"], symbol__regex=r"^.{1,6}$")
    rows = steps.order_by("-start").values_list("symbol", "start")[: options.roots]
    latest = [(symbol, start) for symbol, start in rows if start]
    if not latest:
        parser.error("The site has no memos. Run `occsite generate_memos 10000` first.")
    start, end = latest[-1][1] - dt.timedelta(days=1), latest[0][1]
    roots = sorted({symbol for symbol, _ in latest})
    data = book(options.rows, roots, start)

    def convert() -> Conversion:
        conversion = Conversion(data, start, end)
        finished(conversion.csv()).close()
        return conversion

    with CaptureQueriesContext(connection) as queries:
        done = convert()
    pairs = [(seconds(lambda: copy(data)), seconds(convert)) for _ in range(5)]
    plain, converted = map(min, zip(*pairs, strict=True))
    print(f"{done.count:,} rows in {len(roots):,} roots, {len(queries)} queries")
    print(f"{done.changed:,} changed, {done.problems:,} with a problem")
    print(f"csv copy {plain:.3f} s, conversion {converted:.3f} s: {converted / plain:.1f} times")


if __name__ == "__main__":
    main()

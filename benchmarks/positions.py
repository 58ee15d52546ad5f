"""Times converting a file of positions against a plain `csv` copy of it, in one process.

Fill a data folder with `occsite generate_memos`, then run `python -m benchmarks.positions`.
"""

import argparse
import csv
import datetime as dt
import io
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from operator import truediv
from pathlib import Path
from statistics import mean, median

import django

from occsite.starting import loading

_FIGURES = "$3.10,+$0.03,$620.00,+$6.00,+0.98%,+$120.00,+24.00%,0.50%,$500.00,$2.50,Margin"
# A header and a row of each.
LAYOUTS = {
    "Standard symbols, 3 columns": (
        "account,symbol,quantity",
        "A{account:06},{root:<6}{day:%y%m%d}{right}{thousandths:08},{count}",
    ),
    "Contracts over four columns, 6 columns": (
        "account,root,expiry,right,strike,quantity",
        "A{account:06},{root},{day:%Y%m%d},{right},{strike:.3f},{count}",
    ),
    "A broker's spelling, 15 columns": (
        "account,symbol,description,quantity,"
        + ",".join(f"figure {letter}" for letter in "abcdefghijk"),
        "A{account:06},{root} {day:%m/%d/%Y} {strike:.2f} {right},OPTION ON {root},{count},"
        + _FIGURES,
    ),
}
_PEAK = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], stdout=-3, stderr=-3);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def start_django() -> None:
    """Sets Django up as the site's processes do, so that no time goes on collecting its objects."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "occsite.settings")
    with loading():
        django.setup()


def book(rows: int, roots: list[str], start: dt.date, layout: str = next(iter(LAYOUTS))) -> bytes:
    """Two years of weekly expiries and 400 strikes, so that hardly a contract is there twice."""
    chance = random.Random(0)
    header, row = LAYOUTS[layout]
    lines = [header]
    for _ in range(rows):
        halves = chance.randint(10, 410)
        lines.append(
            row.format(
                account=chance.randrange(10**6),
                root=chance.choice(roots),
                day=start + dt.timedelta(weeks=chance.randint(1, 104), days=4 - start.weekday()),
                right=chance.choice("CP"),
                strike=halves / 2,
                thousandths=halves * 500,
                count=chance.randint(-500, 500),
            )
        )
    return "\n".join(lines).encode()


def copy(data: bytes) -> None:
    csv.writer(io.StringIO()).writerows(csv.reader(io.StringIO(data.decode())))


def seconds(work: Callable[[], object], times: int = 1) -> float:
    began = time.process_time()
    for _ in range(times):
        work()
    return (time.process_time() - began) / times


def compare(data: bytes, start: dt.date, end: dt.date) -> str:
    from memos.positions.conversion import Conversion
    from memos.positions.results import finished

    def convert() -> Conversion:
        conversion = Conversion(data, start, end)
        finished(conversion.csv()).close()
        return conversion

    done = convert()
    # A copy is brief enough to fall inside one fast or slow spell of the machine, and a conversion
    # is not. So each conversion is held against the copies just before and after it.
    copies, conversions = [seconds(lambda: copy(data), 4)], []
    for _ in range(7):
        conversions.append(seconds(convert))
        copies.append(seconds(lambda: copy(data), 4))
    ratios = [*map(truediv, conversions, map(mean, pairwise(copies)))]
    return (
        f"{done.changed:,} changed, {done.problems:,} with a problem; "
        f"csv copy {median(copies):.3f} s, conversion {median(conversions):.3f} s: "
        f"{median(ratios):.1f} times, from {min(ratios):.1f} to {max(ratios):.1f}"
    )


def peak_megabytes(data: bytes, name: str, *options: str) -> int:
    """Of a command that reads `data`, from a parent too small to count."""
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "book.csv")).write_bytes(data)
        command = [sys.executable, "manage.py", name, str(file), *options]
        return int(subprocess.check_output([sys.executable, "-c", _PEAK, *command])) // 1024


def latest_adjustments(count: int, actions: list[str]) -> list[tuple[str, dt.date]]:
    """The root and first day of the latest steps that have these actions."""
    from memos.models import SymbolStep

    steps = SymbolStep.objects.filter(action__in=actions, symbol__regex=r"^.{1,6}$")
    rows = steps.order_by("-start").values_list("symbol", "start")[:count]
    if not rows:
        sys.exit("The site has no memos. Run `occsite generate_memos 10000` first.")
    return [(symbol, start) for symbol, start in rows if start]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--roots", type=int, default=1000, help="each of them adjusted lately")
    options = parser.parse_args()
    start_django()
    latest = latest_adjustments(options.roots, ["set", "move"])
    start, end = latest[-1][1] - dt.timedelta(days=1), latest[0][1]
    roots = sorted({symbol for symbol, _ in latest})
    print(f"{options.rows:,} rows in {len(roots):,} roots")
    for layout in LAYOUTS:
        print(f"{layout}: {compare(book(options.rows, roots, start, layout), start, end)}")
    for count in (options.rows // 2, options.rows * 5):
        peak = peak_megabytes(
            book(count, roots, start), "convert_positions", f"--from={start}", f"--to={end}"
        )
        print(f"Peak memory with {count:,} rows: {peak} MB")


if __name__ == "__main__":
    main()

"""Requests a second, by wrk on loopback."""

import re
import subprocess
import time
from collections import defaultdict
from collections.abc import Collection
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from benchmarks.scale.archives import probe, web_server
from tests.support.site import Site

BASELINES = {"bare view": "/symbols/", "stock detail": "/stock/{ref}/", "stock list": "/stock/"}
READS = {
    "API terms": "/api/v1/terms/{symbol}/",
    "API terms, on an earlier day": "/api/v1/terms/{root}/?as_of={day}",
    "API memo": "/api/v1/memos/{ref}/",
    "API list of 50": "/api/v1/memos/?before={cursor}",
    "API list by symbol": "/api/v1/memos/?symbol={symbol}",
    "API events of a week": "/api/v1/events/?from={week}&to={weekend}",
    "Memo page": "/memos/{ref}/",
    "Symbol page": "/symbols/{symbol}/",
    "List page": "/?before={cursor}",
    "Pending page": "/pending/",
    "Upcoming page": "/upcoming/",
    "Search, company": "/?q={company}",
    "Search, common word": "/?q=fraction",
    "Search, by kind": "/?kind=spin_off&before={cursor}",
}
ADMIN_READS = {
    "Desk": "/admin/",
    "Memos": "/admin/memos/memo/",
    "Memos, superseded": "/admin/memos/memo/?standing=superseded",
    "Memos, by symbol": "/admin/memos/memo/?q={symbol}",
    "Memos, by a common word": "/admin/memos/memo/?q=fraction",
    "Series": "/admin/memos/series/",
    "Series, of the last 30 days": "/admin/memos/series/?effective=month",
    "Series, by symbol": "/admin/memos/series/?q={symbol}",
    "Legs": "/admin/memos/deliverableleg/",
    "Legs, of cash": "/admin/memos/deliverableleg/?kind__exact=cash",
    "Legs, by CUSIP": "/admin/memos/deliverableleg/?q={cusip}",
    "Allocations": "/admin/memos/settlementallocation/",
    "Allocations, by symbol": "/admin/memos/settlementallocation/?q={symbol}",
    "Log": "/admin/memos/logentry/",
    "Log, of one person's week": "/admin/memos/logentry/?who=staff1&from={week}&through={weekend}",
    "Log, by memo": "/admin/memos/logentry/?q={ref}",
}
# Short rounds for each long one. A ratio varies by a fifth from one round to the next, so a target
# near it needs more of them.
SHORT_ROUNDS = 5
Rates = dict[tuple[str, int], list[float]]
_SCRIPT = Path(__file__).with_name("paths.lua")


def _rate(url: str, pattern: str, targets: dict[str, Any], folder: Path, seconds: int) -> float:
    names = re.findall(r"{(\w+)}", pattern)
    rows = zip(*(targets[name] for name in names), strict=True)
    paths = [pattern.format(**dict(zip(names, row, strict=True))) for row in rows] or [pattern]
    (folder / "paths").write_text("\n".join(paths))
    cookie = ["-H", f"Cookie: {targets['cookie']}"] if pattern.startswith("/admin/") else []
    # A connection for each request, as from a proxy. Kept ones can all settle on one worker.
    load = ["-t1", "-c4", f"-d{seconds}s", "--timeout", "20s", "-H", "Connection: close"]
    command = ["wrk", *load, "-s", str(_SCRIPT), *cookie]
    output = subprocess.check_output([*command, url, "--", str(folder / "paths")], text=True)
    rate = re.search(r"Requests/sec:\s+([\d.]+)", output)
    if not rate or "Socket errors" in output or "unexpected status" in output:
        raise SystemExit(f"{pattern} did not answer cleanly:\n{output}")
    # What wrk left unanswered must not run into the next turn.
    time.sleep(min(2, 6 / max(float(rate[1]), 1)))
    return float(rate[1])


def measure(
    sites: dict[int, Site],
    reads: dict[str, str],
    rounds: int,
    seconds: int,
    compared: Collection[str] = (),
) -> tuple[Rates, Rates]:
    """Rounds of every read at each size, and of the `compared` ones beside the baselines.

    Turns are interleaved, so that drift falls on all alike.
    """
    targets = {size: probe(site, "targets") for size, site in sites.items()}
    large = max(sites)

    def run(turns: list[tuple[str, int, str, str]], count: int) -> Rates:
        rates = defaultdict(list)
        # The first round warms every process up and is not counted.
        for length in [1] + [seconds] * count:
            for name, size, url, pattern in turns:
                rates[name, size].append(
                    _rate(url, pattern, targets[size], sites[size].folder, length)
                )
        return {key: found[1:] for key, found in rates.items()}

    with ExitStack() as stack:
        urls = {size: stack.enter_context(web_server(site))[0] for size, site in sites.items()}
        stock, _ = stack.enter_context(web_server(sites[large], "benchmarks.scale.baseline"))
        every = [(name, size, urls[size], reads[name]) for name in reads for size in sites]
        short = [(name, large, stock, pattern) for name, pattern in BASELINES.items() if compared]
        short += [(name, large, urls[large], reads[name]) for name in compared]
        return run(every, rounds), run(short, rounds * SHORT_ROUNDS)

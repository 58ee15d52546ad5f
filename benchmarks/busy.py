"""Pages, while staff publish 100 drafts and a client polls `known_at`. It needs wrk.

python -m benchmarks.busy
"""

import argparse
import datetime as dt
import re
import subprocess
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import cycle
from statistics import median, quantiles
from typing import Any
from urllib.request import urlopen

import requests

from benchmarks.scale.archives import add_server_flags, empty_site, probe, servers_in
from benchmarks.table import at_most, heading, row
from tests.support.site import PATIENCE, Site

MEMOS, DRAFTS = 2000, 100
IDLE_SECONDS = 5
TARGET = 5


def page_times(site: Site, targets: dict[str, Any], going_on: Callable[[], bool]) -> list[float]:
    """Milliseconds for each of one visitor's pages: the list, a memo and a symbol in turn."""
    pairs = zip(targets["ref"], targets["symbol"], strict=True)
    paths = cycle(x for ref, root in pairs for x in ("/", f"/memos/{ref}/", f"/symbols/{root}/"))
    times = []
    while going_on():
        start = time.perf_counter()
        with urlopen(site.url + next(paths), timeout=PATIENCE) as response:
            response.read()
        times.append((time.perf_counter() - start) * 1000)
        time.sleep(0.01)
    return times


@contextmanager
def polling(site: Site, symbol: str) -> Iterator[None]:
    """A client that asks again as soon as it is answered, for a moment that is never settled."""
    moment = f"{dt.datetime.now(dt.UTC) + dt.timedelta(hours=1):%Y-%m-%dT%H:%M:%SZ}"
    url = f"{site.url}/api/v1/terms/{symbol}/?known_at={moment}"
    command = ["wrk", "-t1", "-c1", f"-d{PATIENCE}s", "-H", "Connection: close", url]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as client:
        try:
            yield
        finally:
            client.terminate()


def publish_selected(site: Site, cookie: str, drafts: list[int]) -> None:
    """As staff do it: the preview, and then its confirmation."""
    url = f"{site.url}/admin/memos/memo/"
    with requests.Session() as staff:
        staff.cookies.set(*cookie.split("="))
        staff.get(url)
        form = {"action": "publish_selected", "_selected_action": drafts}
        form["csrfmiddlewaretoken"] = staff.cookies["csrftoken"]
        [shown] = re.findall(r'name="shown" value="(\w+)"', staff.post(url, form).text)
        if f"Published {len(drafts)} memos" not in staff.post(url, form | {"shown": shown}).text:
            raise SystemExit("The drafts were not all published.")


def measure(server: dict[str, str]) -> None:
    with empty_site(server) as site, ThreadPoolExecutor() as threads:
        site.run("generate_memos", MEMOS)
        targets, drafts = probe(site, "targets"), probe(site, "drafts", DRAFTS)
        site.start()

        def for_a_while() -> list[float]:
            end = time.monotonic() + IDLE_SECONDS
            return page_times(site, targets, lambda: time.monotonic() < end)

        for_a_while()  # It warms every process up.
        idle = for_a_while()
        with polling(site, targets["symbol"][0]):
            start = time.monotonic()
            publishing = threads.submit(publish_selected, site, targets["cookie"], drafts)
            busy = page_times(site, targets, lambda: not publishing.done())
            seconds = time.monotonic() - start
            publishing.result()
    heading("A page, in ms", "Idle", "Busy", "Times slower")
    figures: dict[str, Callable[[list[float]], float]] = {
        "Median": median,
        "95th percentile": lambda times: quantiles(times, n=20)[-1],
    }
    for name, figure in figures.items():
        slower = at_most(figure(busy) / figure(idle), TARGET)
        row(name, f"{figure(idle):.1f}", f"{figure(busy):.1f}", slower)
    row("Slowest", f"{max(idle):.1f}", f"{max(busy):.1f}", "")
    print(f"\nPreviewing and publishing took {seconds:.0f} s, over {len(busy):,} pages.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add_server_flags(parser)
    for name, server in servers_in(parser.parse_args()).items():
        print(f"\n### {name}", flush=True)
        measure(server)


if __name__ == "__main__":
    main()

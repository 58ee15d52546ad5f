"""python -m benchmarks.scale: prints its tables as Markdown."""

import argparse
import tempfile
from contextlib import ExitStack
from pathlib import Path
from statistics import mean, median, quantiles

import psycopg

from benchmarks.scale import memory, reads
from benchmarks.scale.archives import add_server_flags, archive, master_name, probe, servers_in
from benchmarks.table import at_most, heading, row
from tests.support.site import Site

# Each read's baselines, with the least multiple of them that it should reach, if any.
TARGETS: dict[str, dict[str, float | None]] = {
    "API terms": {"stock detail": 5, "bare view": None},
    "API memo": {"stock detail": 4, "bare view": None},
    "API list of 50": {"stock list": 10},
    "Memo page": {"bare view": None},
    "Symbol page": {"bare view": None},
}
PARTS = ("reads", "admin", "writes", "memory")


def _ratios(over: list[float], under: list[float]) -> list[float]:
    """Each round's own, which a slow spell on the machine moves least."""
    return [a / max(b, 0.1) for a, b in zip(over, under, strict=True)]


def _report_growth(sites: dict[int, Site], rates: reads.Rates) -> None:
    small, large = sites
    heading("Requests a second", f"{small:,}", f"{large:,}", "Times slower")
    for name in dict.fromkeys(name for name, _ in rates):
        slower = at_most(median(_ratios(rates[name, small], rates[name, large])), 1.5)
        row(name, *(f"{median(rates[name, size]):,.0f}" for size in sites), slower)


def report_admin(sites: dict[int, Site], rounds: int, seconds: int) -> None:
    for site in sites.values():
        probe(site, "log")
    _report_growth(sites, reads.measure(sites, reads.ADMIN_READS, rounds, seconds)[0])


def report_reads(sites: dict[int, Site], rounds: int, seconds: int) -> None:
    rates, beside = reads.measure(sites, reads.READS, rounds, seconds, TARGETS)
    _report_growth(sites, rates)
    large = max(sites)
    heading("Read", "Baseline", "Its requests a second", "Times that", "Middle half", "Target")
    for name, targets in TARGETS.items():
        for base, least in targets.items():
            low, times, high = quantiles(_ratios(beside[name, large], beside[base, large]))
            rate = median(beside[base, large])
            target = f"{least} (missed)" if least and times < least else least or ""
            figures = (f"{rate:,.0f}", f"{times:.2f}", f"{low:.2f} to {high:.2f}")
            row(name, base, *figures, target)


def report_writes(sites: dict[int, Site], rounds: int) -> None:
    small, large = sites
    times: dict[int, list[float]] = {size: [] for size in sites}
    for turn in range(rounds * reads.SHORT_ROUNDS):
        for size, site in sites.items():
            times[size].append(median(probe(site, "publishing", turn)) * 1000)
    low, slower, high = quantiles(_ratios(times[large], times[small]))
    heading("Milliseconds", f"{small:,}", f"{large:,}", "Times slower")
    growth = f"{at_most(slower, 1.2)}, middle half {low:.2f} to {high:.2f}"
    row("Publishing one memo, median", *(f"{median(times[size]):.1f}" for size in sites), growth)

    site = sites[large].start()
    (folder := site.folder / "files").mkdir()
    probe(site, "files", str(folder), 4000)
    for label, importing in (("idle", None), ("during an import", str(folder))):
        slowest = quantiles(probe(site, "notices", site.url, importing), n=20)[-1] * 1000
        verdict = "" if slowest <= 1000 else " (misses 1,000)"
        row(f"Price to public notice, 95th percentile, {label}", "", f"{slowest:.0f}{verdict}", "")
    site.stop()


def report_memory(sites: dict[int, Site], server: dict[str, str]) -> None:
    heading("Peak MB", "Small", "Ten times the data", "Ratio")
    # The short import runs on both sides of the long one, so that drift falls on each alike.
    first, long, again = (memory.of_import(server, count) for count in (200, 2000, 200))
    imports = [tuple(map(mean, zip(first, again, strict=True))), long]
    for name, (before, after) in {
        "Export, web process": [memory.of_export(site) for site in sites.values()],
        "Backup": [memory.of_backup(site) for site in sites.values()],
        "Import of 200 and 2,000 files": [peak for peak, _ in imports],
        "The same import, in seconds": [seconds for _, seconds in imports],
    }.items():
        row(name, f"{before:.0f}", f"{after:.0f}", f"{after / before:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_server_flags(parser)
    parser.add_argument("--only", choices=["sqlite", "postgresql"])
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--size", type=int, default=100_000, help="the other is a tenth of it")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--seconds", type=int, default=1, help="of each turn")
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="keep the archives for next time"
    )
    options = parser.parse_args()
    servers = servers_in(options)
    for name in [options.only] if options.only else servers:
        print(f"\n### {name}", flush=True)
        with ExitStack() as stack:
            keep = options.keep or Path(stack.enter_context(tempfile.TemporaryDirectory()))
            sizes = (options.size // 10, options.size)
            if servers[name] and not options.keep:
                stack.callback(_drop_masters, options.postgres, sizes)
            sites = {
                size: stack.enter_context(archive(servers[name], size, keep)) for size in sizes
            }
            if "reads" in options.parts:
                report_reads(sites, options.rounds, options.seconds)
            if "admin" in options.parts:
                report_admin(sites, options.rounds, options.seconds)
            if "memory" in options.parts:
                report_memory(sites, servers[name])
            if "writes" in options.parts:
                report_writes(sites, options.rounds)


def _drop_masters(url: str, sizes: tuple[int, int]) -> None:
    with psycopg.connect(url, autocommit=True) as postgres:
        for size in sizes:
            postgres.execute(f"DROP DATABASE IF EXISTS {master_name(size)}")


if __name__ == "__main__":
    main()

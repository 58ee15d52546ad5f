"""Counts the site's right and wrong answers about a made-up market."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.market.judge import Loader, in_memory, judge
from benchmarks.market.model.daily import daily_files
from benchmarks.market.model.lives import simulate
from benchmarks.scratch import set_up_scratch_site


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--companies", type=int, default=20)
    parser.add_argument("--answers", type=int, default=100_000)
    parser.add_argument("--missing", type=float, default=0, help="the share of memos to leave out")
    parser.add_argument("--examples", type=int, default=0, help="how many wrong answers to print")
    parser.add_argument("--write", type=Path, metavar="FOLDER", help="only write the memos there")
    parser.add_argument("--database", action="store_true", help="publish into a scratch site")
    parser.add_argument("--reports", action="store_true", help="also give it OCC's daily files")
    options = parser.parse_args()
    if options.companies < 1 or options.answers < 0 or not 0 <= options.missing <= 1:
        parser.error("Give at least one company, no negative count, and a share from 0 to 1.")
    market = simulate(options.seed, options.companies)
    print(f"A made-up market: {len(market.contracts):,} contracts, {len(market.papers):,} memos")
    if options.write:
        options.write.mkdir(parents=True, exist_ok=True)
        for paper in market.papers:
            (options.write / f"{paper.number}.txt").write_text(paper.text)
        for day, text in daily_files(market) if options.reports else ():
            kind = "settlements" if text.startswith("1THE") else "directory"
            (options.write / f"{kind}-{day}.txt").write_bytes(text.encode())
        return
    with tempfile.TemporaryDirectory() as folder:
        load = _scratch_site(folder) if options.database else in_memory
        report = judge(
            market, load, options.answers, options.missing, options.seed, options.reports
        )
        print(report)
        if options.database:
            from memos.store.rebuild import rebuild_derived

            print(f"{'stored rows that a rebuild mends':<32}{sum(rebuild_derived().values()):>10,}")
    if details := report.details(options.examples):
        print(details)


def _scratch_site(folder: str) -> Loader:
    set_up_scratch_site(folder)
    from benchmarks.market.database import in_database

    return in_database


if __name__ == "__main__":
    main()

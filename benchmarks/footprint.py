"""What an idle embedded site holds and uses, beside an earlier commit's. It needs Linux.

python -m benchmarks.footprint [COMMIT]
"""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from benchmarks.table import at_most, heading, row
from tests.support import ROOT
from tests.support.site import Site

FIRST_RELEASE = "23399d4"
SETTLING, MEASURED = 20, 60
TARGETS = {"Memory, MB": 0.6, "Percent of a core": 0.33}


def family(pid: int) -> list[Path]:
    folder = Path(f"/proc/{pid}")
    children = " ".join(each.read_text() for each in folder.glob("task/*/children"))
    return [folder, *(each for child in children.split() for each in family(int(child)))]


def megabytes(processes: list[Path], kind: str) -> float:
    text = "".join((each / "smaps_rollup").read_text() for each in processes)
    return sum(map(int, re.findall(rf"^{kind}: +(\d+)", text, re.MULTILINE))) / 1024


def seconds_run(processes: list[Path]) -> float:
    threads = [each for process in processes for each in process.glob("task/*/schedstat")]
    return sum(int(each.read_text().split()[0]) for each in threads) / 1e9


def checked_out(commit: str, folder: Path) -> list[str]:
    """Its `occsite` command, with the packages that it pinned."""
    subprocess.run(["git", "clone", "--quiet", ROOT, folder], check=True)
    subprocess.run(["git", "checkout", "--quiet", commit], cwd=folder, check=True)
    install = [str(folder / "scripts/install"), ".venv", "scripts/requirements.txt"]
    subprocess.run(install, stdout=sys.stderr, check=True)
    return [str(folder / ".venv/bin/occsite")]


def measure(sites: list[Site]) -> list[dict[str, float]]:
    time.sleep(SETTLING)
    families = [family(site.process.pid) for site in sites]
    before = [seconds_run(each) for each in families]
    time.sleep(MEASURED)
    return [
        {
            "Processes": len(processes),
            "Memory, MB": megabytes(processes, "Pss"),
            "With shared pages counted in each process": megabytes(processes, "Rss"),
            "Percent of a core": (seconds_run(processes) - run) / MEASURED * 100,
        }
        for processes, run in zip(families, before, strict=True)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("commit", nargs="?", default=FIRST_RELEASE)
    commit, sites = parser.parse_args().commit, []
    with ExitStack() as stack:
        for name in (commit, "HEAD"):
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            site = Site(folder, DATABASE_URL="", REDIS_URL="")
            site.command = checked_out(name, folder / "checkout")
            stack.callback(site.stop)
            sites.append(site)
        then, now = measure([site.start("--demo") for site in sites])
    heading("Idle", commit, "HEAD", "Ratio")
    for name, figure in now.items():
        digits = 1 if name.startswith("Percent") else 0
        ratio = at_most(figure / then[name], TARGETS.get(name, 1))
        row(name, f"{then[name]:,.{digits}f}", f"{figure:,.{digits}f}", ratio)


if __name__ == "__main__":
    main()

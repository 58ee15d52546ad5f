"""Loads years of made-up daily files into one of two like sites, and compares the two."""

import argparse
import json
import os
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack
from statistics import median
from typing import Any

from benchmarks.scale.archives import empty_site, probe
from tests.support.site import Site

_ROUTES = {"terms": "/api/v1/terms/{}/", "symbol page": "/symbols/{}/"}
_A_TURN = 100


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=float, default=10)
    parser.add_argument("--memos", type=int, default=22_000, help="2,000 make a year")
    options = parser.parse_args()
    server = {
        name: os.environ[name] for name in ("DATABASE_URL", "REDIS_URL") if name in os.environ
    }
    with empty_site(server) as plain, empty_site(server) as site, empty_site(server) as restored:
        _command(plain, "generate_memos", options.memos)
        _copy(plain, site)
        _show(_inside(site, f"load({options.years})"))
        before, after = _inside(plain, "sizes()"), _inside(site, "sizes()")
        _show({f"MB added to {table}": after[table] - before[table] for table in after})
        _show(dict(_reads(plain, site)))
        turns = [[probe(each, "publishing", turn) for each in (plain, site)] for turn in range(3)]
        slower = median(median(checked) / median(usual) for usual, checked in turns)
        _show({"publishing, times slower": slower, "MB of backup": _copy(site, restored) / 1e6})
        print(f"verify, after a restore:\n{_command(restored, 'verify')}")


def _command(site: Site, *arguments: object) -> str:
    """With no time limit, unlike `Site.run`."""
    return subprocess.check_output([*site.command, *map(str, arguments)], env=site.env, text=True)


def _shell(call: str) -> list[str]:
    return ["shell", "--no-imports", "-c", f"from benchmarks.daily import probes; probes.{call}"]


def _inside(site: Site, call: str) -> Any:
    return json.loads(_command(site, *_shell(call)))


def _copy(source: Site, target: Site) -> int:
    archive = source.folder / "backup.zip"
    _command(source, "backup", archive)
    _command(target, "restore", archive)
    return int(archive.stat().st_size)


def _reads(plain: Site, site: Site) -> Iterator[tuple[str, float]]:
    """The two take short turns, so that whatever else the machine does slows both alike."""
    with ExitStack() as stack:
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        readers: list[Any] = [
            stack.enter_context(
                subprocess.Popen([*each.command, *_shell("reads()")], env=each.env, **pipes)
            )
            for each in (plain, site)
        ]
        for which, symbols in _inside(site, "symbols()").items():
            for name, route in _ROUTES.items():
                turns = []
                for at in range(0, len(symbols), _A_TURN):
                    line = " ".join(map(route.format, symbols[at : at + _A_TURN]))
                    turns.append([_ask(reader, line) for reader in readers])
                slower = median(checked[0] / usual[0] for usual, checked in turns)
                yield f"{name}, {which}: times slower", slower
                more = median(checked[1] - usual[1] for usual, checked in turns)
                yield f"{name}, {which}: more queries", int(more)


def _ask(reader: Any, line: str) -> Any:
    print(line, file=reader.stdin, flush=True)
    return json.loads(reader.stdout.readline())


def _show(figures: dict[str, float]) -> None:
    for label, value in figures.items():
        print(f"{label:<52}{value:>14,{'.2f' if isinstance(value, float) else ''}}", flush=True)


if __name__ == "__main__":
    main()

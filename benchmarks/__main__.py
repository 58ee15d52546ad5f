"""Runs every benchmark, as docs/benchmarks.md reports them. Flags go to `scale`."""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from tests.support import ROOT

_MARKET = "market --seed 201 --companies 40 --answers 1000000"
_WITH_REPORTS = "market --seed 202 --companies 20 --answers 200000 --reports"
TIMED = [["scale", *sys.argv[1:]], ["busy"], ["drill"], ["footprint"], ["reading"], ["positions"]]
TIMED += [["exercises"], ["daily"], ["long_history"]]
# These count answers and time nothing, so they may share the machine.
COUNTED = [
    f"{market} --missing {share}".split()
    for market in (_MARKET, _WITH_REPORTS)
    for share in (0, 0.05)
]


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        # Made-up memos must never reach a real site.
        env = {k: v for k, v in os.environ.items() if k not in ("DATABASE_URL", "REDIS_URL")}
        env["OCCSITE_DATA_DIR"] = folder

        def run(words: list[str], stdout: int | None = None) -> subprocess.CompletedProcess[str]:
            command = [sys.executable, "-m", f"benchmarks.{words[0]}", *words[1:]]
            return subprocess.run(command, cwd=ROOT, env=env, stdout=stdout, text=True)

        failed = 0
        for words in TIMED:
            print("\n##", *words, flush=True)
            if words == ["positions"]:
                generate = [sys.executable, "manage.py", "generate_memos", "10000"]
                subprocess.call(generate, cwd=ROOT, env=env)
            failed += bool(run(words).returncode)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            results = pool.map(partial(run, stdout=subprocess.PIPE), COUNTED)
            for words, done in zip(COUNTED, results, strict=True):
                print(f"\n## {' '.join(words)}\n{done.stdout}", end="", flush=True)
                failed += bool(done.returncode)
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())

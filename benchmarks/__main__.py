"""Runs every benchmark in turn, as docs/benchmarks.md reports them. Flags go to `scale`."""

import os
import subprocess
import sys
import tempfile

from tests.support import ROOT

_MARKET = "market --seed 201 --companies 40 --answers 1000000"
_WITH_REPORTS = "market --seed 202 --companies 20 --answers 200000 --reports"
RUNS = [
    ["scale", *sys.argv[1:]],
    *(["drill"], ["footprint"], ["reading"], ["positions"]),
    *(
        f"{market} --missing {share}".split()
        for market in (_MARKET, _WITH_REPORTS)
        for share in (0, 0.05)
    ),
    ["daily"],
]


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        # Made-up memos must never reach a real site.
        env = {k: v for k, v in os.environ.items() if k not in ("DATABASE_URL", "REDIS_URL")}
        env["OCCSITE_DATA_DIR"] = folder

        def run(*arguments: str) -> int:
            return subprocess.call([sys.executable, *arguments], cwd=ROOT, env=env)

        failed = 0
        for name, *flags in RUNS:
            print("\n##", name, *flags, flush=True)
            if name == "positions":
                run("manage.py", "generate_memos", "10000")
            failed += bool(run("-m", f"benchmarks.{name}", *flags))
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())

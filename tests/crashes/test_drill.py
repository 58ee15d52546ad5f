import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT


def test_the_short_drill_passes():
    setup = "postgres" if os.environ.get("DATABASE_URL") else "embedded"
    if setup == "postgres" and not shutil.which("redis-server"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("redis-server is not installed")
    command = [sys.executable, "-m", "benchmarks.drill", "--only", setup]
    done = subprocess.run(
        [*command, "--series=20", "--rounds=1"], capture_output=True, text=True, cwd=ROOT
    )
    assert (done.returncode, "PASSED" in done.stdout) == (0, True), done.stdout + done.stderr

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT


@pytest.mark.slow
def test_the_short_drill_passes():
    setup = "postgres" if os.environ.get("DATABASE_URL") else "embedded"
    if setup == "postgres" and not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    command = [sys.executable, "-m", "benchmarks.drill", "--only", setup]
    command += ["--series=20", "--rounds=1", "--skip-waits"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert (done.returncode, "PASSED" in done.stdout) == (0, True), done.stdout + done.stderr

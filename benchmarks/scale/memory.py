"""Peak memory of each process, as Linux reports it, in MB."""

import os
import re
import shutil
import subprocess
import time
from pathlib import Path
from urllib.request import urlopen

from benchmarks.scale.archives import empty_site, probe, web_server
from tests.support.site import Site


def of_command(site: Site, *arguments: object) -> tuple[float, float]:
    """Its peak memory, and the seconds that it took."""
    start = time.perf_counter()
    command = [*site.command, *map(str, arguments)]
    process = subprocess.Popen(command, env=site.env, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"{arguments} failed.")
    return usage.ru_maxrss / 1024, time.perf_counter() - start


def of_backup(site: Site) -> float:
    peak, _ = of_command(site, "backup", site.folder / "backup.zip")
    (site.folder / "backup.zip").unlink()
    return peak


def of_export(site: Site) -> float:
    """The largest of the web processes, after both formats have streamed out."""
    with web_server(site) as (url, pid), Path(os.devnull).open("wb") as nowhere:
        for name in ("terms.csv", "terms.jsonl"):
            with urlopen(f"{url}/api/v1/export/{name}", timeout=300) as response:
                shutil.copyfileobj(response, nowhere)
        workers = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        reports = "".join(Path(f"/proc/{worker}/status").read_text() for worker in workers)
        return max(map(int, re.findall(r"VmHWM:\s+(\d+)", reports))) / 1024


def of_import(server: dict[str, str], count: int) -> tuple[float, float]:
    """With no worker running, the command reads and publishes every file itself."""
    with empty_site(server) as site:
        site.run("migrate", "-v0")
        (folder := site.folder / "files").mkdir()
        probe(site, "files", str(folder), count)
        return of_command(site, "import_memos", folder, "--publish")

import os
import signal
import socket
import subprocess
from urllib.request import urlopen

import pytest

from tests.support.site import PATIENCE, wait_for


def living():
    """Each process's id, with its parent's, its group's and its command."""
    listing = subprocess.check_output(["ps", "-Awwo", "pid=,ppid=,pgid=,stat=,command="], text=True)
    rows = [line.split(None, 4) for line in listing.splitlines()]
    return {int(r[0]): (int(r[1]), int(r[2]), r[4]) for r in rows if not r[3].startswith("Z")}


def children(site, word=""):
    return {
        pid
        for pid, (parent, _, command) in living().items()
        if parent == site.process.pid and word in command
    }


def in_groups(leaders):
    return {pid for pid, (_, group, _) in living().items() if group in leaders}


def test_it_restarts_a_dead_child_without_keeping_its_orphans(migrated_site):
    site = migrated_site.start()
    for word, size in {"gunicorn": 3, "general@": 1}.items():
        old = children(site, word)
        wait_for(lambda old=old, size=size: len(in_groups(old)) == size, "its processes")
        os.kill(min(old), signal.SIGKILL)
        wait_for(lambda word=word, old=old: children(site, word) - old, "a new one")
        wait_for(lambda old=old: not in_groups(old), "the orphans to go")
    assert urlopen(f"{site.url}/healthz").status == 200
    assert "The web server stopped with status -9; starting it again." in site.log.read_text()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL], ids=lambda stop: stop.name)
def test_it_leaves_nothing_behind_and_prints_the_password_once(migrated_site, stop):
    site = migrated_site.start()
    assert site.log.read_text().count("password: ") == 1
    leaders = children(site)
    wait_for(lambda: len(in_groups(leaders)) == len(leaders) + 2, "every process")
    site.process.send_signal(stop)
    assert site.process.wait(PATIENCE) == (0 if stop == signal.SIGINT else -stop)
    wait_for(lambda: not in_groups(leaders), "every process to go")
    assert "Traceback" not in site.log.read_text()
    site.start()
    assert "password" not in site.log.read_text()


def test_a_taken_port_gets_a_plain_message(site):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = site.run("serve", "--port", port, check=False)
    assert done.returncode == 1
    assert f"Port {port} is already in use. Choose another with --port." in done.stderr
    assert "Traceback" not in done.stderr

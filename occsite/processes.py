"""The command lines of the site's processes."""

import sys

# Django's checks would load every view, which only slows a restart.
_CELERY = [sys.executable, "-m", "celery", "--quiet", "--skip-checks", "--app", "occsite.worker"]
# Notices are written one at a time anyway, and deliveries mostly wait. Imports need no processes of
# their own, since they too write one at a time and each PDF is read in a child.
_POOLS = {"notices": ("solo", 1), "general": ("threads", 2), "deliveries": ("threads", 16)}


def web(bind: str, workers: int = 2) -> list[str]:
    # Loading before the fork saves memory, but on macOS the system's libraries then crash a worker.
    preload = [] if sys.platform == "darwin" else ["--preload"]
    return [
        *(sys.executable, "-m", "gunicorn", "occsite.wsgi", "--bind", bind, *preload),
        # Threads, so that a browser's idle connection or a long upload does not hold up a process.
        *("--workers", str(workers), "--worker-class", "gthread", "--threads", "4"),
        *("--timeout", "120", "--graceful-timeout", "5"),
        *("--no-control-socket", "--log-level", "warning"),
    ]


def worker(queue: str) -> list[str]:
    pool, concurrency = _POOLS[queue]
    return [
        *(*_CELERY, "worker", "--queues", queue, "--hostname", f"{queue}@%h"),
        *("--pool", pool, "--concurrency", str(concurrency)),
        *("--without-gossip", "--without-mingle", "--without-heartbeat"),
    ]


def workers() -> dict[str, list[str]]:
    """All the workers of one host, with the scheduler inside one of them."""
    commands = {queue: worker(queue) for queue in _POOLS}
    commands["deliveries"].append("--with-scheduler")
    return commands


def scheduler() -> list[str]:
    # Every schedule is a short interval, so there is nothing worth keeping in a file.
    return [*_CELERY, "beat", "--scheduler", "celery.beat:Scheduler"]

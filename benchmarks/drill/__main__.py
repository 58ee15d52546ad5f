"""The crash drill: finalize many series while the site is being broken, and count what came out.

    python -m benchmarks.drill

It breaks only what it made: its own processes, its own redis-server and a scratch database.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack

import psycopg

SETUPS = ["embedded", "postgres"]


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", choices=SETUPS, help="one set-up, in place of both")
    parser.add_argument("--series", type=int, default=200)
    parser.add_argument("--rounds", type=int, default=3, help="how often each fault strikes")
    parser.add_argument(
        "--skip-waits",
        action="store_true",
        help="after the last fault, end leases and delays in place of waiting them out",
    )
    parser.add_argument(
        "--postgres",
        default=os.environ.get("DATABASE_URL", "postgres://postgres@127.0.0.1/postgres"),
        help="a server on which to create the scratch database",
    )
    options = parser.parse_args()
    if not (1 <= options.rounds <= 10 and 10 * options.rounds <= options.series <= 2000):
        parser.error("give 1 to 10 rounds, and from 10 series a round to 2,000 in all")
    if options.only != "embedded" and not shutil.which("redis-server"):
        parser.error("the postgres set-up needs redis-server on the PATH")
    return options


def drill(options: argparse.Namespace) -> bool:
    from tests.alerts.receivers import mail_server, webhook_receiver
    from tests.support.site import free_port, scratch_database

    for name in list(os.environ):
        if name.startswith("OCCSITE_") or name in ("DATABASE_URL", "REDIS_URL"):
            del os.environ[name]
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="occsite-drill-"))
        mailbox = stack.enter_context(mail_server())
        receiver = stack.enter_context(webhook_receiver())
        os.environ.update(
            DJANGO_SETTINGS_MODULE="occsite.settings",
            OCCSITE_DATA_DIR=folder,
            OCCSITE_WEBHOOKS_ALLOW_PRIVATE="1",
            EMAIL_URL=mailbox.url,
        )
        if options.only == "postgres":
            os.environ["DATABASE_URL"] = stack.enter_context(scratch_database(options.postgres))
            os.environ["REDIS_URL"] = f"redis://127.0.0.1:{free_port()}/0"
            stack.callback(os.environ.pop, "REDIS_URL")

        import django

        django.setup()
        from benchmarks.drill.scenario import run

        return run(options.series, options.rounds, mailbox, receiver, options.skip_waits)


def main() -> int:
    options = read_options()
    if options.only is None:
        # A process for each, since Django's settings are read once.
        again = [sys.executable, "-m", "benchmarks.drill", *sys.argv[1:], "--only"]
        return max(abs(subprocess.call([*again, setup])) for setup in SETUPS)
    try:
        return 0 if drill(options) else 1
    except psycopg.OperationalError as problem:
        sys.exit(f"PostgreSQL cannot be used: {problem}")


if __name__ == "__main__":
    sys.exit(main())

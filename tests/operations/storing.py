"""Stores a release: what it offers, and a made-up site as it leaves one."""

import argparse
import json
import lzma
import os
import re
import shutil
import sqlite3
import subprocess
import tempfile
import tomllib
from contextlib import closing
from pathlib import Path

import django

from tests.support import ROOT
from tests.support.site import new_site

STORED = Path(__file__).parent / "stored"
VERSIONS = sorted(path.name for path in STORED.iterdir() if path.is_dir())


def stored(version, part):
    return json.loads((STORED / version / f"{part}.json").read_bytes())


def write(path, value):
    """An entry to a line."""
    if isinstance(value, dict):
        ends, lines = "{}", (f"{json.dumps(key)}: {json.dumps(v)}" for key, v in value.items())
    else:
        ends, lines = "[]", map(json.dumps, value)
    path.write_text(f"{ends[0]}\n" + ",\n".join(lines) + f"\n{ends[1]}\n")


def names_in(listing):
    for line in listing.read_text().splitlines():
        module, _, names = line.partition(":")
        yield from (f"{module}:{name}" for name in names.split())


def store_surface(folder, promised):
    from tests.operations import surface

    write(folder / "names.json", surface.names(promised))
    for part in (surface.routes, surface.commands, surface.keys):
        write(folder / f"{part.__name__}.json", part())
    (folder / "openapi.json").write_text(json.dumps(surface.openapi(), indent=1) + "\n")


def store_postgresql(folder, site):
    """The backup's rows as PostgreSQL holds them, in SQL that needs no psql to load."""
    site.run("restore", folder / "backup.zip")
    command = ["pg_dump", "--inserts", "--no-owner", "--no-privileges", "--encoding=UTF8"]
    dump = subprocess.check_output([*command, site.env["DATABASE_URL"]])
    # psql's own commands, and settings that an older server may not know.
    dump = re.sub(rb"(?m)^(\\(un)?restrict \w+|SET \w+_timeout = 0;)\n", b"", dump)
    (folder / "postgresql.sql.xz").write_bytes(lzma.compress(dump))


def store_sqlite(folder, data):
    from memos.backups.backup import backup
    from tests.operations.answers import answers, questions
    from tests.operations.filling import fill

    fill()
    backup(folder / "backup.zip")
    with closing(sqlite3.connect(data / "db.sqlite3")) as database:
        database.execute("VACUUM INTO ?", [str(data / "copy")])
    (folder / "db.sqlite3.xz").write_bytes(lzma.compress((data / "copy").read_bytes()))
    write(folder / "answers.json", answers(questions()))


def main():
    parser = argparse.ArgumentParser(prog="scripts/store-database", description=__doc__)
    parser.add_argument(
        "names",
        nargs="?",
        type=Path,
        help="names to promise beyond those of earlier releases, in lines of `module: name name`",
    )
    listing = parser.parse_args().names
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    if version in VERSIONS:
        parser.error(f"{version} is stored, and is never replaced. Raise the version first.")
    if not (os.environ.get("DATABASE_URL") and shutil.which("pg_dump")):
        parser.error("it needs pg_dump, and DATABASE_URL to name a server for a scratch database.")
    if listing and not listing.is_file():
        parser.error(f"there is no file {listing}.")
    promised = {name for earlier in VERSIONS for name in stored(earlier, "names")}
    promised.update(names_in(listing) if listing else ())

    with tempfile.TemporaryDirectory() as name, new_site(Path(name)) as on_postgresql:
        folder, data = Path(name, version), Path(name, "embedded")
        folder.mkdir()
        os.environ.update(OCCSITE_DATA_DIR=str(data), DATABASE_URL="", REDIS_URL="", EMAIL_URL="")
        os.environ["DJANGO_SETTINGS_MODULE"] = "occsite.settings"
        django.setup()
        store_sqlite(folder, data)
        store_surface(folder, promised)
        store_postgresql(folder, on_postgresql)
        shutil.copytree(folder, STORED / version)
    print(f"Stored in {(STORED / version).relative_to(ROOT)}.")


if __name__ == "__main__":
    main()

"""Writes a stored site, for `scripts/store-database`."""

import json
import lzma
import os
import sqlite3
import tempfile
import tomllib
from contextlib import closing
from pathlib import Path

import django

from tests.support import ROOT

STORED = Path(__file__).parent / "stored"


def store(scratch):
    os.environ.update(OCCSITE_DATA_DIR=str(scratch), DATABASE_URL="", REDIS_URL="", EMAIL_URL="")
    os.environ["DJANGO_SETTINGS_MODULE"] = "occsite.settings"
    django.setup()
    from memos.backups.backup import backup
    from tests.operations.answers import answers
    from tests.operations.filling import fill

    fill()
    folder = STORED / tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    folder.mkdir(parents=True, exist_ok=True)
    backup(folder / "backup.zip")
    with closing(sqlite3.connect(scratch / "db.sqlite3")) as database:
        database.execute("VACUUM INTO ?", [str(scratch / "copy")])
    (folder / "db.sqlite3.xz").write_bytes(lzma.compress((scratch / "copy").read_bytes()))
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in answers().items())
    (folder / "answers.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    print(f"Stored in {folder.relative_to(ROOT)}.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        store(Path(name))

"""What has to run inside the site. Each prints JSON."""

import datetime as dt
import json
import random
import sys
import time
from statistics import median
from typing import Any

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from adjustments.daily_files.spans import SETTLEMENTS
from benchmarks.daily.files import daily_files
from memos.models import Listing, Report, SymbolStep
from memos.store.daily_files.coverage import coverage
from memos.workflow.daily_files import accept, import_report

_TABLES = ("report", "listing", "reportdays", "symbolstep", "storedanswer", "answersource")


def load(years: float) -> None:
    today = timezone.localdate()
    seconds: list[float] = []
    rows = raw = waited = 0
    for day, *files in daily_files(today - dt.timedelta(days=365 * years), today):
        start = time.process_time()
        for text in files:
            report = import_report(text.encode(), "daily.txt", None, day).report
            if report.state == "waiting":
                accept(report, "It is whole.", None)
                waited += 1
        seconds.append(time.process_time() - start)
        rows += files[0].count("\n0706") + files[1].count("\n")
        raw += sum(map(len, files))
    found, tenth = coverage(), len(seconds) // 10 + 1
    figures = {
        "files": Report.objects.count(),
        "files that waited for a person": waited,
        "rows read": rows,
        "spans stored": Listing.objects.count(),
        "MB read": raw / 1e6,
        "loading a day, last tenth over first": median(seconds[-tenth:]) / median(seconds[:tenth]),
        **{f"last day: {name}": count for name, count in (found.counts if found else {}).items()},
    }
    print(json.dumps(figures))


def sizes() -> None:
    """In MB, with their indexes."""
    query = (
        "SELECT pg_total_relation_size(%s)"
        if connection.vendor == "postgresql"
        else "SELECT sum(pgsize - unused) FROM dbstat JOIN sqlite_master USING (name) "
        "WHERE tbl_name = %s"
    )
    with connection.cursor() as cursor:
        found = {}
        for table in _TABLES:
            cursor.execute(query, [f"memos_{table}"])
            found[table] = cursor.fetchone()[0] / 1e6
    print(json.dumps(found))


def symbols() -> None:
    """Any, as the benchmark of reads takes them, and those in the latest report."""
    firsts = SymbolStep.objects.filter(position=0).exclude(action="gap")
    listed = Listing.objects.filter(source=SETTLEMENTS, until=dt.date.max)
    every: dict[str, Any] = {
        "any root": firsts.values_list("symbol", flat=True),
        "a root in the report": listed.values_list("root", flat=True),
    }
    chance = random.Random(0)
    print(json.dumps({name: chance.choices(list(rows), k=3000) for name, rows in every.items()}))


def reads() -> None:
    """For each line of paths on its input: their processor time, and the first one's queries."""
    client = Client(headers={"Host": "localhost"})
    for line in sys.stdin:
        first, *paths = line.split()
        with CaptureQueriesContext(connection) as queries:
            assert client.get(first).status_code == 200, first
        count, start = len(queries), time.process_time()
        for path in paths:
            client.get(path)
        print(json.dumps([time.process_time() - start, count]), flush=True)

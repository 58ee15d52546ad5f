"""What has to run inside a site. Each probe prints JSON."""

import datetime as dt
import json
import random
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import islice
from pathlib import Path
from urllib.request import urlopen

from django.contrib.auth.models import User
from django.db import connection
from django.test import Client
from django.utils import timezone

from adjustments import terms
from memos.made_up.parts import Company, as_text, made_up_memo
from memos.models import BatchFile, DeliverableLeg, LogEntry, Memo, SymbolStep
from memos.workflow.cash_in_lieu.notices import finalize
from memos.workflow.drafting.drafts import create_draft
from memos.workflow.publishing import publish

SAMPLE = 5000


def probe_targets() -> None:
    """What the requests are spread over, and a signed-in session."""
    chance = random.Random(0)
    memos = chance.choices(list(Memo.objects.values_list("ref", "sort_key", "issuer")), k=SAMPLE)
    firsts = SymbolStep.objects.filter(position=0).exclude(action="gap")
    symbols = list(firsts.values_list("symbol", flat=True))
    later = SymbolStep.objects.filter(position__gt=0, symbol__in=firsts.values("symbol"))
    dated = [(root, start) for root, start in later.values_list("symbol", "start") if start]
    steps = chance.choices(dated, k=SAMPLE)
    # Both archives have as many memos a year, but the smaller goes back only five.
    weeks = [timezone.localdate() - dt.timedelta(days=chance.randrange(1000)) for _ in steps]
    client = Client()
    user, _ = User.objects.get_or_create(username="benchmark", is_staff=True, is_superuser=True)
    client.force_login(user)
    cusips = list(DeliverableLeg.objects.exclude(cusip="").values_list("cusip", flat=True))
    targets = {
        "ref": [ref for ref, _, _ in memos],
        "cursor": [key for _, key, _ in memos],
        "company": ["+".join(issuer.split()[:2]) for _, _, issuer in memos],
        "symbol": chance.choices(symbols, k=SAMPLE),
        "cusip": chance.choices(cusips, k=SAMPLE),
        "root": [root for root, _ in steps],
        "day": [str(start - dt.timedelta(days=1)) for _, start in steps],
        "week": [str(day) for day in weeks],
        "weekend": [str(day + dt.timedelta(days=6)) for day in weeks],
        "cookie": f"sessionid={client.cookies['sessionid'].value}",
    }
    print(json.dumps(targets))


def probe_log() -> None:
    """Gives a generated archive the log that five people would have left by publishing it."""
    memos = Memo.objects.order_by("pk").values_list("pk", "subject", "published_at")
    entries = [
        LogEntry(at=at, who=f"staff{pk % 5}", action=action, target=subject, memo_id=pk)
        for pk, subject, at in memos
        if at
        for action in ("created", "published")
    ]
    LogEntry.objects.bulk_create(entries, batch_size=2000)
    if connection.vendor == "postgresql":
        connection.cursor().execute("VACUUM ANALYZE memos_logentry")
    print(len(entries))


def _reverse_splits(first: int) -> Iterator[terms.Memo]:
    """Memos with a pending fraction, on symbols that no generated archive has."""
    day = timezone.localdate() - dt.timedelta(days=30)
    for number in range(first, first + 100_000):
        letters = "".join(chr(65 + number // 26**place % 26) for place in range(4))
        company = Company(f"Z{letters}", f"Zedmere {letters.title()} Company")
        kind, symbol = terms.Kind.REVERSE_SPLIT, f"{company.ticker}1"
        yield made_up_memo(number, company, kind, "1 for 8", day, day, symbol=symbol)


def probe_publishing(turn: int) -> None:
    seconds = []
    for value in islice(_reverse_splits(600_000 + 100 * turn), 20):
        draft = create_draft(replace(value, ref=""), None)
        start = time.perf_counter()
        publish(draft, None)
        seconds.append(time.perf_counter() - start)
    print(json.dumps(seconds[5:]))


def probe_drafts(count: int) -> None:
    values = islice(_reverse_splits(900_000), count)
    print(json.dumps([create_draft(replace(value, ref=""), None).pk for value in values]))


def probe_files(folder: str, count: int) -> None:
    for value in islice(_reverse_splits(800_000), count):
        Path(folder, f"{value.number}.txt").write_text(as_text(value))
    print(count)


def probe_notices(url: str, importing: str | None) -> None:
    """Seconds from recording a price until the public API gives the notice's terms."""
    values = list(islice(_reverse_splits(710_000 if importing else 700_000), 60))
    for value in values:
        publish(create_draft(value, None), None)
    waiting = BatchFile.objects.filter(result=BatchFile.Result.WAITING)
    command = [sys.executable, sys.argv[0], "import_memos", importing or "", "--publish"]
    importer = subprocess.Popen(command, stdout=subprocess.DEVNULL) if importing else None
    try:
        deadline = time.monotonic() + 120
        while importer and not BatchFile.objects.filter(result=BatchFile.Result.NEW).exists():
            _pause(deadline)
        seconds = [_time_to_notice(url, value.series[0]) for value in values]
        if importer and not waiting.exists():
            raise SystemExit("The import finished too soon to be measured against.")
    finally:
        if importer:
            importer.terminate()
            importer.wait()
    print(json.dumps(seconds))


def _pause(deadline: float) -> None:
    if time.monotonic() > deadline:
        raise SystemExit("Gave up waiting for the site.")
    time.sleep(0.02)


def _time_to_notice(url: str, series: terms.Series) -> float:
    start = time.monotonic()
    prices = {series.old_symbol: Decimal("20.70")}
    finalize(series.symbol or "", prices, timezone.localdate(), None)
    while True:
        with urlopen(f"{url}/api/v1/terms/{series.symbol}/", timeout=60) as response:
            if json.load(response)["memo"].startswith("N-"):
                return time.monotonic() - start
        _pause(start + 60)

"""The measurements. Import it once Django is set up."""

import datetime as dt
import tempfile
from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from io import StringIO
from pathlib import Path
from statistics import median

from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from benchmarks.long_history.roots import SHAPES, dividend, new_company
from benchmarks.positions import seconds
from benchmarks.table import at_most, heading, row
from memos.workflow.publishing import publish, upload

ROUNDS, MOST_FOR_TEN_TIMES, MOST_FOR_ONE_ROOT = 7, 12, 3
TASKS = ("Open a draft", "Publish one more", "`known_at`")


def imported(texts: Iterable[str]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        for index, text in enumerate(texts):
            Path(folder, f"{index:05}.txt").write_text(text)
        if not any(Path(folder).iterdir()):
            return 0
        return seconds(lambda: call_command("import_memos", folder, "--publish", stdout=StringIO()))


def one_more(client: Client, text: str) -> tuple[float, ...]:
    """The seconds for each of the `TASKS`."""
    draft, _ = upload(text.encode(), "memo.txt", None)
    opening = seconds(partial(_get, client, f"/admin/memos/memo/{draft.pk}/change/"))
    publishing = seconds(lambda: publish(draft, None))
    now = timezone.now().astimezone(dt.UTC)
    path = f"/api/v1/terms/{draft.symbols[0]}/?known_at={now:%Y-%m-%dT%H:%M:%S}Z"
    return opening, publishing, seconds(partial(_get, client, path, (200, 404)))


def _get(client: Client, path: str, statuses: tuple[int, ...] = (200,)) -> None:
    if (status := client.get(path).status_code) not in statuses:
        raise SystemExit(f"{path} gave {status}.")


def report(memos: int) -> None:
    client = Client(headers={"host": "localhost"})
    client.force_login(User.objects.create_superuser("benchmark"))
    unrelated = imported(dividend(new_company(), 1) for _ in range(memos))
    print(f"Importing {memos} unrelated memos takes {unrelated:.1f} s.")
    heading("Root", *TASKS, "Import, against unrelated memos")
    for name, (earlier, own) in SHAPES.items():
        companies = {size: new_company() for size in (memos // 10, memos)}
        for size, company in companies.items():
            imported(earlier(company))
            importing = imported(own(company, turn) for turn in range(1, size + 1))
        times = defaultdict(list)
        for turn in range(1, ROUNDS + 1):
            for size, company in companies.items():
                times[size].append(one_more(client, own(company, size + turn)))
        few, many = ([*map(median, zip(*times[size], strict=True))] for size in companies)
        cells = (
            f"{at_most(long / short, MOST_FOR_TEN_TIMES)} ({long * 1000:.0f} ms)"
            for short, long in zip(few, many, strict=True)
        )
        row(name, *cells, at_most(importing / unrelated, MOST_FOR_ONE_ROOT))

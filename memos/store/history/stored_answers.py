"""The terms API's answers, stored whole from each symbol's last step on, where most are asked."""

import datetime as dt
import json
from collections.abc import Collection
from typing import Any

from django.db.models import Case, Q, QuerySet, When

from adjustments.history.queries.answer import answer, answer_json, checked_json, turning_days
from adjustments.history.report_checks import Days, checked_on, checks_from, checks_json
from adjustments.history.steps import Timeline
from memos.models import AnswerSource, StoredAnswer
from memos.store.daily_files.listings import days_from
from memos.store.database.prepared import Prepared
from memos.store.history.stored_steps import BATCH_SIZE, Timelines, report_days
from memos.store.records.documents import dumps

# What differs from day to day is stored as null, and filled in as text, since parsing would slow
# the site's busiest read. In JSON, no string can hold either of these.
_AS_OF, _CHECKED = '"as_of":null', '"checked":null'


def _latest(symbol: str, day: int) -> QuerySet[Any, Any]:
    rows = StoredAnswer.objects.filter(symbol=symbol, since__lte=day).order_by("-since")
    days = Case(When(~Q(checks=""), then=report_days()))
    return rows.values_list("body", "checks", days)[:1]


_stored = Prepared(_latest, "?", dt.date.max.toordinal())


def stored_answer(symbol: str, day: dt.date) -> str | None:
    """The symbol's terms as JSON text, or None where it has to be worked out from the steps."""
    if not (rows := _stored(symbol, day.toordinal())):
        return None
    [(body, checks, days)] = rows
    if checks:
        reported = days_from(days) if days else Days()
        checked = checked_on(checks_from(json.loads(checks)), reported, day)
        body = body.replace(_CHECKED, f'"checked":{dumps(checked_json(checked))}', 1)
    return str(body).replace(_AS_OF, f'"as_of":"{day}"', 1)


def readers_of(symbols: Collection[str]) -> set[str]:
    """The symbols whose answers are read from the steps of these."""
    return set(AnswerSource.objects.filter(source__in=symbols).values_list("symbol", flat=True))


def rewrite(changed: Collection[str]) -> None:
    """Rewrite the answers of symbols whose steps changed, and all that were read from those."""
    if not changed:
        return
    stale = sorted({*changed, *readers_of(changed)})
    for at in range(0, len(stale), BATCH_SIZE):
        rows, sources = rows_for(symbols := stale[at : at + BATCH_SIZE])
        StoredAnswer.objects.filter(symbol__in=symbols).delete()
        AnswerSource.objects.filter(symbol__in=symbols).delete()
        StoredAnswer.objects.bulk_create(rows)
        AnswerSource.objects.bulk_create(sources)


def rows_for(symbols: Collection[str]) -> tuple[list[StoredAnswer], list[AnswerSource]]:
    stored, rows, sources = Timelines(symbols), [], []
    for symbol in symbols:
        answers, read = _answers(symbol, stored)
        rows += answers
        sources += [AnswerSource(symbol=symbol, source=each) for each in sorted(read - {symbol})]
    return rows, sources


def _answers(symbol: str, stored: Timelines) -> tuple[list[StoredAnswer], set[str]]:
    """Builds a symbol's stored answers, and lists the symbols that they were read from."""
    read: dict[str, Timeline] = {}

    def timeline_of(root: str) -> Timeline:
        return read.setdefault(root, stored(root))

    # The last answer follows the contracts furthest, and so reads all that any other does.
    if not (last := answer(timeline_of, symbol, dt.date.max)):
        return [], set()
    first = (last.step and last.step.start) or dt.date.min
    later = {day for steps in read.values() for day in turning_days(steps) if day > first}
    checks = checks_json(stored(symbol)[-1].checks or ())
    rows: list[StoredAnswer] = []
    for day in sorted({first, *later}):
        found = answer(timeline_of, symbol, day) or last
        body = dumps(answer_json(found) | {"as_of": None, "checked": None})
        if not rows or body != rows[-1].body:
            rows.append(StoredAnswer(symbol=symbol, since=day.toordinal(), body=body))
            rows[-1].checks = dumps(checks) if checks else ""
    return rows, {*read}

"""What a webhook is sent."""

import datetime as dt
from typing import Any, NamedTuple

from django.utils import timezone

from memos.alerts.news import news_of
from memos.models import Change
from memos.store.records.documents import dumps


class Message(NamedTuple):
    title: str
    body: str


def _message(title: str, kind: str, at: dt.datetime, data: dict[str, Any]) -> Message:
    return Message(title, dumps({"type": kind, "timestamp": at.isoformat(), "data": data}))


def about(change: Change) -> Message:
    [news] = news_of([change])
    data = {"change": change.pk, "url": news.url, "summary": news.paragraphs}
    data |= {"symbols": change.changed_symbols}
    if memo := change.memo:
        document = memo.document_data()
        data |= {"memo": document, "reason": change.reason, "undo": change.undo}
    elif row := change.retirement:
        data |= {
            "symbol": row.symbol,
            "date": row.date.isoformat(),
            "reason": change.reason or row.reason,
        }
    return _message(news.title, f"{'memo' if memo else 'symbol'}.{change.action}", change.at, data)


def ping() -> Message:
    return _message("Test message", "ping", timezone.now(), {})

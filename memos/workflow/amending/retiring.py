"""Marking a root as having no open contracts."""

import datetime as dt

from django.utils import timezone

from adjustments.history.queries.answer import answer
from memos.models import Change, Retirement
from memos.store.database.lock import writing
from memos.store.history import timelines
from memos.workflow.audit_log import log
from memos.workflow.change_feed import record
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor, require, require_one_is_enough


def retire(symbol: str, day: dt.date, reason: str, user: Actor) -> Retirement:
    require(user, "add_retirement")
    with writing():
        if answer(timelines.timelines(), symbol, day) is None:
            raise ActionRefused(f"No published series has the symbol {symbol}.")
        now = timezone.now()
        row, created = Retirement.objects.get_or_create(
            symbol=symbol, date=day, undone_at=None, defaults={"reason": reason, "recorded_at": now}
        )
        if created:
            _announce(row, Change.Action.RETIRED, now, user, reason)
    return row


def reinstate(retirement: Retirement, user: Actor, reason: str = "") -> None:
    require(user, "add_retirement")
    require_one_is_enough("an undo, on the desk")
    with writing():
        undo_retirement(retirement, reason, user)


def undo_retirement(row: Retirement, reason: str, user: Actor) -> None:
    now = timezone.now()
    standing = Retirement.objects.filter(pk=row.pk, undone_at=None)
    if standing.update(undone_at=now, undone_because=reason):
        _announce(row, Change.Action.REINSTATED, now, user, reason or row.reason)


def _announce(
    row: Retirement, action: Change.Action, at: dt.datetime, user: Actor, reason: str
) -> None:
    symbols = timelines.refresh([row.symbol])
    log(user, action, row, note=reason)
    record(action, at, symbols, retirement=row)

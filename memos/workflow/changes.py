"""The feed of changes to what is public."""

import datetime as dt

from django.dispatch import Signal

from memos.models import Change

# Sent with `change`, inside the transaction that makes it.
changed = Signal()


def record(action: Change.Action, at: dt.datetime, **columns: object) -> None:
    changed.send(Change, change=Change.objects.create(action=action, at=at, **columns))

"""The feed of changes to what is public."""

import datetime as dt

from django.dispatch import Signal

from memos.models import Change

# Sent with `change`, inside the transaction that makes it.
changed = Signal()
# Sent with `changes`. A receiver returns how many readers it would tell of them.
counting_readers = Signal()


def record(action: Change.Action, at: dt.datetime, **columns: object) -> None:
    changed.send(Change, change=Change.objects.create(action=action, at=at, **columns))

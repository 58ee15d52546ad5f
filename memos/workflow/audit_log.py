"""The audit log: who did what, when and why."""

from collections.abc import Iterable

from adjustments.differences import Difference
from memos.models import LogEntry, Memo
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor


def reason_given(reason: str) -> str:
    """The reason, trimmed. Refuses a blank one."""
    if not reason.strip():
        raise ActionRefused("Give a reason. It is kept in the log, and shown to members.")
    return reason.strip()


def log(
    user: Actor,
    action: str,
    target: object,
    *,
    note: str = "",
    changes: Iterable[Difference] = (),
    memo: Memo | None = None,
) -> None:
    LogEntry.objects.create(
        who=user.get_username() if user else "(system)",
        action=action,
        target=str(target),
        memo=target if isinstance(target, Memo) else memo,
        note=note,
        changes=[[change.label, change.before, change.after] for change in changes],
    )

"""Who may act, how an action is refused, and the log of those that were not."""

from collections.abc import Iterable, Sequence

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied

from adjustments.differences import Difference
from adjustments.findings import Finding
from memos.models import LogEntry, Memo, SiteSettings

# None is the site itself: a command or a task, which no permission limits.
Actor = User | None


class Refusal(Exception):
    """The action cannot be done. The message says why, in words for staff."""

    def __init__(self, message: str, findings: Sequence[Finding] = ()) -> None:
        super().__init__(message)
        self.findings = findings


class Stale(Refusal):
    """Someone else changed the draft after this user loaded it."""


def may(user: Actor, permission: str) -> bool:
    return user is None or user.has_perm(f"memos.{permission}")


def require(user: Actor, permission: str) -> None:
    if not may(user, permission):
        raise PermissionDenied(f"This needs the permission {permission}.")


def require_one_is_enough(what: str) -> None:
    if SiteSettings.load().two_person_rule:
        raise Refusal(f"The two-person rule is on: someone else must approve {what}.")


def reason_given(reason: str) -> str:
    if not reason.strip():
        raise Refusal("Give a reason. It is kept in the log, and shown to members.")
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

"""Changes to users and groups, written to the log."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib.auth.models import Group, User
from django_otp.plugins.otp_totp.models import TOTPDevice

from adjustments.differences import Difference, differences
from memos.workflow.audit_log import log
from memos.workflow.permissions import Actor

Account = dict[str, Any]

_USER = ("first_name", "last_name", "email", "is_active", "is_staff", "is_superuser", "password")


@contextmanager
def logged(actor: Actor) -> Iterator[None]:
    """Log whatever the block does to any account. A site has few enough to compare them all."""
    before = _accounts()
    yield
    after = _accounts()
    for key in {**before, **after}:
        old, new = before.get(key, {}), after.get(key, {})
        if changes := [*map(_without_hash, differences(old, new))]:
            action = "edited" if old and new else "added" if new else "deleted"
            log(actor, action, f"{key[0]} {(new or old)['name']}", changes=changes)


def _without_hash(change: Difference) -> Difference:
    if change.path != "password":
        return change
    return Difference("password", change.before and "(old)", change.after and "(new)")


def _accounts() -> dict[tuple[str, int], Account]:
    enrolled = set(TOTPDevice.objects.filter(confirmed=True).values_list("user", flat=True))
    found: dict[tuple[str, int], Account] = {}
    for user in User.objects.prefetch_related("groups", "user_permissions"):
        found["user", user.pk] = {
            "name": user.username,
            **{name: getattr(user, name) for name in _USER},
            "groups": sorted(group.name for group in user.groups.all()),
            "permissions": sorted(each.codename for each in user.user_permissions.all()),
            "two-step sign-in": user.pk in enrolled,
        }
    for group in Group.objects.prefetch_related("permissions"):
        permissions = sorted(each.codename for each in group.permissions.all())
        found["group", group.pk] = {"name": group.name, "permissions": permissions}
    return found

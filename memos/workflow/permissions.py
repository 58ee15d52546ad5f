"""Who may act, and when a second person must approve."""

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.dispatch import Signal

from memos.models import SiteSettings
from memos.workflow.errors import ActionRefused

# None is the site itself: a command or a task, which no permission limits.
Actor = User | None

# Sent with `user`, whose credentials are to stop working for good.
access_ended = Signal()


def may(user: Actor, permission: str) -> bool:
    return user is None or user.has_perm(f"memos.{permission}")


def require(user: Actor, permission: str) -> None:
    if not may(user, permission):
        raise PermissionDenied(f"This needs the permission {permission}.")


def approvers(permission: str) -> QuerySet[User]:
    """The active staff who have a permission."""
    backend = "django.contrib.auth.backends.ModelBackend"
    return User.objects.with_perm(f"memos.{permission}", backend=backend).filter(is_staff=True)


def require_one_is_enough(what: str) -> None:
    if SiteSettings.load().two_person_rule:
        raise ActionRefused(f"The two-person rule is on: someone else must approve {what}.")

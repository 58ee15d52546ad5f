"""Joining and leaving the staff, by whichever screen or command that is done."""

from typing import Any

from django.contrib.auth import SESSION_KEY
from django.contrib.auth.models import Group, User
from django.contrib.sessions.models import Session
from django.utils import timezone

from memos.workflow.permissions import access_ended


def make_staff_by_role(instance: User | Group, action: str, pk_set: set[int], **_: Any) -> None:
    """A role implies staff status."""
    if action != "post_add":
        return
    if isinstance(instance, User):
        instance.is_staff, pk_set = True, {instance.pk}
    User.objects.filter(pk__in=pk_set).update(is_staff=True)


def end_access_of_leaver(instance: User, update_fields: frozenset[str] | None, **_: Any) -> None:
    """Ends the sessions and tokens of a user who is deactivated, or is no longer staff.

    It does so again as they come back, in case they left without being saved here.
    """
    if instance.pk is None or update_fields == frozenset(["last_login"]):
        return
    had_access = User.objects.filter(pk=instance.pk, is_active=True, is_staff=True).exists()
    has_access = instance.is_active and instance.is_staff
    if had_access != has_access:
        _end_sessions(instance)
        access_ended.send(User, user=instance)


def _end_sessions(user: User) -> None:
    """Django keeps a session's user only in its data, so each live one is read."""
    live = Session.objects.filter(expire_date__gt=timezone.now())
    theirs = [each.pk for each in live if each.get_decoded().get(SESSION_KEY) == str(user.pk)]
    Session.objects.filter(pk__in=theirs).delete()

"""What the shipped groups may do with alerts."""

from typing import Any

from django.apps import AppConfig
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, Permission

_LOOKING = ["view_webhook", "view_delivery"]
_MANAGING = ["add_webhook", "change_webhook", "delete_webhook", "change_delivery"]
_SUBSCRIBERS = [f"{verb}_subscriber" for verb in ("view", "add", "change", "delete")]
GROUPS = {
    "Viewer": _LOOKING,
    "Preparer": _LOOKING,
    "Approver": [*_LOOKING, *_MANAGING, *_SUBSCRIBERS],
}


def extend_groups(sender: AppConfig, using: str = "default", **_: Any) -> None:
    """Gives the shipped groups the permissions for alerts.

    Only as each permission first appears. After that the groups are the operator's.
    """
    permissions = Permission.objects.using(using).filter(content_type__app_label=sender.label)
    known = list(permissions.values_list("codename", flat=True))
    create_permissions(sender, verbosity=0, using=using)
    for group in Group.objects.using(using).filter(name__in=GROUPS):
        new = permissions.filter(codename__in=GROUPS[group.name]).exclude(codename__in=known)
        group.permissions.add(*new)

"""The groups that ship with the site."""

from typing import Any

from django.apps import apps
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, Permission

_SEEN = (
    *("memo", "series", "deliverableleg", "settlementallocation", "original", "finalization"),
    *("batch", "knownmemo", "job", "logentry", "retirement", "sitesettings"),
)
VIEWER = [f"view_{model}" for model in _SEEN]
PREPARER = [*VIEWER, "add_memo", "change_memo", "delete_memo", "add_finalization", "add_knownmemo"]
APPROVER = [
    *PREPARER,
    *("publish_memo", "overrule_finding", "approve_finalization", "add_retirement", "change_job"),
]
GROUPS = {"Viewer": VIEWER, "Preparer": PREPARER, "Approver": APPROVER}


def create_groups(using: str = "default", **_: Any) -> None:
    """Create any that is missing. One that exists is the operator's, and is left as it is."""
    create_permissions(apps.get_app_config("memos"), verbosity=0, using=using)
    permissions = Permission.objects.using(using).filter(content_type__app_label="memos")
    for name, codenames in GROUPS.items():
        group, created = Group.objects.using(using).get_or_create(name=name)
        if created:
            group.permissions.set(permissions.filter(codename__in=codenames))

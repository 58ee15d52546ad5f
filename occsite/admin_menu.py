"""The admin's menu, grouped by task."""

from dataclasses import dataclass
from typing import Any

from django.contrib import admin

# Daily work comes first. Each entry is a model, by its label.
GROUPS = {
    "Daily work": [
        "memos.Memo",
        "memos.PendingCashInLieu",
        "memos.Finalization",
        "memos.Proposal",
    ],
    "Terms": [
        "memos.Series",
        "memos.DeliverableLeg",
        "memos.SettlementAllocation",
        "memos.Retirement",
        "memos.Decision",
    ],
    "Files from OCC": ["memos.Batch", "memos.Report", "memos.KnownMemo"],
    "Alerts and programs": ["alerts.Subscriber", "alerts.Webhook", "alerts.Delivery", "api.Token"],
    "Records": ["memos.LogEntry", "memos.Job", "memos.PutAway", "memos.ChangedAnswer"],
    "Setup": ["memos.SiteSettings", "auth.User", "auth.Group"],
}


@dataclass(frozen=True)
class Entry:
    name: str
    url: str


def menu_of(site: admin.AdminSite, apps: list[Any]) -> dict[str, list[Entry]]:
    """The entries that a user may open, by group. `apps` is Django's list for that user."""
    entries = {}
    for each in (each for app in apps for each in app["models"] if each["admin_url"]):
        name = getattr(site.get_model_admin(each["model"]), "menu_name", each["name"])
        entries[each["model"]._meta.label] = Entry(name, each["admin_url"])
    menu = {
        group: [entries.pop(label) for label in labels if label in entries]
        for group, labels in GROUPS.items()
    }
    menu["Other"] = list(entries.values())
    return {group: found for group, found in menu.items() if found}


def section_of(path: str, menu: dict[str, list[Entry]]) -> Entry | None:
    """The entry that a screen is under."""
    return next((x for entries in menu.values() for x in entries if path.startswith(x.url)), None)

"""What a new site needs before its first working day."""

from collections.abc import Iterator

from django.conf import settings
from django.contrib.auth.models import User
from django.urls import reverse

from memos.desk.parts import Item, Panel, admin_url, panel
from memos.models import Memo, SiteSettings
from memos.workflow.amending.adopting import latest_report
from memos.workflow.permissions import may


def first_steps(user: User) -> Panel:
    """The steps that are not done yet, and that this user may take."""
    return panel("first-steps", "First steps", _steps(user), usual=False)


def _steps(user: User) -> Iterator[Item]:
    if may(user, "change_sitesettings") and SiteSettings.load().name == SiteSettings().name:
        yield Item(
            "Name your firm",
            admin_url("sitesettings_changelist"),
            "Its name and contacts go on every page and notice.",
        )
    if user.has_perm("auth.add_user") and User.objects.filter(is_staff=True).count() < 2:
        yield Item(
            "Add your colleagues",
            reverse("admin:auth_user_add"),
            "Each is a viewer, a preparer or an approver.",
        )
    if not Memo.objects.published().exists():
        yield from _ways_to_begin(user)
    if user.has_perm("alerts.add_subscriber") and "filebased" in settings.EMAIL_BACKEND:
        yield Item(
            "Set up mail",
            reverse("admin:alerts_subscriber_mail"),
            "No mail server is set, so alerts reach nobody.",
        )


def _ways_to_begin(user: User) -> Iterator[Item]:
    if may(user, "add_memo"):
        yield Item(
            "Load your memos", admin_url("memo_upload"), "One file, many files or a zip of them."
        )
    if may(user, "publish_memo"):
        report = latest_report()
        yield Item(
            "Or start from OCC's report",
            admin_url("report_adopt", report.pk) if report else admin_url("report_load"),
            "Load one day's settlement report and adopt it, to have terms for every root in it.",
        )

"""Each kind of thing that needs doing, most urgent first."""

import datetime as dt

from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils import timezone

from adjustments.describe import listed
from memos import outbox
from memos.desk import daily_files, hand_off, history
from memos.desk.parts import SHOWN, Item, Panel, admin_url, panel
from memos.models import Finalization, Heartbeat, Job, Memo
from memos.rendering import short_date, symbol_url
from memos.store.queries import upcoming
from memos.store.queries.events import event_groups
from memos.store.queries.pending import all_pending
from memos.web.screens import checking_setup
from memos.workflow.drafting.knock_on import knock_ons
from memos.workflow.importing.index_import import missing

STALE_AFTER = dt.timedelta(days=90)
KNOCK_ONS_FOR = dt.timedelta(days=60)
FAILING_FROM_TRY = 3
WORKER_SILENT_AFTER = dt.timedelta(seconds=60)


def _days(count: int) -> str:
    return f"{count:,} day{pluralize(count)}"


def _named(symbols: str, company: str) -> str:
    return f"{symbols}: {company}" if company else symbols


def panels() -> list[Panel]:
    today = timezone.localdate()
    return [
        *history.panels(),
        *daily_files.panels(),
        _failed_tasks(),
        *_failing_webhooks(),
        hand_off.waiting(),
        _drafts(),
        _pending(today),
        _knock_ons(today),
        _this_week(today),
        _stale(today),
        _missing(),
    ]


def warnings() -> list[str]:
    found = [text for _, text in checking_setup.send(None) if text]
    recent = Heartbeat.objects.filter(at__gt=timezone.now() - WORKER_SILENT_AFTER)
    overdue = Job.objects.filter(
        state=Job.State.QUEUED, due_at__lt=timezone.now() - WORKER_SILENT_AFTER
    )
    if overdue.exclude(queue__in=recent.values("queue")).exists():
        found.append("Tasks are waiting and no worker has reported in the last minute.")
    return [*found, *daily_files.warnings(timezone.localdate())]


def _failed_tasks() -> Panel:
    jobs = Job.objects.filter(state=Job.State.FAILED).order_by("-pk")
    url = f"{admin_url('job_changelist')}?state__exact=failed"
    notices = {row.job_id: row for row in Finalization.objects.filter(job__in=jobs)}
    items = (
        Item(f"Notice for {row}", admin_url("finalization_change", row.pk), job.error[:200])
        if (row := notices.get(job.pk))
        else Item(outbox.in_words(job), admin_url("job_change", job.pk), job.error[:200])
        for job in jobs[:SHOWN]
    )
    return panel("Failed tasks", jobs.count(), items, url, urgent=True)


def _failing_webhooks() -> list[Panel]:
    """They go on trying for three days, which is too long to leave them unseen."""
    trying = Job.objects.filter(kind="webhook", state__in=[Job.State.QUEUED, Job.State.RUNNING])
    errors: dict[int, list[str]] = {}
    for job in trying.filter(attempts__gte=FAILING_FROM_TRY).exclude(error="").order_by("pk"):
        errors.setdefault(job.payload["webhook_id"], []).append(job.error)
    url = reverse("admin:alerts_delivery_changelist")
    items = [
        Item(
            found[-1][:200],
            f"{url}?webhook__id__exact={pk}",
            f"{len(found):,} message{pluralize(len(found))} still being tried",
        )
        for pk, found in errors.items()
    ]
    return [panel("Failing webhooks", len(items), items, urgent=True)] if items else []


def _drafts() -> Panel:
    drafts = Memo.objects.drafts().filter(submitted_by=None).order_by("pk")
    items = (
        Item(str(draft), admin_url("memo_change", draft.pk), _progress(draft))
        for draft in drafts[:SHOWN]
    )
    url = f"{admin_url('memo_changelist')}?state__exact=draft"
    return panel("Drafts to review", drafts.count(), items, url)


def _progress(draft: Memo) -> str:
    if draft.sent_back:
        return f"Sent back by {draft.sent_back}"
    if draft.open_errors:
        return f"{draft.open_errors} error{pluralize(draft.open_errors)}"
    return "Approved" if draft.approved_by_id else "No errors"


def _pending(today: dt.date) -> Panel:
    waiting = all_pending(today)
    items = (
        Item(
            _named(listed(each.held_under), each.company),
            admin_url("pendingcashinlieu_finalize", each.root),
            f"{each.what}, waiting {_days((today - each.since).days)}",
        )
        for each in waiting
    )
    return panel("Pending cash", len(waiting), items, admin_url("pendingcashinlieu_changelist"))


def _knock_ons(today: dt.date) -> Panel:
    recent = Memo.objects.published().filter(effective_date__gte=today - KNOCK_ONS_FOR)
    read = ("ref", "anticipated", "document", "directives", "source", "edits")
    memos = {memo.ref: memo for memo in recent.only(*read)}
    items = [
        Item(
            each.root,
            admin_url("memo_change", each.draft or memos[each.cause.ref].pk),
            f"Holds {each.event.ticker}, which memo {each.cause.ref} changes"
            + ("; drafted" if each.draft else ""),
        )
        for each in knock_ons(memos.values())
    ]
    return panel("Knock-on effects", len(items), items)


def _this_week(today: dt.date) -> Panel:
    items = [
        Item(
            _named(each.symbols, each.company),
            symbol_url(each.first.symbol),
            f"{short_date(each.first.date)}: {each.first.summary}"
            + "".join(f" Caution: {caution.message}" for caution in each.cautions),
        )
        for each in event_groups(today, today + dt.timedelta(days=6))
    ]
    return panel("Taking effect this week", len(items), items, reverse("upcoming"))


def _stale(today: dt.date) -> Panel:
    refs = {step.memo for step in upcoming.anticipated()}
    memos = Memo.objects.published().filter(ref__in=refs, date__lt=today - STALE_AFTER)
    items = [
        Item(
            f"{ref}: {subject}",
            admin_url("memo_change", pk),
            f"No news for {_days((today - day).days)}",
        )
        for pk, ref, subject, day in memos.order_by("date").values_list(
            "pk", "ref", "subject", "date"
        )
        if day
    ]
    return panel("Anticipated memos going stale", len(items), items, reverse("upcoming"))


def _missing() -> Panel:
    rows = missing().order_by("-number")
    url = f"{admin_url('knownmemo_changelist')}?held=no"
    items = (
        Item(str(row.number), f"{url}&q={row.number}", row.title[:120]) for row in rows[:SHOWN]
    )
    return panel("Missing memos", rows.count(), items, url)

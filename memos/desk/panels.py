"""Each kind of thing that needs doing, most urgent first."""

import datetime as dt
from typing import Any

from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils import timezone

from adjustments.calendar import long_date
from adjustments.describe import listed
from memos import outbox
from memos.desk import daily_files, hand_off, history
from memos.desk.parts import SHOWN, Item, Panel, admin_url, key_of, panel
from memos.models import Finalization, Heartbeat, Job, Memo
from memos.rendering import symbol_url
from memos.store.queries import upcoming
from memos.store.queries.events import event_groups
from memos.store.queries.pending import all_pending
from memos.web.screens import checking_setup
from memos.workflow.drafting.drafts import errors_now
from memos.workflow.drafting.knock_on import knock_ons
from memos.workflow.importing.index_import import MISSING_PANEL, missing, still_wanted
from memos.workflow.putting_away import keys_put_away
from memos.workflow.staff_notifications import DeskWarning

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
        _failing_webhooks(),
        hand_off.waiting(),
        _drafts(),
        _pending(today),
        _knock_ons(today),
        _this_week(today),
        _stale(today),
        _missing(),
    ]


def warnings() -> list[DeskWarning]:
    found: list[Any] = [text for _, text in checking_setup.send(None) if text]
    recent = Heartbeat.objects.filter(at__gt=timezone.now() - WORKER_SILENT_AFTER)
    overdue = Job.objects.filter(
        state=Job.State.QUEUED, due_at__lt=timezone.now() - WORKER_SILENT_AFTER
    )
    if overdue.exclude(queue__in=recent.values("queue")).exists():
        silent = "Tasks are waiting and no worker has reported in the last minute."
        found.append(DeskWarning(silent, f"{admin_url('job_changelist')}?state__exact=queued"))
    return [*found, *daily_files.warnings(timezone.localdate())]


def _failed_tasks() -> Panel:
    jobs = Job.objects.filter(state=Job.State.FAILED).exclude(pk__in=keys_put_away("tasks"))
    url = f"{admin_url('job_changelist')}?state__exact=failed"
    notices = {row.job_id: row for row in Finalization.objects.filter(job__in=jobs)}
    items = (
        Item(*_task(job, notices.get(job.pk)), job.error[:200], str(job.pk))
        for job in jobs.order_by("-pk")[:SHOWN]
    )
    return panel("tasks", "Failed tasks", items, url, count=jobs.count(), urgent=True)


def _task(job: Job, price: Finalization | None) -> tuple[str, str]:
    """Its name and its page. A notice's task is retried where its price is shown."""
    if price:
        return f"Notice for {price}", admin_url("finalization_change", price.pk)
    return outbox.in_words(job), admin_url("job_change", job.pk)


def _failing_webhooks() -> Panel:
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
            key_of(pk, found[-1]),
        )
        for pk, found in errors.items()
    ]
    return panel("webhooks", "Failing webhooks", items, urgent=True, usual=False)


def _drafts() -> Panel:
    drafts = Memo.objects.drafts().filter(submitted_by=None).exclude(pk__in=keys_put_away("drafts"))
    items = (
        Item(str(draft), admin_url("memo_change", draft.pk), _progress(draft), str(draft.pk))
        for draft in drafts.order_by("pk")[:SHOWN]
    )
    url = f"{admin_url('memo_changelist')}?standing=draft"
    return panel("drafts", "Drafts to review", items, url, count=drafts.count())


def _progress(draft: Memo) -> str:
    if draft.sent_back:
        return f"Sent back by {draft.sent_back}"
    if errors := errors_now(draft):
        return f"{errors} error{pluralize(errors)}"
    return "Approved" if draft.approved_by_id else "No errors"


def _pending(today: dt.date) -> Panel:
    items = (
        Item(
            _named(listed(each.held_under), each.company),
            admin_url("pendingcashinlieu_finalize", each.root),
            f"{each.what}, waiting {_days((today - each.since).days)}",
            key_of(each.root, each.memo),
        )
        for each in all_pending(today)
    )
    return panel("pending", "Pending cash", items, admin_url("pendingcashinlieu_changelist"))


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
    return panel("knock-ons", "Knock-on effects", items)


def _this_week(today: dt.date) -> Panel:
    items = [
        Item(
            _named(each.symbols, each.company),
            symbol_url(each.first.symbol),
            f"{long_date(each.first.date)}: {each.first.summary}"
            + "".join(f" Caution: {caution.message}" for caution in each.cautions),
        )
        for each in event_groups(today, today + dt.timedelta(days=6))
    ]
    return panel("week", "Taking effect this week", items, reverse("upcoming"))


def _stale(today: dt.date) -> Panel:
    refs = {step.memo for step in upcoming.anticipated()}
    memos = Memo.objects.published().filter(ref__in=refs, date__lt=today - STALE_AFTER)
    items = [
        Item(
            f"{ref}: {subject}",
            admin_url("memo_change", pk),
            f"No news for {_days((today - day).days)}",
            str(pk),
        )
        for pk, ref, subject, day in memos.order_by("date").values_list(
            "pk", "ref", "subject", "date"
        )
        if day
    ]
    return panel("stale", "Anticipated memos going stale", items, reverse("upcoming"))


def _missing() -> Panel:
    rows = missing().filter(still_wanted()).order_by("-number")
    url = f"{admin_url('knownmemo_changelist')}?held=no"
    items = (
        Item(str(row.pk), admin_url("knownmemo_change", row.pk), row.title[:120], str(row.pk))
        for row in rows[:SHOWN]
    )
    return panel(MISSING_PANEL, "Missing memos", items, url, count=rows.count())

"""Each kind of thing that needs doing, most urgent first."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils import timezone

from adjustments.describe import deliverable_text, listed
from memos.models import Finalization, Heartbeat, Job, Memo
from memos.rendering import short_date, symbol_url
from memos.store import ahead
from memos.store.pending import all_pending
from memos.web.screens import checking_setup
from memos.workflow.knock_on import knock_ons
from memos.workflow.known import missing

SHOWN = 8
STALE_AFTER = dt.timedelta(days=90)
KNOCK_ONS_FOR = dt.timedelta(days=60)
WORKER_SILENT_AFTER = dt.timedelta(seconds=60)


@dataclass(frozen=True)
class Item:
    label: str
    url: str
    detail: str


@dataclass(frozen=True)
class Panel:
    title: str
    count: int
    items: list[Item]
    url: str = ""
    urgent: bool = False


def _panel(
    title: str, count: int, items: Iterable[Item], url: str = "", *, urgent: bool = False
) -> Panel:
    # Without a page of its own to lead to, a panel shows everything.
    return Panel(title, count, list(islice(items, SHOWN if url else None)), url, urgent)


def _url(name: str, *args: object) -> str:
    return reverse(f"admin:memos_{name}", args=args)


def _days(count: int) -> str:
    return f"{count:,} day{pluralize(count)}"


def panels() -> list[Panel]:
    today = timezone.localdate()
    return [
        _conflicts(),
        _failed_tasks(),
        _drafts(),
        _prices_to_approve(),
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
    return found


def _conflicts() -> Panel:
    steps = ahead.disputes()
    items = (
        Item(
            step.symbol,
            f"{_url('memo_changelist')}?q={step.symbol}",
            f"Memos {listed([step.memo or '', *step.others])} disagree. Correct, withdraw or "
            "supersede one, or retire a root that was reused.",
        )
        for step in steps
    )
    return _panel("Conflicts", len(steps), items, urgent=True)


def _failed_tasks() -> Panel:
    jobs = Job.objects.filter(state=Job.State.FAILED).order_by("-pk")
    url = f"{_url('job_changelist')}?state__exact=failed"
    notices = {row.job_id: row for row in Finalization.objects.filter(job__in=jobs)}
    items = (
        Item(f"Notice for {row}", _url("finalization_change", row.pk), job.error[:200])
        if (row := notices.get(job.pk))
        else Item(job.key, url, job.error[:200])
        for job in jobs[:SHOWN]
    )
    return _panel("Failed tasks", jobs.count(), items, url, urgent=True)


def _drafts() -> Panel:
    drafts = Memo.objects.drafts().order_by("pk")
    items = (
        Item(
            str(draft),
            _url("memo_change", draft.pk),
            f"{draft.open_errors} error{pluralize(draft.open_errors)}"
            if draft.open_errors
            else "Approved"
            if draft.approved_by_id
            else "No errors",
        )
        for draft in drafts[:SHOWN]
    )
    url = f"{_url('memo_changelist')}?state__exact=draft"
    return _panel("Drafts to review", drafts.count(), items, url)


def _prices_to_approve() -> Panel:
    rows = Finalization.objects.filter(cancelled=False, job=None).select_related("entered_by")
    items = [
        Item(str(row), _url("finalization_change", row.pk), f"Entered by {row.entered_by}")
        for row in rows
    ]
    return _panel("Prices to approve", len(items), items)


def _pending(today: dt.date) -> Panel:
    waiting = all_pending(today)
    items = (
        Item(
            listed(each.symbols),
            _url("pendingcashinlieu_finalize", each.root),
            f"Waiting {_days((today - each.since).days)}",
        )
        for each in waiting
    )
    return _panel("Cash in lieu pending", len(waiting), items, _url("pendingcashinlieu_changelist"))


def _knock_ons(today: dt.date) -> Panel:
    recent = Memo.objects.published().filter(effective_date__gte=today - KNOCK_ONS_FOR)
    memos = {memo.ref: memo for memo in recent.only("ref", "anticipated", "document")}
    items = [
        Item(
            each.root,
            _url("memo_change", each.draft or memos[each.cause.ref].pk),
            f"Holds {each.event.ticker}, which memo {each.cause.ref} changes"
            + ("; drafted" if each.draft else ""),
        )
        for each in knock_ons(memos.values())
    ]
    return _panel("Knock-on effects", len(items), items)


def _this_week(today: dt.date) -> Panel:
    steps = ahead.taking_effect(today, today + dt.timedelta(days=6))
    items = [
        Item(
            " → ".join(step.terms.roots),
            symbol_url(step.symbol),
            f"{short_date(step.start)}: {deliverable_text(step.terms)}",
        )
        for step in steps
        if step.terms and step.start and not step.settlement
    ]
    return _panel("Taking effect this week", len(items), items, reverse("upcoming"))


def _stale(today: dt.date) -> Panel:
    refs = {step.memo for step in ahead.anticipated()}
    memos = Memo.objects.published().filter(ref__in=refs, date__lt=today - STALE_AFTER)
    items = [
        Item(
            f"{ref}: {subject}", _url("memo_change", pk), f"No news for {_days((today - day).days)}"
        )
        for pk, ref, subject, day in memos.order_by("date").values_list(
            "pk", "ref", "subject", "date"
        )
        if day
    ]
    return _panel("Anticipated memos going stale", len(items), items, reverse("upcoming"))


def _missing() -> Panel:
    rows = missing().order_by("-number")
    url = f"{_url('knownmemo_changelist')}?held=no"
    items = (
        Item(str(row.number), f"{url}&q={row.number}", row.title[:120]) for row in rows[:SHOWN]
    )
    return _panel("Missing memos", rows.count(), items, url)

"""The page of a memo that is public: its terms, its versions and its log."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from adjustments.differences import differences
from adjustments.serial import document_json
from memos.models import LogEntry, Memo
from memos.rendering import memo_url
from memos.store.history.timelines import Timelines
from memos.store.records.numbering import versions_under
from memos.web.screens import screen
from memos.workflow import unsent_alerts
from memos.workflow.amending.adopting import report_behind
from memos.workflow.amending.renumbering import own_and_others
from memos.workflow.drafting.knock_on import knock_ons


def published(request: HttpRequest, memo: Memo) -> HttpResponse:
    value, versions = memo.as_published(), _versions(memo)
    current = memo.state == Memo.State.PUBLISHED
    timeline_of = Timelines(roots := sorted(value.roots) if current else [])
    steps = [step for root in roots for step in timeline_of(root)]
    own = [step for step in steps if memo.ref in (step.memo, *step.others)]
    only_proposed = any(step.action == "anticipated" for step in own)
    corrections = Memo.objects.drafts().filter(corrects__in=versions)
    log = LogEntry.objects.filter(memo__in=[*versions, *corrections])
    return screen(
        request,
        "published",
        str(memo),
        memo=memo,
        value=value,
        public_url=public_url(memo),
        knock_ons=knock_ons([memo] if current else []),
        unsent=unsent_alerts.unsent_change(memo) and unsent_alerts.ARCHIVE,
        in_conflict=next((x.symbol for x in own if x.disputed and not x.question), None),
        days_waited=only_proposed and memo.date and (timezone.localdate() - memo.date).days,
        report=report_behind(memo),
        correction=corrections.first(),
        log=log.prefetch_related("memo").order_by("-pk"),
        versions=list(_with_changes(versions)),
        newest=own_and_others(memo)[0][-1:] == [memo],
    )


def public_url(memo: Memo) -> str:
    replaced = memo.state == Memo.State.REPLACED
    return memo_url(memo.ref) + (f"versions/{memo.version}/" if replaced else "")


def _versions(memo: Memo) -> list[Memo]:
    """Those under any earlier number too, newest first."""
    found, row = set(versions_under(memo)), memo.made_from
    while row:
        found |= {each for each in versions_under(row) if each.first_version == row.first_version}
        row = row.made_from
    return sorted(found, key=lambda each: (each.published_at, each.pk), reverse=True)


def _with_changes(versions: list[Memo]) -> Iterator[dict[str, Any]]:
    """Each version, with how it differs from the one before."""
    documents = [document_json(each.as_published()) for each in versions]
    for row, now, was in zip_longest(versions, documents, documents[1:]):
        yield {"row": row, "first": was is None, "changes": was and differences(was, now)}

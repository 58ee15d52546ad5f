"""Starting from OCC's report: its entries that have no memo become opening terms."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils import timezone

from adjustments import terms
from adjustments.checks import check
from adjustments.daily_files.opening import opening_terms
from adjustments.daily_files.reported import Reported
from adjustments.findings import errors_in
from adjustments.history.openings import covering_memo
from adjustments.history.steps import Timeline, position
from adjustments.symbols import base_root, flex_prefix
from memos.models import Memo, Mention, Report
from memos.store.daily_files import listings
from memos.store.daily_files.coverage import coverage
from memos.store.history.library import Library
from memos.workflow.amending.withdrawing import end
from memos.workflow.audit_log import log
from memos.workflow.change_feed import publishing_together
from memos.workflow.drafting.drafts import create_draft
from memos.workflow.drafting.review import review
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor
from memos.workflow.publishing import go_public


@dataclass(frozen=True)
class Adoption:
    """What adopting a report would publish. `left_out` says why each other root is not there."""

    memos: list[terms.Memo]
    left_out: list[str]


def latest_report() -> Report | None:
    """The settlement report that stands for the latest day."""
    reports = listings.counting().filter(kind=Report.Kind.SETTLEMENTS).defer("content")
    of_last_day = reports.filter(day__in=reports.order_by("-day").values("day")[:1])
    return max(of_last_day, key=listings.precedence, default=None)


def adoption_of(report: Report) -> Adoption:
    """A memo for each root that the report gives whole, and that no memo accounts for."""
    if report != latest_report():
        raise ActionRefused("Only the latest settlement report that counts can be adopted.")
    found = coverage(report.day)
    doubted = [x for x in (found.roots if found else []) if x.checked.result != "agrees"]
    library = Library(gaps=False)
    library.load(each.root for each in doubted)
    families: dict[str, dict[str, Reported]] = defaultdict(dict)
    left_out = []
    for each in sorted(doubted, key=lambda each: flex_prefix(each.root)):
        root, whole = each.root, [said for said in each.says if said.whole]
        if covering_memo(library.timeline, root, report.day) or each.says[0].is_standard(root):
            continue
        if _is_retired(library.timeline(root), report.day):
            left_out.append(f"{root} is left out: staff have retired it.")
        elif not whole:
            left_out.append(f"{root} is left out: the report gives only part of what it delivers.")
        elif len({said.text for said in whole}) > 1:
            left_out.append(f"{root} is left out: its product groups deliver different things.")
        elif errors := errors_in(check(opening_terms(report.day, {root: whole[0]}))):
            left_out.append(f"{root} is left out. {errors[0].message}")
        else:
            families[base_root(root)][root] = whole[0]
    return Adoption([opening_terms(report.day, families[x]) for x in sorted(families)], left_out)


def _is_retired(steps: Timeline, day: dt.date) -> bool:
    index = position(steps, day)
    return index >= 0 and steps[index].memo is None


def adopt(report: Report, reason: str, user: Actor) -> Report:
    adoption = adoption_of(report)
    if not adoption.memos:
        raise ActionRefused(
            " ".join([f"The {report.label} has no whole entry without a memo.", *adoption.left_out])
        )
    with publishing_together():
        for value in adoption.memos:
            draft = create_draft(value, user, origin=Memo.Origin.REPORT)
            go_public(draft, review(draft, errors_only=True), user)
    log(user, "adopted a report", report, note=reason)
    return report


def adopted_from(report: Report) -> QuerySet[Memo]:
    """The opening terms that were taken from a report of that day, and are still published."""
    if report.kind != Report.Kind.SETTLEMENTS:
        return Memo.objects.none()
    return Memo.objects.published().filter(effective_date=report.day, source=Memo.Source.REPORT)


def report_behind(memo: Memo | None) -> Report | None:
    """The report that a memo was adopted from, if it is opening terms."""
    if not (memo and memo.date) or memo.source != Memo.Source.REPORT:
        return None
    reports = Report.objects.filter(kind=Report.Kind.SETTLEMENTS, day=memo.date).defer("content")
    return reports.filter(loaded_at__lte=memo.first_version.created_at).order_by("pk").last()


def last_adopted() -> Report | None:
    """The latest report from which opening terms are published."""
    kind = {"mentions__role": Mention.Role.KIND, "mentions__key": terms.Kind.OPENING}
    return report_behind(Memo.objects.published().filter(**kind).order_by("sort_key").last())


def undo_adoption(report: Report, reason: str, user: Actor) -> Report:
    rows, now = list(adopted_from(report).order_by("pk")), timezone.now()
    if not rows:
        raise ActionRefused(f"Nothing that was adopted from the {report.label} is published.")
    with publishing_together():
        for row in rows:
            end(row, reason, user, now)
    log(user, "undid an adoption", report, note=reason)
    return report

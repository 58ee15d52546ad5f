"""Drafts written from an event's facts, on top of the terms that are in force."""

import datetime as dt
from dataclasses import replace

from django.db.models import Q

from adjustments import terms
from adjustments.calendar import DAY
from adjustments.describe import deliverable_text
from adjustments.events.adjust import standard
from adjustments.events.compose import Plan, compose, confirmed
from adjustments.events.event import Event
from adjustments.events.facts import facts_text
from adjustments.events.naming import suggest_undecided
from adjustments.history.steps import TimelineOf, step_before
from adjustments.symbols import base_root, flex_prefix, is_adjusted, twins
from memos.models import Memo, Series, SymbolStep
from memos.store.history.timelines import timelines
from memos.workflow.drafting.drafts import create_draft
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor


def is_free(root: str) -> bool:
    """Whether no published memo or draft gives contracts this root."""
    names = twins(root)
    drafted = Series.objects.filter(
        Q(symbol__in=names) | Q(old_symbol__in=names), memo__in=Memo.objects.drafts()
    )
    # A root that only OCC's report has may be the very one whose memo is being composed.
    steps = SymbolStep.objects.filter(symbol__in=names).exclude(data__contains='"checks":')
    return not (steps.exists() or drafted.exists())


def compose_draft(
    event: Event, roots: list[str], plan: Plan, user: Actor, again: Memo | None = None
) -> Memo:
    """FLEX twins that have terms of their own are adjusted too, named or not.

    A memo that is composed `again` gets a new version, and keeps its root. So does one of that
    root and day that is in conflict, named or not.
    """
    if len({base_root(root) for root in roots}) != 1:
        raise ActionRefused("Give one root, with any of its FLEX twins.")
    timeline_of = timelines()
    day = plan.effective_date or plan.date + DAY
    if again := again or _composed_in_conflict(timeline_of, roots[0], day):
        was = again.as_published()
        plan = replace(plan, symbol=plan.symbol or was.series[0].symbol, references=was.references)
    before, cited = [], list(plan.references)
    for root in twins(roots[0]):
        step = step_before(timeline_of, root, day)
        if step and step.terms and step.terms.symbol == root:
            before.append(step.terms)
            cited += [int(step.memo)] if step.memo and step.memo.isdigit() else []
        elif root in roots and is_adjusted(root):
            raise ActionRefused(
                f"No terms are in force for {root} before {day}. Publish its memo first."
            )
        elif root in roots:
            before.append(standard(root, event.ticker, plan.issuer))
    try:
        value = compose(event, before, replace(plan, references=(*dict.fromkeys(cited),)), is_free)
    except ValueError as problem:
        raise ActionRefused(str(problem)) from None
    value = replace(value, composed_from=deliverable_text(before[0]))
    if again:
        value = replace(value, number=was.number, supersedes=was.supersedes)
    facts = {"kind": event.kind.value, "ticker": event.ticker, "facts": facts_text(event)}
    columns = {"facts": facts, "corrects": again, "made_from": again}
    return create_draft(value, user, origin=Memo.Origin.COMPOSED, **columns)


def _composed_in_conflict(timeline_of: TimelineOf, root: str, day: dt.date) -> Memo | None:
    conflicts = (x for x in timeline_of(root) if x.action == "conflict" and not x.question)
    refs = [step.memo for step in conflicts if step.start == day]
    return Memo.objects.published().filter(ref__in=refs, source=Memo.Source.COMPOSED).first()


def confirm_anticipated(memo: Memo, plan: Plan, user: Actor) -> Memo:
    """The adjustment as a draft. A new symbol that nobody has given is suggested."""
    if not (memo.anticipated and memo.state == Memo.State.PUBLISHED and memo.series.exists()):
        raise ActionRefused("Only a published, anticipated memo with terms can be confirmed.")
    proposed = memo.as_published()
    try:
        series = tuple(map(_with_symbol, proposed.series))
        value = confirmed(replace(proposed, series=series), plan)
    except ValueError as problem:
        raise ActionRefused(str(problem)) from None
    return create_draft(value, user, origin=Memo.Origin.COMPOSED, facts=memo.facts)


def _with_symbol(series: terms.Series) -> terms.Series:
    if series.symbol:
        return series
    return replace(
        series, symbol=flex_prefix(series.old_symbol) + suggest_undecided(series, is_free)
    )

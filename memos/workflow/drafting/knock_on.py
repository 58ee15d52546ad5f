"""Adjusted series that hold a security to which something has now happened."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from django.utils import timezone

from adjustments import terms
from adjustments.events.adjust import legs_affected
from adjustments.events.compose import Plan
from adjustments.events.event import Event
from adjustments.events.inferred import events_in
from adjustments.history.steps import TimelineOf, step_before
from adjustments.symbols import base_root, is_adjusted
from memos.models import Holding, Memo, Series
from memos.store.database.lock import writing
from memos.store.history.timelines import timelines
from memos.store.records.documents import roots_of
from memos.workflow.drafting.composing import compose_draft
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor


@dataclass(frozen=True)
class KnockOn:
    """An adjusted root that holds a security to which something has happened.

    `held` is what the root delivers now, and `draft` a further adjustment already begun.
    """

    cause: terms.Memo
    event: Event
    day: dt.date
    held: terms.Series
    draft: int | None

    @property
    def root(self) -> str:
        return self.held.symbol or ""


def knock_ons(memos: Iterable[Memo]) -> list[KnockOn]:
    """The knock-ons that no published memo has dealt with, one for each root and its twins."""
    causes = [
        (value, series.effective_date, event)
        for value in (memo.as_published() for memo in memos if not memo.anticipated)
        for series, event in events_in(value)
        if series.effective_date
    ]
    holders = defaultdict(list)
    rows = Holding.objects.filter(key__in={event.ticker for _, _, event in causes})
    for key, symbol in rows.order_by("-symbol").values_list("key", "symbol"):
        holders[key].append(symbol)
    drafts = Series.objects.filter(memo__in=Memo.objects.drafts())
    drafted = {
        row[:2]: row[2] for row in drafts.values_list("old_symbol", "effective_date", "memo")
    }
    timeline_of = timelines()
    found: dict[tuple[str, str], KnockOn] = {}
    for value, day, event in causes:
        for symbol in holders[event.ticker]:
            if symbol not in roots_of(value) and (
                held := _affected(timeline_of, symbol, event, day)
            ):
                effect = KnockOn(value, event, day, held, drafted.get((symbol, day)))
                found.setdefault((value.ref, base_root(symbol)), effect)
    return sorted(found.values(), key=lambda each: (each.day, each.root))


def _affected(
    timeline_of: TimelineOf, symbol: str, event: Event, day: dt.date
) -> terms.Series | None:
    step = step_before(timeline_of, symbol, day) if is_adjusted(symbol) else None
    if not (step and step.terms and legs_affected(step.terms, event)):
        return None
    done = any(
        later.terms and later.terms.effective_date == day and not later.settlement
        for later in timeline_of(symbol)
        if later.start
    )
    return None if done else step.terms


def draft_knock_on(memo: Memo, root: str, user: Actor) -> Memo:
    with writing():
        effect = next((each for each in knock_ons([memo]) if each.root == root), None)
        if effect is None:
            raise ActionRefused(f"{root} no longer needs a further adjustment for memo {memo.ref}.")
        if effect.draft:
            return Memo.objects.get(pk=effect.draft)
        if effect.event.inexact:
            raise ActionRefused(
                f"The shares in memo {memo.ref} may have been rounded, so they do not tell what "
                f'{root} gets. Choose "Compose from an event", and type the ratio and the rounding.'
            )
        plan = Plan(
            date=min(timezone.localdate(), effect.day),
            effective_date=effect.day,
            issuer=memo.issuer or None,
            references=(memo.number,) if memo.number else (),
        )
        return compose_draft(effect.event, [root], plan, user)

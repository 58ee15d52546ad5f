"""Undoing a mistake. Each undo publishes a new version, so no past answer changes."""

import re
from dataclasses import replace
from typing import Any

from django.utils import timezone

from adjustments import terms
from adjustments.estimates import fixed_by
from memos.models import Memo, Mention
from memos.store.records.numbering import holder_of, number_now, under_its_number
from memos.store.records.rows import value_of
from memos.workflow.amending.withdrawing import fell_with
from memos.workflow.drafting.drafts import copy_of
from memos.workflow.drafting.review import review
from memos.workflow.effects import warn
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor
from memos.workflow.publishing import go_public

Undo = Memo.Undo


def publish_again(
    row: Memo, undo: Undo, reason: str, user: Actor, number: int | None, **columns: Any
) -> Memo:
    value = replace(with_right_numbers(row), number=number)
    draft = copy_of(row, user, value, undo=undo, undo_reason=reason, **columns)
    found = review(draft)
    # A conflict hides terms and gives no wrong ones, and may have been there before.
    if errors := [each for each in found.errors if each.code != "conflict"]:
        raise ActionRefused(f"Memo {row.ref} cannot be published again as it was.", errors)
    warn(*(each.message for each in found.findings))
    go_public(draft, found, user)
    return draft


def with_right_numbers(row: Memo) -> terms.Memo:
    """The row's values, naming renumbered memos rightly. A number in OCC's own text stays."""
    value, at = value_of(row), row.published_at or timezone.now()
    value = replace(
        value,
        settles=value.settles and number_now(value.settles, at),
        supersedes=tuple(number_now(ref, at) for ref in value.supersedes),
    )
    if not (value.generated or value.composed_from):
        return value
    now = {str(each): number_now(str(each), at) for each in value.references}
    return replace(
        value,
        references=tuple(map(int, now.values())),
        background=re.sub(
            r"(?i)(?<=memo )\d+", lambda old: now.get(old[0], old[0]), value.background
        ),
    )


def still_its_number(row: Memo) -> None:
    if row.renumbered_to:
        raise ActionRefused(f"This memo is now number {row.renumbered_to}.")


def reinstate_memo(row: Memo, reason: str, user: Actor) -> Memo:
    """What was withdrawn with it comes back too, replaced as it was."""
    still_its_number(row)
    if row.state != Memo.State.WITHDRAWN:
        raise ActionRefused("Only a withdrawn memo can be reinstated.")
    _not_priced_since(row)
    others = Memo.objects.filter(state=row.state, withdrawn_because=fell_with(row.ref))
    made = publish_again(row, Undo.REINSTATED, reason, user, row.number, corrects=row)
    for each in others.order_by("-sort_key"):
        why = f"It was withdrawn with memo {row.ref}, which replaces it."
        publish_again(each, Undo.REINSTATED, why, user, each.number, corrects=each)
    return made


def _not_priced_since(notice: Memo) -> None:
    if not notice.generated or notice.state != Memo.State.WITHDRAWN or notice.replaced_by:
        return
    rows = Memo.objects.published().filter(
        mentions__role=Mention.Role.ROOT,
        mentions__key__in=notice.symbols,
        delayed_from=notice.delayed_from,
    )
    fixed = fixed_by(notice.as_published())
    rivals = rows.exclude(ref__in=notice.supersedes).order_by("-sort_key")
    if rival := next((each for each in rivals if fixed & fixed_by(each.as_published())), None):
        raise ActionRefused(f"It has since been priced by memo {rival.ref}. Take that back first.")


def restore_version(row: Memo, reason: str, user: Actor) -> Memo:
    if row.state != Memo.State.REPLACED:
        raise ActionRefused("Only an earlier version can be restored.")
    own = under_its_number(row)
    holder = holder_of(own)
    just_restored = (holder.state, holder.undo) == (Memo.State.PUBLISHED, Undo.RESTORED)
    if just_restored and value_of(holder) == value_of(row):
        raise ActionRefused(f"This is already restored, as version {holder.version}.")
    _not_priced_since(holder)
    corrects = None if holder.renumbered_to else holder
    return publish_again(
        row, Undo.RESTORED, reason, user, holder.number, corrects=corrects, local_ref=own.local_ref
    )

"""Undoing a mistake. Each undo publishes a new version, so no past answer changes."""

from dataclasses import replace
from typing import Any

from adjustments import terms
from adjustments.estimates import fixed_by
from memos.models import Memo, Mention
from memos.store.documents import parse
from memos.store.provenance import first_origin
from memos.store.rows import value_of
from memos.workflow.drafts import copy_of
from memos.workflow.publishing import go_public
from memos.workflow.review import FATAL, review
from memos.workflow.rules import Actor, Refusal
from memos.workflow.withdrawing import fell_with

Undo = Memo.Undo


def publish_again(
    row: Memo, undo: Undo, reason: str, user: Actor, value: terms.Memo | None = None, **columns: Any
) -> Memo:
    draft = copy_of(
        row, user, value, origin=first_origin(row), undo=undo, undo_reason=reason, **columns
    )
    # It has been public before. Any clash with other memos is in the effect that staff are shown.
    found = review(draft)
    if fatal := [each for each in found.errors if each.code in FATAL]:
        raise Refusal("It cannot be published again.", fatal)
    go_public(draft, found, user)
    return draft


def latest_of(row: Memo) -> Memo:
    return Memo.objects.latest_versions().with_ref(row.ref).get()


def still_its_number(row: Memo) -> None:
    if row.renumbered_to:
        raise Refusal(f"This memo is now number {row.renumbered_to}.")


def reinstate_memo(row: Memo, reason: str, user: Actor) -> Memo:
    """What was withdrawn with it comes back too, replaced as it was."""
    still_its_number(row)
    if row.state != Memo.State.WITHDRAWN:
        raise Refusal("Only a withdrawn memo can be reinstated.")
    if row.generated and not row.replaced_by and (rival := _priced_since(row)):
        what = "fraction" if row.prices.exists() and rival.prices.exists() else "cash"
        raise Refusal(f"That {what} has since been priced by memo {rival.ref}. Take it back first.")
    others = Memo.objects.filter(state=row.state, withdrawn_because=fell_with(row.ref))
    made = publish_again(row, Undo.REINSTATED, reason, user, corrects=row)
    for each in others.order_by("-sort_key"):
        why = f"It was withdrawn with memo {row.ref}, which replaces it."
        publish_again(each, Undo.REINSTATED, why, user, corrects=each)
    return made


def _priced_since(notice: Memo) -> Memo | None:
    rows = Memo.objects.published().filter(
        mentions__role=Mention.Role.ROOT,
        mentions__key__in=notice.symbols,
        delayed_from=notice.delayed_from,
    )
    fixed = fixed_by(parse(notice.whole_document))
    rivals = rows.exclude(ref__in=notice.supersedes).order_by("-sort_key")
    return next((each for each in rivals if fixed & fixed_by(parse(each.whole_document))), None)


def restore_version(row: Memo, reason: str, user: Actor) -> Memo:
    still_its_number(row)
    if row.state != Memo.State.REPLACED:
        raise Refusal("Only an earlier version can be restored.")
    latest = latest_of(row)
    value = replace(value_of(row), number=latest.number)
    corrects = None if latest.renumbered_to else latest
    return publish_again(row, Undo.RESTORED, reason, user, value, corrects=corrects)

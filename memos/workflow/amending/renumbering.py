"""Giving a memo its right number: it is withdrawn under the wrong one, and published again."""

import datetime as dt

from django.db.models import Max, Q
from django.utils import timezone

from memos.models import Decision, Memo, Mention
from memos.store.records.numbering import versions_under
from memos.store.records.rows import value_of
from memos.workflow.amending.undoing import (
    publish_again,
    restore_version,
    still_its_number,
    with_right_numbers,
)
from memos.workflow.amending.withdrawing import end
from memos.workflow.effects import warn
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor


def renumber(row: Memo, number: int, reason: str, user: Actor) -> Memo:
    """Publishes a memo again under its right number.

    A memo that it displaced comes back, and whatever staff had tied to it follows it.
    """
    own, others = own_and_others(row)
    _check(row, number, own)
    held, displaced = row.state != Memo.State.REPLACED, others[-1] if others else None
    if row.state == Memo.State.PUBLISHED:
        end(row, f"Its right number is {number}. {reason}", user, timezone.now())
    Memo.objects.filter(pk__in=[each.pk for each in own]).update(renumbered_to=str(number))
    if held:
        _move_decisions(row.ref, str(number), row.first_version.published_at or timezone.now())
    local_ref = "" if displaced and displaced.local_ref == row.local_ref else row.local_ref
    family = Memo.objects.public().filter(ref__in=[str(number), local_ref])
    version = (family.aggregate(last=Max("version"))["last"] or 0) + 1
    why = f"Until now it was memo {row.ref} here. {reason}"
    made = publish_again(
        row, Memo.Undo.RENUMBERED, why, user, number, local_ref=local_ref, version=version
    )
    if held and displaced and not displaced.withdrawn_because:
        warn(f"It had taken the place of “{displaced}”, which comes back.")
        restore_version(displaced, f"Memo {number} had taken its number by mistake.", user)
    citing = Memo.objects.published().filter(
        mentions__role=Mention.Role.CITES, mentions__key=row.ref
    )
    for each in citing.order_by("sort_key"):
        if with_right_numbers(each) != value_of(each):
            why = f"It named memo {number} by a wrong number, {row.ref}."
            publish_again(each, Memo.Undo.RELINKED, why, user, each.number, corrects=each)
    return made


def own_and_others(row: Memo) -> tuple[list[Memo], list[Memo]]:
    """Parts the versions that still have the row's number into this memo's and any other's."""
    first = row.first_version
    rows = [each for each in versions_under(row) if not each.renumbered_to]
    own = [each for each in rows if each.first_version == first]
    return own, [each for each in rows if each not in own]


def _check(row: Memo, number: int, own: list[Memo]) -> None:
    still_its_number(row)
    if row.number is None:
        raise ActionRefused("It has no number yet. Correct it to give it one.")
    if row.number == number:
        raise ActionRefused("That is the number that it has.")
    if row != own[-1]:
        raise ActionRefused("Change the number of its newest version.")
    if holder := Memo.objects.latest_versions().filter(number=number, renumbered_to="").first():
        if holder.state == Memo.State.PUBLISHED:
            raise ActionRefused(
                f"That number is taken, by “{holder}”. Renumber or withdraw that first."
            )
        warn(f"That number was last used by “{holder}”, which is withdrawn.")


def _move_decisions(old: str, new: str, since: dt.datetime) -> None:
    now = timezone.now()
    standing = Decision.objects.filter(undone_at=None, recorded_at__gte=since)
    for each in standing.filter(Q(memo=old) | Q(joins=old)):
        Decision.objects.filter(pk=each.pk).update(undone_at=now)
        each.pk, each.recorded_at = None, now
        refs = (each.memo, each.joins, *each.candidates)
        each.memo, each.joins, *each.candidates = (new if ref == old else ref for ref in refs)
        each.save()

"""Giving a memo its right number: it is withdrawn under the wrong one, and published again."""

import datetime as dt
import re
from dataclasses import replace

from django.db.models import Max, Q
from django.utils import timezone

from adjustments import terms
from adjustments.checks.slips import unrelated
from memos.models import Decision, Memo, Mention
from memos.store.documents import parse
from memos.store.rows import value_of
from memos.workflow.rules import Actor, Refusal
from memos.workflow.undoing import latest_of, publish_again, restore_version, still_its_number
from memos.workflow.withdrawing import end


def renumber(row: Memo, number: int, reason: str, user: Actor) -> Memo:
    """A memo that it displaced comes back, and whatever staff had tied to it follows it."""
    _check(row, number)
    own, displaced = _own_versions(row)
    stood, since = row.state == Memo.State.PUBLISHED, own[-1].published_at or timezone.now()
    if stood:
        end(row, f"Its right number is {number}. {reason}", user, timezone.now())
    Memo.objects.filter(pk__in=[each.pk for each in own]).update(renumbered_to=str(number))
    tied = row.state == Memo.State.WITHDRAWN
    if tied:
        _move_decisions(row.ref, str(number), since)
    local_ref = "" if displaced else row.local_ref
    family = Memo.objects.public().filter(ref__in=[str(number), local_ref])
    made = publish_again(
        row,
        Memo.Undo.RENUMBERED,
        f"It was first published here as memo {row.ref}. {reason}",
        user,
        replace(value_of(row), number=number),
        local_ref=local_ref,
        version=(family.aggregate(last=Max("version"))["last"] or 0) + 1,
    )
    if tied and displaced and not displaced.withdrawn_because:
        restore_version(displaced, f"Memo {number} had taken its number by mistake.", user)
    citing = Memo.objects.published().filter(
        mentions__role=Mention.Role.CITES, mentions__key=row.ref, published_at__gte=since
    )
    for each in citing.order_by("sort_key") if tied else ():
        if (value := _with_number(old := value_of(each), row.ref, number)) != old:
            why = f"It named memo {number} by a wrong number, {row.ref}."
            publish_again(each, Memo.Undo.RENUMBERED, why, user, value, corrects=each)
    return made


def _check(row: Memo, number: int) -> None:
    still_its_number(row)
    if row.number is None:
        raise Refusal("It has no number yet. Correct it to give it one.")
    if row.number == number:
        raise Refusal("That is the number that it has.")
    if holder := Memo.objects.published().filter(number=number).first():
        raise Refusal(f"That number is taken, by “{holder}”. Renumber or withdraw that one first.")
    if (latest := latest_of(row)) != row and not strangers(row, latest):
        raise Refusal("Change the number of the current version.")


def strangers(one: Memo, other: Memo) -> bool:
    return unrelated(parse(one.whole_document), parse(other.whole_document))


def _own_versions(row: Memo) -> tuple[list[Memo], Memo | None]:
    """This version and the memo's earlier ones, and any other memo whose number they took."""
    own = [row]
    while (earlier := own[-1].corrects) and not strangers(own[-1], earlier):
        own.append(earlier)
    return own, earlier if earlier and not earlier.renumbered_to else None


def _move_decisions(old: str, new: str, since: dt.datetime) -> None:
    now = timezone.now()
    standing = Decision.objects.filter(undone_at=None, recorded_at__gte=since)
    for each in standing.filter(Q(memo=old) | Q(joins=old)):
        Decision.objects.filter(pk=each.pk).update(undone_at=now)
        each.pk, each.recorded_at = None, now
        refs = (each.memo, each.joins, *each.candidates)
        each.memo, each.joins, *each.candidates = (new if ref == old else ref for ref in refs)
        each.save()


def _with_number(value: terms.Memo, old: str, number: int) -> terms.Memo:
    """Only what this site wrote is changed. Where OCC's text cites that number, it means it."""
    new = str(number)
    value = replace(
        value,
        settles=new if value.settles == old else value.settles,
        supersedes=tuple(new if each == old else each for each in value.supersedes),
    )
    if not (value.generated or value.composed_from):
        return value
    return replace(
        value,
        references=tuple(number if str(each) == old else each for each in value.references),
        background=re.sub(rf"(?i)(?<=memo ){old}\b", new, value.background),
    )

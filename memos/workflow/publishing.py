"""The one way onto the public site, and the ways off it."""

import datetime as dt
from dataclasses import replace

from django.dispatch import Signal
from django.utils import timezone

from adjustments.differences import Difference, differences
from adjustments.serial import document_json
from memos.models import Change, Counter, Finalization, Memo, Mention, SearchEntry, SiteSettings
from memos.store import documents, timelines
from memos.store.lock import writing
from memos.workflow.drafts import locked
from memos.workflow.reconciling import linked
from memos.workflow.review import Review, review
from memos.workflow.rules import Actor, Refusal, log, require

# Sent with `change`, inside the transaction that makes it.
changed = Signal()

# A memo from a bulk import that is older than this is archive, and nobody is alerted to it.
STILL_NEWS = dt.timedelta(days=7)


def record(action: Change.Action, at: dt.datetime, **columns: object) -> None:
    changed.send(Change, change=Change.objects.create(action=action, at=at, **columns))


def _checked(row: Memo) -> Review:
    found = review(row)
    if errors := found.errors:
        count = f"{len(errors)} errors stop" if len(errors) > 1 else "An error stops"
        raise Refusal(f"{count} publication.", errors)
    return found


def is_author(draft: Memo, user: Actor) -> bool:
    return user is None or draft.authors.filter(pk=user.pk).exists()


def approve(draft: Memo, user: Actor, edit: int | None = None) -> Memo:
    """Vouch for a draft as it stands, so that its author may publish it."""
    require(user, "publish_memo")
    with writing():
        row = locked(draft, edit)
        if is_author(row, user):
            raise Refusal("You worked on this draft, so someone else must approve it.")
        _checked(row)
        row.approved_by = user
        row.save(update_fields=["approved_by"])
        log(user, "approved", row)
    return row


def publish(
    draft: Memo,
    user: Actor,
    edit: int | None = None,
    *,
    correcting: bool = False,
    finalization: Finalization | None = None,
) -> Memo:
    """Publish a draft; if that has been done, return it as it is.

    A draft that only shares its number with a published memo replaces it only with `correcting`.
    A notice is approved through its `finalization`.
    """
    require(user, "publish_memo")
    with writing():
        if done := Memo.objects.public().filter(pk=draft.pk).first():
            return done
        row = locked(draft, edit)
        found = _checked(row)
        previous = found.replacing
        if previous and not (correcting or row.corrects_id):
            raise Refusal(f"Memo {previous.ref} is already published; this draft is a revision.")
        if finalization:
            row.approved_by = finalization.approved_by
        elif not is_author(row, user):
            row.approved_by = user
        elif row.approved_by is None and SiteSettings.load().two_person_rule:
            raise Refusal("The two-person rule is on: someone else must approve this draft.")
        _go_public(row, found, user)
    return row


def _go_public(row: Memo, found: Review, user: Actor) -> None:
    now, previous, value = timezone.now(), found.replacing, linked(found.value)
    day = value.date or now.date()
    local_ref = (previous and previous.local_ref) or (None if value.number else _next_ref(day.year))
    value = replace(value, ref=str(value.number or local_ref), local_ref=local_ref)
    values, changes = [value], []
    if previous:
        previous.state, previous.ended_at = Memo.State.REPLACED, previous.ended_at or now
        previous.save(update_fields=["state", "ended_at"])
        row.corrects, row.version = previous, previous.version + 1
        values.append(documents.parse(previous.document))
        changes = differences(document_json(values[1]), document_json(value))
    row.open_errors = 0
    row.supersedes = list(value.supersedes)
    documents.freeze(row, value, now, found.overruled)
    row.save()
    Mention.objects.bulk_create(documents.mentions(row, value))
    SearchEntry.objects.filter(pk=previous.sort_key if previous else 0).delete()
    SearchEntry.objects.bulk_create([documents.search_entry(row, value)])
    timelines.refresh_for(values)
    action = Change.Action.CORRECTED if previous else Change.Action.PUBLISHED
    archive = row.origin == Memo.Origin.BULK and timezone.localdate() - day > STILL_NEWS
    log(user, action, row, changes=changes)
    record(action, now, memo=row, quiet=archive and not previous)


def _next_ref(year: int) -> str:
    counter, _ = Counter.objects.get_or_create(year=year)
    counter.last += 1
    counter.save()
    return f"N-{year}-{counter.last:04}"


def withdraw(memo: Memo, reason: str, user: Actor) -> Memo:
    """The memo stays readable, marked as withdrawn, and no longer sets any terms."""
    require(user, "publish_memo")
    if not reason.strip():
        raise Refusal("Give a reason. It is shown on the public page.")
    with writing():
        row = Memo.objects.published().filter(pk=memo.pk).first()
        if row is None:
            raise Refusal("Only the current version of a published memo can be withdrawn.")
        now = timezone.now()
        row.state, row.ended_at, row.withdrawn_because = Memo.State.WITHDRAWN, now, reason.strip()
        row.save(update_fields=["state", "ended_at", "withdrawn_because"])
        timelines.refresh_for([documents.parse(row.document)])
        state = Difference("state", "published", "withdrawn")
        log(user, "withdrawn", row, note=row.withdrawn_because, changes=[state])
        record(Change.Action.WITHDRAWN, now, memo=row)
    return row

"""A memo's path, top to bottom: uploaded, approved, published, and perhaps withdrawn.

`publish` is the one way onto the public site.
"""

import datetime as dt
from dataclasses import replace

from django.utils import timezone

from adjustments.differences import Difference, differences
from adjustments.serial import document_json, finding_json
from memos.models import Change, Finalization, Memo, SiteSettings
from memos.reading.files import read_file
from memos.store import documents, originals, timelines, versions
from memos.store.lock import writing
from memos.workflow.changes import record
from memos.workflow.drafts import create_draft, locked
from memos.workflow.review import Review, review
from memos.workflow.rules import Actor, Refusal, log, require

# A memo from a bulk import that is older than this is archive, and nobody is alerted to it.
STILL_NEWS = dt.timedelta(days=7)


def upload(
    data: bytes, name: str, user: Actor, origin: Memo.Origin = Memo.Origin.UPLOAD
) -> tuple[Memo, bool]:
    """The file's memo, and whether it is new. A bad file raises `Refused`, storing nothing."""
    require(user, "add_memo")
    if held := originals.memo_of(data):
        return held, False
    reading = read_file(data, name)
    with writing():
        if held := originals.memo_of(data, reading):
            return held, False
        original = originals.keep(data, name, reading)
        doubts = [finding_json(doubt) for doubt in reading.doubts]
        draft = create_draft(reading.memo, user, origin=origin, original=original, doubts=doubts)
    return draft, True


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
    now, previous = timezone.now(), found.replacing
    value = replace(found.value, supersedes=(*found.value.supersedes, *found.notices))
    value = versions.put(row, value, previous, found.overruled, now)
    before = previous and documents.parse(previous.whole_document)
    timelines.refresh_for([value, before] if before else [value])
    action = Change.Action.CORRECTED if before else Change.Action.PUBLISHED
    changes = differences(document_json(before), document_json(value)) if before else []
    log(user, action, row, changes=changes)
    old = timezone.localdate() - (value.date or now.date()) > STILL_NEWS
    record(action, now, memo=row, quiet=old and row.origin == Memo.Origin.BULK and not before)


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
        timelines.refresh_for([documents.parse(row.whole_document)])
        state = Difference("state", "published", "withdrawn")
        log(user, "withdrawn", row, note=row.withdrawn_because, changes=[state])
        record(Change.Action.WITHDRAWN, now, memo=row)
    return row

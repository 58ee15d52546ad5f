"""A memo's path, top to bottom: uploaded, approved, published, and perhaps withdrawn.

`publish` is the one way onto the public site.
"""

from dataclasses import replace
from functools import partial

from django.contrib.auth.models import User
from django.utils import timezone

from adjustments.differences import differences
from adjustments.serial import document_json, finding_json
from memos.models import Change, Finalization, Memo
from memos.reading.files import read_file
from memos.store.database.lock import writing
from memos.store.history import timelines
from memos.store.records import originals, versions
from memos.workflow.amending.withdrawing import take_down
from memos.workflow.audit_log import log, reason_given
from memos.workflow.change_feed import record
from memos.workflow.drafting.drafts import create_draft, locked
from memos.workflow.drafting.review import FATAL, Review, refuse_empty_correction, review
from memos.workflow.effects import Effect, rehearse, warn
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor, approvers, require, require_one_is_enough
from memos.workflow.staff_notifications import tell_author
from memos.workflow.unsent_alerts import is_archive


def upload(
    data: bytes, name: str, user: Actor, origin: Memo.Origin = Memo.Origin.UPLOAD
) -> tuple[Memo, bool]:
    """The file's memo, and whether it is new. An `UnreadableFile` leaves nothing stored."""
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


def already_held(memo: Memo) -> str:
    """What to say of a file that is here already."""
    return {
        Memo.State.DRAFT: "Already held as a draft.",
        Memo.State.WITHDRAWN: f"Already held as memo {memo.ref}, which is withdrawn. It can be "
        "reinstated, or given another number.",
        Memo.State.REPLACED: f"Already held as version {memo.version} of memo {memo.ref}, which "
        "has been replaced. It can be restored.",
    }.get(Memo.State(memo.state), "Already published.")


def _checked(row: Memo, shown: str | None) -> Review:
    """Its warnings matter only where they must be those that a person was `shown`."""
    found = review(row, errors_only=shown is None)
    if errors := found.errors:
        count = f"{len(errors)} errors stop" if len(errors) > 1 else "An error stops"
        raise ActionRefused(f"{count} publication.", errors)
    refuse_empty_correction(row, found)
    return found


def is_author(draft: Memo, user: Actor) -> bool:
    return user is None or draft.authors.filter(pk=user.pk).exists()


def left_to_approve(draft: Memo | None) -> list[User]:
    """The approvers who have not worked on a draft. The two-person rule needs one of them."""
    return list(approvers("publish_memo").exclude(pk__in=draft.authors.all() if draft else ()))


def effect_of(draft: Memo, found: Review | None = None) -> Effect | None:
    """What publishing would do, errors or none. None where an error leaves nothing to show."""
    with writing():
        row = Memo.objects.drafts().filter(pk=draft.pk).first()
        if row is None:
            return None
        found = found or review(row)
        if any(each.code in FATAL for each in found.findings):
            return None
        return rehearse(partial(go_public, row, found, None), found.warnings)


def _confirm(row: Memo, found: Review, shown: str | None) -> None:
    if shown is not None and (effect := effect_of(row, found)):
        effect.confirm(shown)


def approve(draft: Memo, user: Actor, edit: int | None = None, shown: str | None = None) -> Memo:
    """Vouch for a draft as it stands, so that its author may publish it."""
    require(user, "publish_memo")
    with writing():
        row = locked(draft, edit)
        if is_author(row, user):
            raise ActionRefused("You worked on this draft, so someone else must approve it.")
        _confirm(row, _checked(row, shown), shown)
        if row.approved_by != user:
            tell_author(row.submitted_by, user, f"approved “{row}”.", row)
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
    shown: str | None = None,
) -> Memo:
    """Publish a draft; if that has been done, return it as it is.

    A draft that only shares its number with a published memo replaces it only with `correcting`.
    A notice is approved through its `finalization`. `shown` is the digest of the effect that the
    user saw.
    """
    require(user, "publish_memo")
    with writing():
        if done := Memo.objects.public().filter(pk=draft.pk).first():
            return done
        row = locked(draft, edit)
        found = _checked(row, shown)
        previous = found.replacing
        if previous and not (correcting or row.corrects_id):
            raise ActionRefused(
                f"Memo {previous.ref} is already published; this draft is a revision."
            )
        if finalization:
            row.approved_by = finalization.approved_by
        elif not is_author(row, user):
            row.approved_by = user
        elif row.approved_by is None:
            require_one_is_enough("this draft")
        _confirm(row, found, shown)
        go_public(row, found, user)
        tell_author(row.submitted_by, user, f"published “{row}”.", row)
    return row


def publish_several(drafts: list[Memo], user: Actor) -> int:
    """Publishes those of the drafts that can be, each by itself, and unless edited since."""
    count = 0
    for draft in drafts:
        try:
            warnings = review(draft).warnings
            publish(draft, user, draft.edit)
        except ActionRefused as refusal:
            warn(f"Not published: {draft}. {refusal}")
        else:
            count += 1
            warn(*(f"{draft}. {each}" for each in warnings))
    return count


def go_public(row: Memo, found: Review, user: Actor) -> None:
    now, previous = timezone.now(), found.replacing
    value = replace(found.value, supersedes=(*found.value.supersedes, *found.notices))
    value = versions.put(row, value, previous, found.overruled, now, found.freed)
    before = previous and previous.as_published()
    imported = row.origin == Memo.Origin.BULK and not before
    quiet = value.is_opening or (imported and is_archive(value, timezone.localdate()))
    symbols = timelines.refresh_for([value, before] if before else [value])
    action = Change.Action.CORRECTED if before else Change.Action.PUBLISHED
    changes = differences(document_json(before), document_json(value)) if before else []
    log(user, row.undo or action, row, changes=changes, note=row.undo_reason)
    record(action, now, symbols, memo=row, quiet=quiet)


def withdraw(memo: Memo, reason: str, user: Actor, *, bring_back: bool = False) -> Memo:
    """The memo stays readable, marked as withdrawn, and no longer sets any terms.

    Memos that it replaced as wrong are withdrawn with it, unless the user would `bring_back` them.
    """
    require(user, "publish_memo")
    require_one_is_enough("a withdrawal, on the desk")
    with writing():
        return take_down(memo, reason_given(reason), user, bring_back)

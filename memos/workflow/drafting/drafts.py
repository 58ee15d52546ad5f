"""Making and changing drafts."""

from dataclasses import replace
from typing import Any

from adjustments import terms
from adjustments.differences import differences
from adjustments.events.compose import same_event
from adjustments.findings import errors_in
from adjustments.serial import document_json
from memos.models import Memo, Original, Overrule
from memos.store.database.lock import writing
from memos.store.records.rows import completed, fill, value_of, write_children
from memos.workflow.audit_log import log
from memos.workflow.drafting.review import FATAL, review
from memos.workflow.drafting.site_text import follow_figures
from memos.workflow.errors import ActionRefused, Stale
from memos.workflow.permissions import Actor, require
from memos.workflow.staff_notifications import tell_author


def create_draft(value: terms.Memo, user: Actor, **columns: Any) -> Memo:
    require(user, "add_memo")
    with writing():
        draft = Memo(**columns)
        if draft.origin in (Memo.Origin.COMPOSED, Memo.Origin.FINALIZATION):
            draft.site_text = value.background
        _store(draft, value, user)
        log(user, "created", draft, note=draft.get_origin_display())
    return draft


def locked(draft: Memo, edit: int | None = None) -> Memo:
    """The draft as it stands now. Call inside `writing`, with the `edit` that the user saw."""
    row = Memo.objects.filter(pk=draft.pk).first()
    if row is None or not row.is_draft:
        raise ActionRefused("This is no longer a draft: it has been published or discarded.")
    if edit is not None and edit != row.edit:
        last = row.log.filter(action__in=["created", "edited"]).last()
        raise Stale(f"{last.who if last else 'Someone'} saved this draft after you opened it.")
    return row


def save_draft(draft: Memo, value: terms.Memo, user: Actor, edit: int | None = None) -> Memo:
    """Stores new values for a draft, which voids any approval.

    Saving what is already there is no edit, so a reviewer does not become an author by it.

    Nor is it stale, as the second of a double click would otherwise be.
    """
    require(user, "change_memo")
    with writing():
        row = locked(draft)
        was, value = value_of(row), replace(completed(value), generated=row.generated)
        value, row.site_text = follow_figures(row, was, value)
        if changes := differences(document_json(was), document_json(value)):
            locked(draft, edit)
            note = "The approval is void." if row.approved_by_id else ""
            row.approved_by = None
            if not same_event(was, value):
                row.facts.pop("facts", None)
            row.series.all().delete()
            row.prices.all().delete()
            _store(row, value, user)
            log(user, "edited", row, changes=changes, note=note)
    return row


def _store(row: Memo, value: terms.Memo, user: Actor) -> None:
    value = completed(value)
    fill(row, value)
    row.edit += 1
    row.open_errors = len(review(row, value, errors_only=True).errors)
    row.save()
    write_children([(row, value)])
    if user:
        row.authors.add(user)


def overrule(draft: Memo, code: str, message: str, reason: str, user: Actor) -> None:
    """Lets a draft be published despite an error. Whoever does so is then one of its authors."""
    require(user, "overrule_finding")
    if user is None or not reason.strip():
        raise ActionRefused("Overruling an error needs a person and a reason.")
    with writing():
        row = locked(draft)
        found = review(row)
        if code in FATAL:
            raise ActionRefused("This error cannot be overruled.")
        if (code, message) not in [(each.code, each.message) for each in errors_in(found.findings)]:
            raise ActionRefused("The draft no longer has that error.")
        Overrule.objects.update_or_create(
            memo=row, code=code, message=message, defaults={"reason": reason.strip(), "by": user}
        )
        row.authors.add(user)
        Memo.objects.filter(pk=row.pk).update(approved_by=None)
        recount(row)
        log(user, "overruled", row, note=f"{message} Reason: {reason.strip()}")


def discard(draft: Memo, user: Actor) -> None:
    require(user, "delete_memo")
    with writing():
        row = locked(draft)
        log(user, "discarded", row, changes=differences(document_json(value_of(row)), {}))
        tell_author(row.submitted_by, user, f"discarded the draft “{row}”.")
        row.delete()
        Original.objects.filter(pk=row.original_id or 0, memo=None).delete()


def start_correction(memo: Memo, user: Actor) -> Memo:
    """A draft of the memo's next version, or the one that is already open."""
    require(user, "add_memo")
    with writing():
        latest = Memo.objects.latest_versions().with_ref(memo.ref).first()
        if memo.is_draft or latest is None:
            raise ActionRefused("Only a published memo can be corrected.")
        if latest.source == Memo.Source.REPORT:
            raise ActionRefused(
                "These terms are as OCC's report gave them. Upload or type the memo, which will "
                "take their place."
            )
        if begun := Memo.objects.drafts().filter(corrects=latest).first():
            return begun
        if latest.renumbered_to:
            raise ActionRefused(
                f"This memo is now number {latest.renumbered_to}. Correct that one."
            )
        return copy_of(latest, user, corrects=latest)


def copy_of(row: Memo, user: Actor, value: terms.Memo | None = None, **columns: Any) -> Memo:
    """A draft with the file of a public version, and its values unless others are given."""
    draft = Memo(origin=Memo.Origin.CORRECTION, made_from=row, **columns)
    draft.original_id, draft.doubts, draft.read_as = row.original_id, row.doubts, row.read_as
    draft.site_text, draft.facts = row.site_text, row.facts
    _store(draft, value or value_of(row), user)
    if not draft.undo:
        log(user, "created", draft, note=draft.get_origin_display())
    # What was overruled stays so, and stays on the public page, until it is put right.
    for each in row.overrules.values("code", "message", "reason", "by_id"):
        draft.overrules.create(**each)
    recount(draft)
    return draft


def errors_now(draft: Memo) -> int:
    """How many errors stop a draft. Its `open_errors` goes stale as other memos are published."""
    return len(review(draft, errors_only=True).errors)


def recount(draft: Memo) -> None:
    draft.open_errors = errors_now(draft)
    draft.save(update_fields=["open_errors"])

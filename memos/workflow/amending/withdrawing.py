"""Taking a memo down, without bringing back what it had put right."""

import datetime as dt

from django.utils import timezone

from adjustments import terms
from adjustments.differences import Difference
from adjustments.history.statements import contents
from memos.models import Change, Memo
from memos.store.history import timelines
from memos.store.history.library import Library
from memos.store.records import versions
from memos.workflow.audit_log import log
from memos.workflow.change_feed import record
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor


def replaced_as_wrong(row: Memo) -> list[Memo]:
    """The published memos that this one corrects, newest first. An update corrects nothing."""
    value, library = row.as_published(), Library(gaps=False)
    refs = {*value.supersedes}
    for occasion in (each for root in value.roots for each in library.occasions(root)):
        told = [word.memo.ref for word in occasion.words if word.stages]
        refs.update(told[: told.index(row.ref)] if row.ref in told else ())
    found = [each for each in _published(refs) if _corrects(value, each.as_published())]
    found += _published({ref for each in found if each.generated for ref in each.supersedes})
    return sorted({*found}, key=lambda each: -each.sort_key)


def _published(refs: set[str]) -> list[Memo]:
    return [row for ref in refs for row in Memo.objects.published().with_ref(ref)]


def _corrects(new: terms.Memo, old: terms.Memo) -> bool:
    if not old.generated or new.generated:
        return new.revision == "correction" and not old.anticipated
    # OCC's settlement takes the place of a notice whether or not they agree.
    return any(contents(one) not in map(contents, new.series) for one in old.series)


def fell_with(ref: str) -> str:
    return f"Memo {ref} replaced it as wrong, and was later withdrawn."


def take_down(memo: Memo, reason: str, user: Actor, bring_back: bool = False) -> Memo:
    """Withdraws a memo. With `bring_back`, the newest memo that it corrected stands again."""
    row = Memo.objects.published().filter(pk=memo.pk).first()
    if row is None:
        raise ActionRefused("Only the current version of a published memo can be withdrawn.")
    now = timezone.now()
    for wrong in () if bring_back else replaced_as_wrong(row):
        end(wrong, fell_with(row.ref), user, now)
    end(row, reason, user, now)
    return row


def end(row: Memo, reason: str, user: Actor, at: dt.datetime) -> None:
    row.state, row.ended_at, row.withdrawn_because = Memo.State.WITHDRAWN, at, reason
    row.save(update_fields=["state", "ended_at", "withdrawn_because"])
    value = row.as_published()
    symbols = timelines.refresh_for([value])
    versions.mark_replaced(row.supersedes)
    log(
        user, "withdrawn", row, note=reason, changes=[Difference("state", "published", "withdrawn")]
    )
    record(Change.Action.WITHDRAWN, at, symbols, memo=row, quiet=value.is_opening)

"""What an action would show members, found by doing it and rolling it back."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any

from django.db import transaction
from django.utils import timezone

from adjustments.describe import listed
from adjustments.history.queries.impact import Shift, impact, resting_on
from adjustments.history.steps import TimelineOf
from adjustments.serial import document_json
from adjustments.symbols import base_root
from adjustments.terms import Kind
from memos.models import Change, Finalization, Memo
from memos.store.database.lock import writing
from memos.store.history.timelines import Timelines, keeping_earlier
from memos.store.queries import lookup
from memos.store.queries.pending import Pending, pending_for
from memos.store.records.documents import dumps, sha256
from memos.workflow.change_feed import changes_from_now, finding_readers
from memos.workflow.errors import ActionRefused
from memos.workflow.unsent_alerts import why_unsent


@dataclass(frozen=True)
class Effect:
    """What an action would change for members.

    `memos` are those that it publishes or takes down, and `resting` those that depend on it.
    `unsent` says why any of it will alert nobody. `contents` is a digest of every field of the
    `memos`, for those that change no answer. `changes` and `audience` are kept for `combined`.
    """

    memos: list[dict[str, Any]]
    shifts: list[Shift]
    resting: list[dict[str, Any]]
    warnings: list[str]
    readers: int
    unsent: str = ""
    contents: str = ""
    changes: Sequence[Change] = field(default=(), compare=False)
    audience: frozenset[object] = field(default=frozenset(), compare=False)

    @property
    def digest(self) -> str:
        """A digest of what is shown, but for the readers: a new one is no reason to look again."""
        refs = [(each["ref"], each["state"]) for each in (*self.memos, *self.resting)]
        return sha256(repr((refs, self.shifts, self.warnings, self.contents)))

    def confirm(self, shown: str | None) -> None:
        """Refuses the action if its effect is not the one that was shown.

        `shown` is the digest that a person saw. A program gives none.
        """
        if shown not in (None, self.digest):
            raise NotAsShown("What this does is not what you were shown. Look at it again.")


class NotAsShown(ActionRefused):
    """The action's effect has changed since its preview."""


_warnings: ContextVar[list[str] | None] = ContextVar("warnings", default=None)


def warn(*messages: str) -> None:
    """Add to the effect that is being rehearsed, if one is."""
    if (found := _warnings.get()) is not None:
        found += messages


def rehearse(deed: Callable[[], object], warnings: Iterable[str] = ()) -> Effect:
    """Does the deed, notes its effect, and rolls it back.

    Nothing is kept, and nobody is told: a job goes to the broker only at a commit.
    """
    with writing(), keeping_earlier() as earlier:
        recorded = changes_from_now()
        token = _warnings.set(said := [*warnings])
        try:
            deed()
        finally:
            _warnings.reset(token)
        changes = list(recorded)
        after = Timelines(earlier)

        def before(symbol: str) -> Any:
            return earlier[symbol] if symbol in earlier else after(symbol)

        shifts = impact(before, after, earlier)
        own = dict.fromkeys(each.memo.ref for each in changes if each.memo)
        # Someone else may take the next local reference first, which changes nothing that matters.
        new = [row.ref for each in changes if (row := each.memo) and _is_first_local(each, row)]
        told = finding_readers.send(Change, changes=changes)
        audience = frozenset(reader for _, readers in told for reader in readers or ())
        effect = Effect(
            [each | {"ref": "New"} if each["ref"] in new else each for each in _entries(own)],
            [_without_refs(shift, new) for shift in shifts],
            _entries(sorted(_resting(before, after, shifts, own).difference(own))),
            [*dict.fromkeys([*said, *_about_cash(before, after, shifts, changes)])],
            len(audience),
            why_unsent(changes, len(audience)),
            _contents(each.memo for each in changes if each.memo),
            changes,
            audience,
        )
        transaction.set_rollback(True)
    return effect


def combined(effects: Sequence[Effect]) -> Effect:
    """The effect of several actions, none of which bears on another."""
    changes = [change for each in effects for change in each.changes]
    audience = frozenset(reader for each in effects for reader in each.audience)
    shifts = [shift for each in effects for shift in each.shifts]
    resting = {entry["ref"]: entry for each in effects for entry in each.resting}
    return Effect(
        memos=[entry for each in effects for entry in each.memos],
        shifts=sorted(shifts, key=lambda shift: base_root(shift.symbol)),
        resting=[*resting.values()],
        warnings=[*dict.fromkeys(warning for each in effects for warning in each.warnings)],
        readers=len(audience),
        unsent=why_unsent(changes, len(audience)),
        contents=sha256("".join(each.contents for each in effects)),
        changes=changes,
        audience=audience,
    )


def _contents(rows: Iterable[Memo]) -> str:
    values = (replace(row.as_published(), ref="", local_ref=None) for row in rows)
    return sha256(dumps([*map(document_json, values)]))


def _is_first_local(change: Change, row: Memo) -> bool:
    return change.action == Change.Action.PUBLISHED and row.number is None


def _without_refs(shift: Shift, refs: list[str]) -> Shift:
    def worded(text: str) -> str:
        for ref in refs:
            text = text.replace(f" (memo {ref})", "").replace(f"memo {ref}", "this memo")
            text = text.replace(ref, "(this one)")
        return text

    return replace(shift, spans=tuple(replace(s, after=worded(s.after)) for s in shift.spans))


def _entries(refs: Iterable[str]) -> list[dict[str, Any]]:
    return [entry for ref in refs if (entry := lookup.entry_of(ref))]


def _resting(
    before: TimelineOf, after: TimelineOf, shifts: list[Shift], own: Iterable[str]
) -> set[str]:
    citing = (each for ref in own for each in lookup.citing(ref) if each["state"] == "published")
    later = (resting_on(side, shift) for shift in shifts for side in (before, after))
    return {each["ref"] for each in citing}.union(*later)


def _about_cash(
    before: TimelineOf, after: TimelineOf, shifts: list[Shift], changes: list[Change]
) -> Iterator[str]:
    """Warnings where an action that fixes no cash changes what is pending."""
    standing = [each.memo for each in changes if each.memo and not each.memo.ended_at]
    if any(each.fixes_cash for each in standing):
        return
    determines = any(Kind.DETERMINATION in each.kinds for each in standing)
    today = timezone.localdate()
    for root in sorted({base_root(shift.symbol) for shift in shifts}):
        was, now = pending_for(before, root, today), pending_for(after, root, today)
        stopped = _no_longer_pending(was, now, after) if was else []
        if was and stopped and (was.series[0].fractions or not determines):
            yield f"{was.what} is pending for {listed(stopped)}, and could no longer be priced."
        if now and not was and any(step.settlement for step in before(now.symbols[0])):
            yield f"{now.what} for {listed(now.symbols)} will be pending again."
        if was != now and Finalization.objects.filter(root=root, cancelled=False, notice=None):
            yield f"A price has been entered for {root}, and its notice may now fail."


def _no_longer_pending(was: Pending, now: Pending | None, after: TimelineOf) -> list[str]:
    still = now.symbols if now else []
    return [each for each in was.symbols if each not in still and not _moves_on(after, each)]


def _moves_on(timeline_of: TimelineOf, symbol: str) -> bool:
    """Whether the wait goes on under another symbol."""
    dated = [step for step in timeline_of(symbol) if step.start]
    return bool(dated) and dated[-1].action == "move"

"""An act's path: shown, and then done at once or after a second person has approved it."""

from dataclasses import asdict
from functools import partial
from typing import Any

from django.db.models import Model

from memos.models import Memo, Proposal, SiteSettings
from memos.store.database.lock import writing
from memos.workflow.amending.actions import ACTS, Act
from memos.workflow.audit_log import log, reason_given
from memos.workflow.effects import Effect, rehearse
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor, require
from memos.workflow.staff_notifications import tell_approvers, tell_author


def effect_of(act: Act) -> Effect:
    """What the act would do. Raises the `ActionRefused` that doing it would."""
    with writing():
        return rehearse(partial(act.do, "A rehearsal.", None), list(act.warnings()))


def needs_second(act: Act) -> bool:
    return act.needs_second_person and SiteSettings.load().two_person_rule


def perform(act: Act, reason: str, user: Actor, shown: str | None = None) -> Model:
    """What it made or changed or, under the two-person rule, a `Proposal`."""
    require(user, act.permission)
    with writing():
        reason = reason_given(reason) if act.undoes else reason.strip()
        effect_of(act).confirm(shown)
        return _propose(act, reason, user) if needs_second(act) else act.do(reason, user)


def _propose(act: Any, reason: str, user: Actor) -> Proposal:
    if user is None:
        raise ActionRefused("The two-person rule is on, so a person must ask for this.")
    waiting = Proposal.objects.filter(state=Proposal.State.WAITING, act=type(act).__name__)
    if same := next((each for each in waiting if act_of(each) == act), None):
        return same
    row = Proposal.objects.create(
        title=act.title, act=type(act).__name__, arguments=asdict(act), reason=reason, by=user
    )
    log(user, "asked for approval", row, note=reason, memo=_memo_of(row))
    tell_approvers(act.permission, user, f"asks for approval: {row}.", row)
    return row


def act_of(proposal: Proposal) -> Act:
    act: Act = ACTS[proposal.act](**proposal.arguments)
    return act


def _memo_of(proposal: Proposal) -> Memo | None:
    return Memo.objects.filter(pk=proposal.arguments.get("memo", 0)).first()


def _close(proposal: Proposal, state: Proposal.State, user: Actor, note: str = "") -> None:
    require(user, act_of(proposal).permission)
    waiting = Proposal.objects.filter(pk=proposal.pk, state=Proposal.State.WAITING)
    if not waiting.update(state=state):
        raise ActionRefused("This no longer waits for approval.")
    log(user, state, proposal, note=note or f"Asked for by {proposal.by}.", memo=_memo_of(proposal))
    tell_author(proposal.by, user, f"{state} your request: {proposal}. {note}".strip(), proposal)


def approve_proposal(proposal: Proposal, user: Actor, shown: str | None = None) -> Model:
    with writing():
        _close(proposal, Proposal.State.APPROVED, user)
        if user in (None, proposal.by):
            raise ActionRefused("You asked for this, so someone else must approve it.")
        effect_of(act := act_of(proposal)).confirm(shown)
        return act.do(proposal.reason, user)


def send_proposal_back(proposal: Proposal, reason: str, user: Actor) -> None:
    """Declines a request. Whoever asked may do so too, to drop it."""
    if not reason.strip():
        raise ActionRefused("Say why you are sending it back.")
    with writing():
        _close(proposal, Proposal.State.SENT_BACK, user, reason.strip())

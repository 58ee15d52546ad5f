"""Staff's answers to history's questions: which event is a memo about?"""

from dataclasses import dataclass

from django.utils import timezone

from adjustments import terms
from adjustments.history.matching import occasion
from memos.models import Change, ChangedAnswer, Decision, Memo
from memos.store.database.lock import writing
from memos.store.history import timelines
from memos.store.history.affected_symbols import affected_symbols
from memos.store.history.library import Library
from memos.store.queries import upcoming
from memos.workflow.audit_log import log
from memos.workflow.change_feed import record
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor, require, require_one_is_enough


@dataclass(frozen=True)
class Asked:
    """A question with its memos, the one asked about last, and any answer that stands."""

    question: occasion.Question
    memos: list[terms.Memo]
    answer: Decision | None


def asked(ref: str, root: str) -> Asked:
    answer = Decision.objects.filter(memo=ref, root=root, undone_at=None).first()
    found = (each for each in upcoming.questions() if (each.memo, each.root) == (ref, root))
    answered = answer and occasion.Question(ref, root, tuple(answer.candidates))
    question = next(found, answered or None)
    if question is None or not Memo.objects.published().with_ref(ref).exists():
        raise ActionRefused(f"There is no question about memo {ref} and {root}.")
    latest = Memo.objects.latest_versions()
    rows = (row for each in (*question.candidates, ref) for row in latest.with_ref(each))
    return Asked(question, [row.as_published() for row in rows], answer)


def decide(ref: str, root: str, joins: str | None, user: Actor, note: str = "") -> Decision:
    """Records staff's answer to which event a memo is about.

    `joins` is the memo whose event it shares, or None. A second answer replaces the first.
    """
    require(user, "publish_memo")
    with writing():
        if (answer := asked(ref, root).answer) and answer.joins != (joins or ""):
            require_one_is_enough("a change of answer, on the desk")
        return record_answer(ref, root, joins, user, note)


def record_answer(ref: str, root: str, joins: str | None, user: Actor, note: str) -> Decision:
    found, now = asked(ref, root), timezone.now()
    if joins not in (None, *found.question.candidates):
        raise ActionRefused(f"Memo {joins} is not one of those asked about.")
    if found.answer and found.answer.joins == (joins or ""):
        return found.answer
    Decision.objects.filter(memo=ref, root=root, undone_at=None).update(undone_at=now)
    row = Decision.objects.create(
        memo=ref,
        root=root,
        candidates=list(found.question.candidates),
        joins=joins or "",
        note=note.strip(),
        by=user.get_username() if user else "(system)",
        recorded_at=now,
    )
    library = Library()
    symbols = timelines.refresh(affected_symbols([], library, [root]), library)
    memo = Memo.objects.published().with_ref(ref).get()
    log(user, "decided", row, note=row.note, memo=memo)
    record(Change.Action.DECIDED, now, symbols, memo=memo, decision=row)
    return row


def mark_seen(ids: list[int], user: Actor) -> None:
    """Take answers that an upgrade changed off the desk."""
    require(user, "publish_memo")
    with writing():
        rows = ChangedAnswer.objects.filter(pk__in=ids, seen_at=None)
        if symbols := " ".join(rows.values_list("symbol", flat=True)):
            rows.update(seen_at=timezone.now())
            log(user, "saw changed answers", "the upgrade", note=symbols)

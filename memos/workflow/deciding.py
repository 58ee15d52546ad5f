"""Staff's answers to history's questions: which event is a memo about?"""

from dataclasses import dataclass

from django.utils import timezone

from adjustments import terms
from adjustments.history import occasion
from adjustments.history.steps import Step
from adjustments.symbols import base_root, flex_prefix
from memos.models import Change, ChangedAnswer, Decision, Memo
from memos.store import ahead, timelines
from memos.store.documents import parse
from memos.store.library import Library
from memos.store.lock import writing
from memos.store.reach import reach_of
from memos.workflow.changes import record
from memos.workflow.rules import Actor, Refusal, log, require


@dataclass(frozen=True)
class Asked:
    """A question with its memos, the one asked about last, and any answer that stands."""

    question: occasion.Question
    memos: list[terms.Memo]
    answer: Decision | None


def asked(ref: str, root: str) -> Asked:
    answer = Decision.objects.filter(memo=ref, root=root, undone_at=None).first()
    found = (each for each in ahead.questions() if (each.memo, each.root) == (ref, root))
    answered = answer and occasion.Question(ref, root, tuple(answer.candidates))
    question = next(found, answered or None)
    if question is None or not Memo.objects.published().with_ref(ref).exists():
        raise Refusal(f"There is no question about memo {ref} and {root}.")
    latest = Memo.objects.latest_versions()
    rows = (row for each in (*question.candidates, ref) for row in latest.with_ref(each))
    return Asked(question, [parse(row.whole_document) for row in rows], answer)


def outcome(found: Asked, joins: str | None) -> list[Step]:
    """What these memos would do to the root under that answer, by the code that will apply it."""
    ref, root = found.question.memo, found.question.root
    library = Library(deciding=occasion.Decision(ref, root, joins))
    named = sorted({each for memo in found.memos for each in memo.roots if base_root(each) == root})
    symbol = min(named, key=flex_prefix, default=root)
    refs = {memo.ref for memo in found.memos}
    return [step for step in library.timeline(symbol) if refs & {step.memo, *step.replaces}]


def decide(ref: str, root: str, joins: str | None, user: Actor, note: str = "") -> Decision:
    """`joins` is the memo whose event it shares, or None. A second answer replaces the first."""
    require(user, "publish_memo")
    with writing():
        found, now = asked(ref, root), timezone.now()
        if joins not in (None, *found.question.candidates):
            raise Refusal(f"Memo {joins} is not one of those asked about.")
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
        timelines.refresh(reach_of([], library, [root]), library)
        memo = Memo.objects.published().with_ref(ref).get()
        log(user, "decided", row, note=row.note, memo=memo)
        record(Change.Action.DECIDED, now, memo=memo, decision=row)
    return row


def mark_seen(ids: list[int], user: Actor) -> None:
    """Take answers that an upgrade changed off the desk."""
    require(user, "publish_memo")
    with writing():
        rows = ChangedAnswer.objects.filter(pk__in=ids, seen_at=None)
        if symbols := " ".join(rows.values_list("symbol", flat=True)):
            rows.update(seen_at=timezone.now())
            log(user, "saw changed answers", "the upgrade", note=symbols)

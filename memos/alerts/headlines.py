"""The title of an alert, which says first what a memo does to an earlier one."""

from collections.abc import Sequence

from django.utils.text import Truncator

from adjustments import terms
from adjustments.history.queries.revisions import Revision
from memos.models import Change, Memo

# What is left for a memo's own subject, in a title that has a before and an after to give.
_SUBJECT_BESIDE_A_REVISION = 70


def headline(label: str, memo: terms.Memo, revisions: Sequence[Revision]) -> str:
    """An alert's title: `Postponed: Alderwick - Split (ALDR). Before: from March 1, …. Now: …`."""
    subject, ending = memo.subject, ""
    if revision := next((each for each in revisions if each.differs), None):
        subject = Truncator(subject).chars(_SUBJECT_BESIDE_A_REVISION)
        ending = f". {revision.change}"
    roots = [each for each in memo.symbols if each not in subject.split()][:4]
    named = f" ({', '.join(roots)})" if roots else ""
    opening = f"{label}: " if label else ""
    return f"{opening}{subject}{named}{ending}"


def label_of(change: Change, row: Memo, memo: terms.Memo, revisions: Sequence[Revision]) -> str:
    """What a change does, such as `Corrected`. The first memo on an event has no label."""
    if (done := change.undo or change.action) != Change.Action.PUBLISHED:
        return done.capitalize()
    if row.overtaken or row.replaced_by:
        return f"Since {row.get_overtaken_display().lower() or 'superseded'}"
    if revisions:
        return max(revisions, key=lambda each: each.differs).label
    # What it revises may be no adjustment, or may not be on this site.
    kinds = {each.kind for each in memo.directives}
    if kinds & {"call_off", "postpone"}:
        return "Called off" if "call_off" in kinds else "Postponed"
    return "Corrected" if memo.revision == "correction" else ""


def revision_text(revision: Revision) -> str:
    about = f"memo {revision.earlier}, for {revision.root}"
    if not revision.differs:
        return f"It takes the place of {about}, with the same deliverable and dates."
    verb = "calls off" if revision.label == "Called off" else "changes"
    return f"It {verb} {about}. {revision.change}."

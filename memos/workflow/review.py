"""Everything that stands between a draft and publication."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace

from adjustments import terms
from adjustments.checks import check
from adjustments.describe import listed
from adjustments.differences import differences
from adjustments.findings import Finding, error, errors_in, warning
from adjustments.serial import finding_from, memo_json
from memos.models import Memo, Original, Overrule
from memos.store.documents import roots_of
from memos.store.library import Library
from memos.store.rows import value_of
from memos.workflow.reconciling import against_notices, replaced_notices

# With these, the memo could not be stored or found, so nobody can overrule them.
FATAL = {
    "no_date",
    "bad_year",
    "bad_number",
    "bad_symbol",
    "bad_directive",
    "number_changed",
    "number_taken",
}
_DRAFT_REF = "(this draft)"


@dataclass(frozen=True)
class Review:
    """`replacing` is the memo of which this would be the next version.

    `notices` are the generated ones whose place it would take.
    """

    value: terms.Memo
    findings: list[Finding]
    overrules: dict[tuple[str, str], Overrule]
    replacing: Memo | None
    notices: tuple[str, ...] = ()

    def overrule_of(self, finding: Finding) -> Overrule | None:
        return self.overrules.get((finding.code, finding.message))

    @property
    def overruled(self) -> list[Overrule]:
        """The overrules that still apply."""
        return list(dict.fromkeys(filter(None, map(self.overrule_of, self.findings))))

    @property
    def errors(self) -> list[Finding]:
        """Those that still stop publication."""
        return [each for each in errors_in(self.findings) if not self.overrule_of(each)]


def review(draft: Memo, value: terms.Memo | None = None) -> Review:
    """Check a draft, or other values for it, against itself, its source and what is published."""
    value = value or value_of(draft)
    latest = Memo.objects.latest_versions()
    holder = latest.filter(number=value.number).first() if value.number else None
    replacing = latest.with_ref(draft.corrects.ref).first() if draft.corrects else holder
    findings = [*map(finding_from, draft.doubts), *check(value)]
    findings += _against_versions(draft, value, holder, replacing)
    findings += _against_source(draft, value)
    notices: tuple[str, ...] = ()
    if not any(each.code in FATAL for each in findings):
        local_ref = (replacing.local_ref or replacing.ref) if replacing else None
        proposed = replace(value, ref=_DRAFT_REF, local_ref=local_ref)
        library = Library(adding=proposed, without=[replacing.ref] if replacing else [], gaps=False)
        findings += _against_library(proposed, library)
        notices = replaced_notices(proposed, library)
    # FLEX twins share their faults; each is said, and overruled, once.
    findings = list({(each.code, each.message): each for each in reversed(findings)}.values())[::-1]
    overrules = draft.overrules.select_related("by") if draft.pk else []
    return Review(value, findings, {(o.code, o.message): o for o in overrules}, replacing, notices)


def _against_versions(
    draft: Memo, value: terms.Memo, holder: Memo | None, replacing: Memo | None
) -> Iterator[Finding]:
    if replacing is None:
        return
    if replacing.number not in (None, value.number):
        yield error(
            "number_changed",
            f"A correction keeps the number {replacing.number}. If that was wrong, withdraw the "
            "memo and enter it again.",
            "number",
        )
    elif holder and holder != replacing:
        yield error("number_taken", f"Another memo has the number {value.number}.", "number")
    if draft.corrects and draft.corrects != replacing:
        yield error(
            "corrected_since",
            f"Memo {replacing.ref} is now at version {replacing.version}, which this draft was not "
            "made from. Publishing it would undo that correction.",
        )


def _against_source(draft: Memo, value: terms.Memo) -> Iterator[Finding]:
    source = Original.objects.filter(pk=draft.original_id or 0).values_list("reading", flat=True)
    for reading in source:
        for change in differences(json.loads(reading), memo_json(value)):
            figure = change.path.startswith(("series.", "cash_in_lieu.", "date", "number"))
            if figure and change.before is not None and change.after is not None:
                yield warning(
                    "edited",
                    f"{change.label} was read as {change.before} and is now {change.after}.",
                    change.path,
                )


def _against_library(value: terms.Memo, library: Library) -> Iterator[Finding]:
    roots = sorted(roots_of(value))
    library.load(roots)
    steps = [step for root in roots for step in library.timeline(root)]
    involved = [step for step in steps if _DRAFT_REF in (step.memo, *step.others)]
    for question in dict.fromkeys(step.question for step in involved if step.question):
        others = sorted({question.memo, *question.candidates} - {_DRAFT_REF})
        yield warning(
            "conflict",
            f"It is not clear whether this is about the same event as memo {listed(others)}. Once "
            f"it is published the desk will ask, and until then {question.root} is in doubt.",
            "supersedes",
        )
    for step in involved:
        for each in step.cautions if step.memo == _DRAFT_REF else ():
            if each.memo == _DRAFT_REF and not step.question:
                yield warning(each.code, _as_this(each.message))
    undoes = any(each.kind in ("call_off", "postpone") for each in value.directives)
    if undoes and roots and not (involved or value.series):
        yield warning("not_held", "No memo here tells of the event that this calls off or moves.")
    disputed = [step for step in involved if step.disputed and not step.question]
    rivals = {ref for step in disputed for ref in (step.memo, *step.others)}
    if names := sorted(str(ref) for ref in rivals - {_DRAFT_REF}):
        falls = any(step.action == "conflict" and step.memo == _DRAFT_REF for step in involved)
        yield (error if falls and (value.generated or value.composed_from) else warning)(
            "conflict",
            f"These terms disagree with memo {listed(names)}. Until one is corrected, withdrawn or "
            "superseded, the symbol's page and the desk will show a conflict.",
            "supersedes",
        )
    if names := sorted({str(s.memo) for s in involved if s.action == "superseded"} - {_DRAFT_REF}):
        yield warning("supersedes", f"This replaces the terms of memo {listed(names)}.")
    for ref in value.supersedes:
        if not Memo.objects.public().with_ref(ref).exists():
            yield warning("not_held", f"Memo {ref} is not on this site yet.", "supersedes")
    yield from against_notices(value, library)


def _as_this(message: str) -> str:
    return message.replace(f"Memo {_DRAFT_REF}", "This memo").replace(f"memo {_DRAFT_REF}", "this")

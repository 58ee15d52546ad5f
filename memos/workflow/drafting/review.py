"""Everything that stands between a draft and publication."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from adjustments import terms
from adjustments.checks import check
from adjustments.checks.slips import unrelated
from adjustments.describe import listed
from adjustments.differences import Difference, differences
from adjustments.findings import Finding, error, errors_in, warning
from adjustments.history.steps import Step, questions_in
from adjustments.money import dollars
from adjustments.serial import document_json, finding_from
from memos.models import Memo, Mention, Overrule
from memos.store.history.library import Library
from memos.store.records.documents import roots_of
from memos.store.records.provenance import edits_of
from memos.store.records.rows import value_of
from memos.workflow.cash_in_lieu.price_checks import price_slips
from memos.workflow.cash_in_lieu.reconciling import against_notices, replaced_notices
from memos.workflow.drafting.site_text import stray_amounts
from memos.workflow.errors import ActionRefused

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
    """A draft's values with everything that was found about them.

    `replacing` is the memo of which this would be the next version.

    `notices` are the generated ones whose place it would take, and `freed` a memo that had its
    number by mistake.
    """

    value: terms.Memo
    findings: list[Finding]
    overrules: dict[tuple[str, str], Overrule]
    replacing: Memo | None
    notices: tuple[str, ...] = ()
    freed: Memo | None = None

    def overrule_of(self, finding: Finding) -> Overrule | None:
        return self.overrules.get((finding.code, finding.message))

    @property
    def overruled(self) -> list[Overrule]:
        """The overrules that still apply."""
        return list(dict.fromkeys(filter(None, map(self.overrule_of, self.findings))))

    @property
    def errors(self) -> list[Finding]:
        """The errors that still stop publication."""
        return [each for each in errors_in(self.findings) if not self.overrule_of(each)]

    @property
    def changes(self) -> list[Difference]:
        """How it differs from the version that it would replace."""
        if self.replacing is None:
            return []
        return differences(document_json(self.replacing.as_published()), document_json(self.value))

    @property
    def warnings(self) -> list[str]:
        """Overruled errors count among them."""
        return [each.message for each in self.findings if each not in self.errors]


def review(draft: Memo, value: terms.Memo | None = None, *, errors_only: bool = False) -> Review:
    """Check a draft, or other values for it, against itself, its source and what is published.

    With `errors_only`, it does not work out the history of a root merely to find warnings.
    """
    value = value or value_of(draft)
    latest = Memo.objects.latest_versions()
    holder = latest.filter(number=value.number).first() if value.number else None
    freed, holder = (holder, None) if holder and _gives_way(holder, draft) else (None, holder)
    replacing = latest.with_ref(draft.corrects.ref).first() if draft.corrects else holder
    findings = [*map(finding_from, draft.doubts), *check(value)]
    findings += _against_versions(draft, value, holder, replacing)
    changed = edits_of(draft, value)
    findings += [*map(_edited, changed), *stray_amounts(draft, value)]
    notices: tuple[str, ...] = ()
    if not any(each.code in FATAL for each in findings):
        local_ref = (replacing.local_ref or replacing.ref) if replacing else None
        proposed = replace(value, ref=_DRAFT_REF, local_ref=local_ref)
        library = Library(adding=proposed, without=[replacing.ref] if replacing else [], gaps=False)
        if not errors_only or _history_can_stop(value):
            findings += _against_library(proposed, library)
            notices = replaced_notices(proposed, library)
        if _priced_by_hand(draft, changed):
            findings += price_slips(value, without=[replacing.ref] if replacing else [])
    # FLEX twins share their faults; each is said, and overruled, once.
    findings = list({(each.code, each.message): each for each in reversed(findings)}.values())[::-1]
    overrules = draft.overrules.select_related("by") if draft.pk else []
    by_error = {(each.code, each.message): each for each in overrules}
    return Review(value, findings, by_error, replacing, notices, freed)


def refuse_empty_correction(draft: Memo, found: Review) -> None:
    """A new version alerts members, so it has to differ in its values or in its file."""
    old = found.replacing
    if old is None or old.state != Memo.State.PUBLISHED:
        return
    if old.original_id == draft.original_id and not found.changes:
        raise ActionRefused(
            f"This correction changes nothing in memo {old.ref}. Change what is wrong, or discard "
            "the correction."
        )


def _history_can_stop(value: terms.Memo) -> bool:
    """Whether it was worked out here, or has to agree with a notice that was."""
    if value.generated or value.composed_from:
        return True
    same_roots = {"mentions__role": Mention.Role.ROOT, "mentions__key__in": roots_of(value)}
    return Memo.objects.published().filter(generated=True, **same_roots).exists()


def _gives_way(holder: Memo, draft: Memo) -> bool:
    """Whether it had its number by mistake, as staff have said of it or of the number's owner."""
    claimed = draft.undo == Memo.Undo.RENUMBERED and draft.corrects is None
    return bool(holder.renumbered_to) or (claimed and holder.state == Memo.State.WITHDRAWN)


def _against_versions(
    draft: Memo, value: terms.Memo, holder: Memo | None, replacing: Memo | None
) -> Iterator[Finding]:
    if replacing is None:
        return
    if replacing.number not in (None, value.number):
        yield error(
            "number_changed",
            f"A correction keeps the number {replacing.number}. If that is wrong, open the "
            'published memo and choose "Change its number".',
            "number",
        )
    elif holder and holder != replacing:
        yield error("number_taken", f"Another memo has the number {value.number}.", "number")
    elif not draft.undo and unrelated(value, other := replacing.as_published()):
        yield error(
            "unrelated_correction",
            f"This would replace memo {replacing.ref}, which is about {_about(other)}, with one "
            f"about {_about(value)}. Check the number.",
            "number",
        )
    if replacing.renumbered_to:
        yield error("number_changed", f"This memo is now number {replacing.renumbered_to}.")
    if draft.corrects and draft.corrects != replacing:
        yield error(
            "corrected_since",
            f"Memo {replacing.ref} is now at version {replacing.version}, which this draft was not "
            "made from. Publishing it would undo that correction.",
        )


def _about(memo: terms.Memo) -> str:
    symbols = f" ({', '.join(memo.symbols[:4])})" if memo.symbols else ""
    return (memo.issuer or memo.subject) + symbols


def _edited(change: Difference) -> Finding:
    was = f"was read as {change.was.rstrip('.')}" if change.was else "was not read from the file"
    now = f"is now {change.now.rstrip('.')}" if change.now else "has been removed"
    return warning("edited", f"{change.label} {was} and {now}. Members will see both.", change.path)


def _priced_by_hand(draft: Memo, changed: list[Difference]) -> bool:
    """A file's own price is OCC's word, and a finalization's has been checked already."""
    if draft.undo or draft.origin == Memo.Origin.FINALIZATION:
        return False
    return not draft.original_id or any(each.path.startswith("cash_in_lieu") for each in changed)


def _against_library(value: terms.Memo, library: Library) -> Iterator[Finding]:
    """How the draft fits among the published memos. The library already includes it."""
    roots = sorted(roots_of(value))
    library.load(roots)
    steps = [step for root in roots for step in library.timeline(root)]
    involved = [step for step in steps if _DRAFT_REF in (step.memo, *step.others)]
    yield from _doubts(involved)
    undoes = any(each.kind in ("call_off", "postpone") for each in value.directives)
    if undoes and roots and not (involved or value.series):
        yield warning("not_held", "No memo here tells of the event that this calls off or moves.")
    yield from _conflicts(value, involved)
    yield from _replacements(value, involved)
    yield from against_notices(value, library)


def _doubts(involved: list[Step]) -> Iterator[Finding]:
    """The questions and cautions that publishing it would raise."""
    for question in questions_in(involved):
        others = sorted({question.memo, *question.candidates} - {_DRAFT_REF})
        yield warning(
            "conflict",
            f"It is not clear whether this is about the same event as memo {listed(others)}. Once "
            f"it is published the desk will ask, and until then {question.root} is in doubt.",
            "supersedes",
        )
    own = (step for step in involved if step.memo == _DRAFT_REF and not step.question)
    for caution in (caution for step in own for caution in step.cautions):
        if caution.memo == _DRAFT_REF:
            yield warning(caution.code, _as_this(caution.message))


def _conflicts(value: terms.Memo, involved: list[Step]) -> Iterator[Finding]:
    """A conflict stops terms that were worked out here. OCC's own are published with a warning."""
    disputed = [step for step in involved if step.disputed and not step.question]
    rivals = {str(ref) for step in disputed for ref in (step.memo, *step.others)} - {_DRAFT_REF}
    if not rivals:
        return
    falls = any(step.action == "conflict" and step.memo == _DRAFT_REF for step in involved)
    yield (error if falls and (value.generated or value.composed_from) else warning)(
        "conflict",
        f"These terms disagree with memo {listed(sorted(rivals))}. Until one is corrected, "
        "withdrawn or superseded, the symbol's page and the desk will show a conflict.",
        "supersedes",
    )
    if falls and value.cash_entered is not None:
        message = f"The cash must follow from the distribution, {dollars(value.cash_entered)}."
        yield warning("conflict", message, "cash_entered")


def _replacements(value: terms.Memo, involved: list[Step]) -> Iterator[Finding]:
    replaced = {str(step.memo) for step in involved if step.action == "superseded"} - {_DRAFT_REF}
    if replaced:
        yield warning("supersedes", f"This replaces the terms of memo {listed(sorted(replaced))}.")
    for ref in value.supersedes:
        if not Memo.objects.public().with_ref(ref).exists():
            yield warning("not_held", f"Memo {ref} is not on this site yet.", "supersedes")


def _as_this(message: str) -> str:
    return message.replace(f"Memo {_DRAFT_REF}", "This memo").replace(f"memo {_DRAFT_REF}", "this")

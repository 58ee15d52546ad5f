"""What a memo did to an earlier one: corrected, moved or called it off, from what to what."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from adjustments.calendar import long_date
from adjustments.describe import contract_changes, deliverable_text
from adjustments.history.steps import Step, Timeline, TimelineOf
from adjustments.symbols import base_root, flex_prefix
from adjustments.terms import Memo, Series


@dataclass(frozen=True, slots=True)
class Revision:
    """`label` says what was done to the `earlier` memo's terms for `root`.

    `before` and `after` have only what differs. Both are empty where no figure or date does.
    """

    label: str
    earlier: str
    root: str
    before: str
    after: str

    @property
    def change(self) -> str:
        return f"Before: {self.before or 'not stated'}. Now: {self.after or 'not stated'}"

    @property
    def differs(self) -> bool:
        return bool(self.before or self.after)


def revisions_by(timeline_of: TimelineOf, memo: Memo, roots: Iterable[str]) -> list[Revision]:
    """What a memo did to those of the `roots` on which it has the last word. Twins share theirs."""
    found: dict[tuple[str, str], Revision] = {}
    for root in sorted(roots, key=lambda root: (base_root(root), flex_prefix(root))):
        own = [step for step in timeline_of(root) if step.terms and step.terms.old_symbol == root]
        replaced = [x for x in own if x.action == "superseded" and memo.ref in x.others]
        if replaced:
            revision = _revision(memo, root, replaced, own)
            found.setdefault((base_root(root), revision.earlier), revision)
        for revision in _days_moved(memo, root, timeline_of(root)):
            found.setdefault((base_root(root), revision.earlier), revision)
    return list(found.values())


def _days_moved(memo: Memo, root: str, timeline: Timeline) -> Iterator[Revision]:
    """Where it moves the last day of a right, or of contracts that expire early."""
    steps = [step for step in timeline if step.start and step.terms and step.terms.symbol == root]
    for step in steps:
        for each in step.extended:
            if each.memo == memo.ref and each.was:
                was, now = (f"lapsing on {long_date(day)}" for day in (each.was, each.now))
                yield Revision("Moved", step.origin, root, was, now)
    for before, step in pairwise(steps):
        if step.action != "accelerate" or step.memo != memo.ref:
            continue
        old, new = (each.terms and each.terms.accelerated_to for each in (before, step))
        if old and new and old != new:
            was, now = (f"expiring on {long_date(day)}" for day in (old, new))
            label = "Corrected" if memo.revision == "correction" else "Moved"
            yield Revision(label, before.memo or "", root, was, now)


def revisions_between(before: Memo, after: Memo) -> list[Revision]:
    """What staff's correction of a memo does to each root whose figures or dates it changes."""
    found = []
    for root in dict.fromkeys(base_root(x.old_symbol) for x in (*before.series, *after.series)):
        old, new = (
            [each for each in memo.stated_series if base_root(each.old_symbol) == root]
            for memo in (before, after)
        )
        found.append(Revision("Corrected", before.ref, root, *_difference(old, new)))
    return [each for each in found if each.differs]


def _revision(memo: Memo, root: str, replaced: list[Step], steps: list[Step]) -> Revision:
    earlier = replaced[-1].memo or ""
    old = [step.terms for step in replaced if step.memo == earlier and step.terms]
    if replaced[-1].called_off:
        return Revision("Called off", earlier, root, ", ".join(_facts(old)), "no adjustment")
    stated = [each for each in memo.stated_series if each.old_symbol == root]
    new = stated or [step.terms for step in steps if step.memo == memo.ref and step.terms]
    if not stated and new:
        return Revision(_move_label(old[0], new[0]), earlier, root, _day(old[0]), _day(new[0]))
    return Revision(_label(memo, old, new), earlier, root, *_difference(old, new))


def _label(memo: Memo, old: list[Series], new: list[Series]) -> str:
    if memo.revision == "correction":
        return "Corrected"
    if old[0].effective_date is None:
        return "Updated" if memo.anticipated else "Date set"
    changed = {*_facts(old)} ^ {*_facts(new)}
    if not changed:
        return "Updated" if memo.anticipated else "Confirmed"
    if changed <= {*map(_day, [*old, *new])} and new:
        return _move_label(old[0], new[0])
    # A settlement with other figures shows that the one before it was wrong.
    return "Corrected" if memo.cash_in_lieu else "Updated"


def _move_label(old: Series, new: Series) -> str:
    was, now = old.effective_date, new.effective_date
    if was is None and now:
        return "Date set"
    return "Moved earlier" if was and now and now < was else "Postponed"


def _day(terms: Series) -> str:
    return f"from {long_date(day)}" if (day := terms.effective_date) else "without a date"


def _facts(stages: Sequence[Series]) -> list[str]:
    """What a member must get right, each in a few words."""
    found = []
    for terms in stages:
        found += [_day(terms), deliverable_text(terms), *contract_changes(terms)]
        if terms.symbol and terms.symbol != terms.old_symbol:
            later = terms.symbol_date if terms.symbol_date != terms.effective_date else None
            when = f" on {long_date(later)}" if later else ""
            found.append(f"symbol {base_root(terms.symbol)}{when}")
        if terms.accelerated_to:
            found.append(f"expiring on {long_date(terms.accelerated_to)}")
    return list(dict.fromkeys(found))


def _difference(old: Sequence[Series], new: Sequence[Series]) -> tuple[str, str]:
    was, now = _facts(old), _facts(new)
    return ", ".join(x for x in was if x not in now), ", ".join(x for x in now if x not in was)

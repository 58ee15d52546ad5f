"""The counts of a run, and examples of its wrong answers."""

from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal

from benchmarks.market.asking import Verdict
from benchmarks.market.model.records import Step
from benchmarks.market.model.wording import plain
from benchmarks.market.questions import Query

EXAMPLES_KEPT = 200


@dataclass(frozen=True)
class Example:
    query: Query
    verdict: Verdict
    revealed: bool
    missing: frozenset[int]

    def __str__(self) -> str:
        query, verdict = self.query, self.verdict
        how = f"told ({'; '.join(verdict.told)})" if verdict.told else "silent"
        known = ", revealed" * self.revealed + ", in the report" * verdict.reportable
        lines = [
            f"{query.kind} {query.contract.on(query.start).root}, {query.start} to {query.day}: "
            f"wrong and {how}{known}",
            f"  site:  {_shown(verdict.site)}",
            f"  truth: {_shown(verdict.truth)}",
        ]
        for state in query.contract.states:
            held = f"{state.count} x {state.root} {state.expiry} at {state.strike}"
            lines.append(f"    {state.day} {held}, {self._cause(state.step)}")
        seen = [state.step for state in query.contract.states]
        unseen = [step for step in query.contract.announced if step not in seen]
        lines += [f"    not in its life: {self._cause(step)}" for step in unseen]
        return "\n".join(lines)

    def _cause(self, step: Step | None) -> str:
        if step is None:
            return "listed"
        return f"{step.kind}: " + ", ".join(
            f"#{word.number} {word.role}{' (MISSING)' * (word.number in self.missing)}"
            for word in step.words
        )


def _shown(value: object) -> str:
    if isinstance(value, dict):
        return " + ".join(f"{size} {_shown(leg)}" for leg, size in value.items())
    if isinstance(value, tuple):
        return " ".join(_shown(part) for part in value if part not in (None, ""))
    return plain(value) if isinstance(value, Decimal) else str(value)


@dataclass
class Report:
    """`wrong` counts by whether the answer was told, and whether its gap was revealed.

    `drafts` has the reason why each memo was refused or stayed a draft. `outcomes` counts the
    roots of every daily report, and `reportable` their wrong deliverables, by whether told.
    """

    memos: int
    missing: frozenset[int]
    drafts: dict[int, str]
    questions: int
    right: int = 0
    right_with_caution: int = 0
    wrong: Counter[tuple[bool, bool]] = field(default_factory=Counter)
    outcomes: Counter[str] = field(default_factory=Counter)
    reportable: Counter[bool] = field(default_factory=Counter)
    _examples: dict[tuple[object, ...], Example] = field(default_factory=dict, repr=False)
    _kept: Counter[tuple[bool, bool]] = field(default_factory=Counter)

    @property
    def answers(self) -> int:
        return self.right + self.right_with_caution + self.wrong.total()

    @property
    def silent_revealed(self) -> int:
        return self.wrong[False, True]

    @property
    def examples(self) -> list[Example]:
        """At most one for a root and kind of question; silent ones first, and of them revealed."""
        return sorted(self._examples.values(), key=lambda e: (bool(e.verdict.told), not e.revealed))

    def add_wrong(self, query: Query, verdict: Verdict, revealed: bool) -> None:
        sort = (bool(verdict.told), revealed)
        self.wrong[sort] += 1
        self.reportable[bool(verdict.told)] += verdict.reportable
        key = (sort, query.kind, query.contract.on(query.start).root)
        if key not in self._examples and self._kept[sort] < EXAMPLES_KEPT:
            self._kept[sort] += 1
            self._examples[key] = Example(query, verdict, revealed, self.missing)

    def __str__(self) -> str:
        rows = {
            "memos loaded": self.memos,
            "memos left out": len(self.missing),
            "drafts": len(self.drafts),
            "questions": self.questions,
            "answers": self.answers,
            "right": self.right,
            "right, with a caution": self.right_with_caution,
        }
        for told, label in ((True, "wrong but told"), (False, "wrong and silent")):
            rows[label] = self.wrong[told, True] + self.wrong[told, False]
            if self.missing:
                rows[f"{label}, revealed"] = self.wrong[told, True]
                rows[f"{label}, not revealed"] = self.wrong[told, False]
        if self.outcomes:
            rows["wrong in the report, told"] = self.reportable[True]
            rows["wrong in the report, silent"] = self.reportable[False]
            rows |= {f"checks: {name}": count for name, count in sorted(self.outcomes.items())}
        return "\n".join(f"{label:<32}{count:>10,}" for label, count in rows.items())

    def details(self, most: int) -> str:
        drafts = [f"#{number} is not published: {why}" for number, why in self.drafts.items()]
        return "\n".join([*drafts[:most], *map(str, self.examples[:most])])

"""Steps that cannot be taken at their word, and the cautions that say so."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from adjustments.calendar import DAY, long_date
from adjustments.describe import listed
from adjustments.history.building.inheritance import MULTIPLIER
from adjustments.history.cautions import Caution
from adjustments.history.matching.occasion import Occasion, Question
from adjustments.history.statements import Statement, rank
from adjustments.history.steps import Step
from adjustments.lapsing import why_not_counted
from adjustments.terms import Series


def unsettled(question: Question) -> Caution:
    earlier = " or ".join(question.candidates)
    message = (
        f"It is not yet settled whether memo {question.memo} is about the same event as memo "
        f"{earlier}. Staff have been asked."
    )
    return Caution("unsettled_question", message, memo=question.memo, root=question.root)


def contested(step: Step, occasion: Occasion) -> Step:
    """A conflict, to stand in place of a step that may or may not have happened."""
    question = occasion.question
    asked = [question.memo, *question.candidates] if question else []
    first, *others = sorted({step.memo or "", *asked})
    cautions = (unsettled(question),) if question else ()
    conflict = Step(step.symbol, "conflict", step.start, first, others=tuple(others))
    return replace(conflict, generation=step.generation, cautions=cautions, question=question)


def in_conflict(step: Step) -> Step:
    """The step with a caution, if it is in dispute and does not already say why."""
    if not step.disputed or step.question:
        return step
    message = f"Memos {listed([step.memo or '', *step.others])} disagree about {step.symbol}."
    if step.terms:
        message = (
            f"Check these terms of {step.symbol}: they do not follow from those of memo "
            f"{listed(step.others)}. A memo between the two may be missing."
        )
    return replace(step, cautions=(Caution("conflict", message), *step.cautions))


def with_lapses(step: Step) -> Step:
    """The step with a caution for each right, from the day after it lapses."""
    last_day = step.start - DAY if step.start and step.action == "end" else dt.date.max
    lapses = [
        Caution("lapsed", why_not_counted(leg), leg.lapses_on + DAY)
        for leg in (step.terms.legs if step.terms else ())
        if leg.lapses_on and leg.lapsed(last_day)
    ]
    return replace(step, cautions=(*step.cautions, *lapses)) if lapses else step


def cause_undone(step: Step, statement: Statement, behind: Iterable[Occasion]) -> Caution | None:
    """A caution where the event behind a further adjustment was later called off or moved."""
    for occasion in behind:
        dropped = any(each.start == statement.start for each in occasion.replaced)
        if dropped and rank(occasion.latest) > statement.rank:
            ref, root = occasion.latest.ref, occasion.first.series.old_symbol
            message = (
                f"Memo {ref} called off or moved what {root} was to undergo on "
                f"{long_date(statement.start)}, and no memo here does the same for {step.symbol}."
            )
            return Caution("not_followed_up", message, statement.start, memo=ref, root=root)
    return None


def composed_on_withdrawn_terms(composed: Statement) -> Caution:
    """The caution on terms that were composed from others which have since been withdrawn."""
    memo, root = composed.memo, composed.series.old_symbol
    message = (
        f"Memo {memo.ref} was worked out here from {memo.composed_from}, and nothing here now "
        f"says that {root} delivered that. Its multiplier is as uncertain."
    )
    return Caution("assumed", message, composed.start, memo=memo.ref, root=MULTIPLIER)


def still_doubted(before: Step | None, statement: Statement, terms: Series) -> tuple[Caution, ...]:
    """The cautions that a step takes over from the one before.

    Only OCC's word on a changed deliverable clears a doubt. A rename or a notice does not.
    """
    if before is None or before.terms is None:
        return ()
    doubts = [each for each in before.cautions if each.code != "unsettled_question"]
    if not statement.official:
        return tuple(doubts)
    sizes = [Counter((leg.kind, leg.size) for leg in each.legs) for each in (before.terms, terms)]
    return tuple(each for each in doubts if each.code == "not_followed_up" and sizes[0] == sizes[1])

"""Whether a step can follow the one before it."""

import datetime as dt
from dataclasses import replace

from adjustments.cash_in_lieu import follows_from
from adjustments.describe import deliverable_text
from adjustments.history.precedence import contents
from adjustments.history.steps import IN_FORCE, Step
from adjustments.terms import Memo

# Sooner than this, a root's earlier contracts cannot all have expired.
REUSED_AFTER = dt.timedelta(days=180)


def held_against(step: Step, memo: Memo, last: Step | None) -> Step:
    """The step as it is, or flagged, or in conflict.

    Terms that were worked out here have no authority of their own, so they fall with the terms that
    they came from. An official memo stays in force, flagged until staff name what it follows.
    """
    earlier = last.memo if last and last.memo else memo.settles
    if last and last.action == "conflict" and last.memo == memo.ref:
        return replace(last, start=step.start)
    if earlier is None or earlier == memo.ref:
        return step
    if step.action == "arrive":
        return replace(step, others=(earlier,)) if last and _still_in_use(last, step) else step
    settles = bool(step.settlement and step.settlement.prices)
    if (memo.generated and settles and not _settles(last, step)) or _outdated(memo, last):
        return Step(step.symbol, "conflict", step.start, step.memo, others=(earlier,))
    odd = last and ((settles and last.pending and not _settles(last, step)) or _reopens(last, step))
    return replace(step, others=(earlier,)) if odd and memo.settles != earlier else step


def _still_in_use(last: Step, step: Step) -> bool:
    if not (last.action in IN_FORCE and last.terms and last.start and step.terms and step.start):
        return False
    return step.start - last.start < REUSED_AFTER and contents(last.terms) != contents(step.terms)


def _settles(last: Step | None, step: Step) -> bool:
    if not (last and last.pending and last.terms and step.settlement and step.terms):
        return False
    return follows_from(last.terms, step.settlement, step.terms)


def _outdated(memo: Memo, last: Step | None) -> bool:
    """Whether the deliverable that the memo was composed from is not the one before it."""
    if not (memo.composed_from and last and last.action in IN_FORCE and last.terms):
        return False
    held = deliverable_text(last.terms)
    return sorted(held.split(" + ")) != sorted(memo.composed_from.split(" + "))


def _reopens(last: Step, step: Step) -> bool:
    """Whether a fraction that has just been priced is pending again."""
    if not (last.settlement and step.terms):
        return False
    priced = {(line.ticker, line.fraction) for line in last.settlement.prices}
    return any((leg.ticker, leg.quantity) in priced for leg in step.terms.fractions)

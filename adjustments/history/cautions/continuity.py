"""Whether terms follow from those before them."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from adjustments.cash_in_lieu import follows_from
from adjustments.describe import deliverable_text
from adjustments.estimates import amount_entered, fixes_estimate
from adjustments.history.steps import IN_FORCE, Step
from adjustments.lapsing import less_dropped
from adjustments.money import HUNDRED, ONE, ZERO
from adjustments.pricing import holdings
from adjustments.symbols import base_root, root_of
from adjustments.terms import Memo, Series

# What one old contract is worth: shares by root, and dollars under this key.
Worth = dict[str, Decimal]
CASH = "$"
# Memos round fractions, and the cash for one share.
SHARES_SLACK, _ROUNDED_SHARE = Decimal("0.011"), Decimal("0.0002")
_NEARLY_ONE, _CENT = Decimal("0.98"), Decimal("0.01")


def held_against(step: Step, memo: Memo, last: Step | None) -> Step:
    """Checks a step against the one before. It stays as it is, or is flagged, or in conflict.

    Terms that were worked out here have no authority of their own, so they fall with the terms that
    they came from. An official memo stays in force, flagged until staff name what it follows.
    """
    earlier = last.memo if last and last.memo else memo.settles
    if last and last.action == "conflict" and last.memo == memo.ref:
        return replace(last, start=step.start)
    if earlier is None or earlier == memo.ref:
        return step
    unfounded = _unfounded_settlement(step, memo, last)
    if (memo.generated and unfounded) or _outdated(memo, last):
        return Step(
            step.symbol, "conflict", step.start, step.memo, None, None, (earlier,), step.generation
        )
    if last is None or memo.settles == earlier:
        return step
    misfits = unfounded and _waits_for(last, step)
    if misfits or _reopens(last, step) or _left_behind(last, step):
        return replace(step, others=(earlier,))
    return step


def _prices_fractions(step: Step) -> bool:
    return bool(step.settlement and step.settlement.prices)


def _unfounded_settlement(step: Step, memo: Memo, last: Step | None) -> bool:
    """Whether it fixes cash in a way that the step before does not lead to."""
    fixes_cash = _prices_fractions(step) or fixes_estimate(memo)
    return fixes_cash and not settles_rightly(last, step, amount_entered(memo))


def _waits_for(last: Step, settlement: Step) -> bool:
    """Whether `last` has open the kind of cash that the settlement fixes."""
    if not (last.pending and last.terms):
        return False
    return bool(last.terms.fractions if _prices_fractions(settlement) else last.terms.estimates)


def settles_rightly(last: Step | None, step: Step, amount: Decimal | None = None) -> bool:
    """Whether a settlement follows from `last`. `amount` is a notice's, for the estimate."""
    if not (last and last.pending and last.terms and step.settlement and step.terms):
        return False
    # A memo may repeat a price that an earlier one fixed. Each amount counts once.
    waiting = {leg.ticker for leg in last.terms.fractions}
    lines = tuple(line for line in step.settlement.prices if line.ticker in waiting)
    if step.settlement.prices and not lines:
        return False
    if (amount is not None or not lines) and not last.terms.estimates:
        return False
    return follows_from(last.terms, replace(step.settlement, prices=lines), step.terms, amount)


def _outdated(memo: Memo, last: Step | None) -> bool:
    """Whether the deliverable that the memo was composed from is not the one before it."""
    if not (memo.composed_from and last and last.action in IN_FORCE and last.terms):
        return False
    held = deliverable_text(last.terms)
    return sorted(held.split(" + ")) != sorted(memo.composed_from.split(" + "))


def _reopens(last: Step, step: Step) -> bool:
    """Whether a fraction that has just been priced is pending again."""
    if not (last.settlement and last.terms and step.terms) or step.terms.factors:
        return False
    priced = {(line.ticker, line.fraction) for line in last.settlement.prices}
    again = any((leg.ticker, leg.quantity) in priced for leg in step.terms.fractions)
    # A new fraction of the same size leaves the cash of the old one in the deliverable.
    return again and (holdings(step.terms)[1] or ZERO) < (holdings(last.terms)[1] or ZERO)


def _left_behind(last: Step, step: Step) -> bool:
    """Whether it is a later stage of a memo whose earlier stage has been corrected."""
    if not (step.memo in last.replaces and last.terms and step.terms):
        return False
    return bool(unexplained(last.terms, step.terms, ()))


def unexplained(before: Series, after: Series, events: Sequence[Series]) -> set[str] | None:
    """The roots, or `CASH`, in which `after` is not `before` put through these events.

    `events` are the terms that standard contracts got. None where a figure is not known, or
    `before` is only an estimate.
    """
    held, stated = worth_of(less_dropped(before, after), as_adjusted=False), worth_of(after)
    changes = [worth_of(event) for event in events]
    if held is None or stated is None or None in changes:
        return None
    # A pending fraction may go through an event as shares do, or wait it out.
    misses = []
    for aside in ({}, waiting_in(before)) if before.fractions else ({},):
        worth = {key: count - aside.get(key, ZERO) for key, count in held.items()}
        cut = cut_off(after) | {CASH: ZERO}
        for event, change in zip(events, changes, strict=True):
            count = worth.pop(base_root(event.old_symbol), ZERO) / HUNDRED
            cut |= {key: cut.get(key, ZERO) + count * each for key, each in cut_off(event).items()}
            cut[CASH] += cash_slack(count * HUNDRED, (change or {})[CASH] / HUNDRED)
            for key, each in (change or {}).items():
                worth[key] = worth.get(key, ZERO) + count * each
        worth = {key: worth.get(key, ZERO) + aside.get(key, ZERO) for key in {*worth, *aside}}
        usual = SHARES_SLACK * max(ONE, after.contract_multiplier)
        slack = {key: usual + cut.get(key, ZERO) for key in {*worth, *stated}}
        misses.append(
            {k for k in slack if abs(worth.get(k, ZERO) - stated.get(k, ZERO)) > slack[k]}
        )
    return min(misses, key=len)


def cash_slack(count: Decimal, per_share: Decimal) -> Decimal:
    """How far cash may be out through rounding alone.

    A cent on each hundred shares, and the worth of what rounding takes from a fraction.
    """
    return count / HUNDRED * _CENT + abs(per_share) * _ROUNDED_SHARE


def waiting_in(series: Series) -> Worth:
    return {root_of(leg.ticker or ""): leg.quantity or ZERO for leg in series.fractions}


def cut_off(series: Series) -> Worth:
    """How much of a share each estimated count may leave out."""
    rough = (leg for leg in series.legs if leg.approximate and leg.kind == "security")
    return {root_of(leg.ticker or ""): _NEARLY_ONE for leg in rough}


def worth_of(series: Series, as_adjusted: bool = True) -> Worth | None:
    """What one contract holds, or None where a figure is not known.

    `as_adjusted` counts what the terms do to the contract: more of them, and lower strikes.
    """
    shares, cash = holdings(series)
    vague = any(
        leg.size is None
        or (leg.kind != "cash" and not leg.ticker)
        # Two estimates of one event agree, but what is built on one need not. A fraction that
        # does not end is only rounded.
        or (leg.approximate and leg.kind != "cash_in_lieu" and not as_adjusted)
        for leg in series.legs
    )
    if vague or cash is None:
        return None
    times = series.contract_multiplier if as_adjusted else ONE
    lowered = series.strike_reduction * (series.multiplier or HUNDRED) if as_adjusted else ZERO
    worth = {root_of(key): (count or ZERO) * times for key, count in shares.items()}
    return worth | {CASH: (cash + lowered) * times}

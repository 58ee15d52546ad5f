"""Whether terms follow from those before them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import accumulate

from adjustments.cash_in_lieu import follows_from, paired
from adjustments.describe import deliverable_text
from adjustments.estimates import amount_entered, fixes_estimate
from adjustments.events.rounding import Rounding, rounding_in, unrounded
from adjustments.history.building.inheritance import MULTIPLIER
from adjustments.history.cautions import has_code
from adjustments.history.statements import Statement
from adjustments.history.steps import IN_FORCE, Step
from adjustments.lapsing import less_dropped
from adjustments.money import HUNDRED, ONE, ZERO
from adjustments.pricing import holdings
from adjustments.symbols import base_root, root_of
from adjustments.terms import Leg, Memo, Series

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
    if (
        (memo.generated and unfounded)
        or _outdated(memo, last)
        or _on_another_multiplier(memo, step)
    ):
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
    lines = tuple(line for line, _ in paired(last.terms.fractions, step.settlement.prices))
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


def _on_another_multiplier(memo: Memo, step: Step) -> bool:
    """Whether it was worked out here with a multiplier that the terms before it do not have."""
    own = (each for each in step.cautions if each.memo == memo.ref and each.root == MULTIPLIER)
    return bool(memo.generated or memo.composed_from) and has_code(own, "conflict")


def _reopens(last: Step, step: Step) -> bool:
    """Whether a fraction that has just been priced is pending again."""
    if not (last.settlement and last.terms and step.terms) or step.terms.factors:
        return False
    priced = {(line.ticker, line.fraction) for line in last.settlement.prices}
    more = Counter(step.terms.fractions) - Counter(last.terms.fractions)
    again = any((leg.ticker, leg.quantity) in priced for leg in more)
    # A new fraction of the same size leaves the cash of the old one in the deliverable.
    return again and (holdings(step.terms)[1] or ZERO) < (holdings(last.terms)[1] or ZERO)


def _left_behind(last: Step, step: Step) -> bool:
    """Whether it is a later stage of a memo whose earlier stage has been corrected."""
    if not (step.memo in last.replaces and last.terms and step.terms):
        return False
    return bool(unexplained(last.terms, step.terms, ()))


def unexplained(
    before: Series, after: Series, events: Sequence[Statement], memo: Memo | None = None
) -> set[str] | None:
    """The roots, or `CASH`, in which `after` is not `before` put through these events.

    `events` are the terms that standard contracts got, and `memo` is the one that states `after`.
    Any of them may say that fractions are rounded. None where a figure is not known, or `before`
    is only an estimate.
    """
    told = [*filter(None, [memo]), *(each.memo for each in events)]
    rounding = next(filter(None, map(rounding_in, told)), None) if events else None
    exact = [unrounded(each.series, each.memo) if rounding else each.series for each in events]
    held, stated = worth_of(less_dropped(before, after), as_adjusted=False), worth_of(after)
    if held is None or stated is None or any(worth_of(each) is None for each in exact):
        return None
    paid_out = {root_of(leg.ticker or "") for each in exact for leg in each.legs}
    in_lieu = {root_of(leg.ticker or "") for leg in after.fractions if leg not in before.fractions}
    usual, cut = SHARES_SLACK * max(ONE, after.contract_multiplier), cut_off(after)

    def misses(aside: Worth) -> set[str]:
        worth, slack = _put_through(held, aside, exact)
        return {
            key
            for key in {*worth, *stated}
            if not _is_rounding(
                stated.get(key, ZERO) - worth.get(key, ZERO),
                usual + cut.get(key, ZERO) + slack.get(key, ZERO),
                rounding if key in paid_out - in_lieu else None,
            )
        }

    return min(map(misses, set_aside(before)), key=len)


def _put_through(held: Worth, aside: Worth, events: Sequence[Series]) -> tuple[Worth, Worth]:
    """What a contract holds after the events, and how far out each figure may be."""
    worth = {key: count - aside.get(key, ZERO) for key, count in held.items()}
    slack = {CASH: ZERO}
    for event in events:
        change = worth_of(event) or {}
        count = worth.pop(base_root(event.old_symbol), ZERO) / HUNDRED
        slack |= {key: slack.get(key, ZERO) + count * each for key, each in cut_off(event).items()}
        slack[CASH] += cash_slack(count * HUNDRED, change[CASH] / HUNDRED)
        for key, each in change.items():
            worth[key] = worth.get(key, ZERO) + count * each
    return {key: worth.get(key, ZERO) + aside.get(key, ZERO) for key in {*worth, *aside}}, slack


def _is_rounding(excess: Decimal, slack: Decimal, rounding: Rounding | None) -> bool:
    """Whether a figure that is so much too large is within its slack, or was rounded."""
    if abs(excess) <= slack:
        return True
    beyond = excess - max(ZERO, slack - SHARES_SLACK).copy_sign(excess)
    return bool(rounding and rounding.can_add(beyond))


def cash_slack(count: Decimal, per_share: Decimal) -> Decimal:
    """How far cash may be out through rounding alone.

    A cent on each hundred shares, and the worth of what rounding takes from a fraction.
    """
    return count / HUNDRED * _CENT + abs(per_share) * _ROUNDED_SHARE


def set_aside(series: Series) -> list[Worth]:
    """Each part of the terms that may wait out an event: no fraction, or the first so many.

    A memo may put a pending fraction through an event as shares, or leave it to its own price.
    """

    def add(aside: Worth, leg: Leg) -> Worth:
        root = root_of(leg.ticker or "")
        return aside | {root: aside.get(root, ZERO) + (leg.quantity or ZERO)}

    return [*accumulate(series.fractions, add, initial=Worth())]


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

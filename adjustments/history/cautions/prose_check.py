"""What a further adjustment's own prose says of its event.

This is the only check left where the security has no standard options, or their memo is missing.
Prose is read loosely: any figure in it may be the one that applies, and with none it raises no
doubt.
"""

import re
from decimal import Decimal

from adjustments.events.ratios import COUNT, FIGURE, number, prose_of, ratios_in, with_dividends
from adjustments.events.rounding import rounding_in
from adjustments.history.cautions.continuity import (
    CASH,
    SHARES_SLACK,
    cash_slack,
    cut_off,
    set_aside,
    worth_of,
)
from adjustments.history.matching.evidence import company, revises, securities
from adjustments.lapsing import less_dropped
from adjustments.money import ONE, ZERO
from adjustments.symbols import root_of
from adjustments.terms import Kind, Memo, Series

# 2 Acme Corp. (ACME) shares: a ratio, or the count in a deliverable.
_WHOLE = re.compile(rf"{COUNT} ")
_DOLLARS = re.compile(rf"\$ ?({FIGURE})")
_LAPSES = re.compile(
    r"(?:(?i:rights|warrants) \(([A-Z.]{2,8})\)|\b([A-Z.]{2,8}) (?i:rights|warrants))"
    r"[^.]{0,40}\b(?:expire|lapse)"
)
_ROUNDS = re.compile(r"\bround|\bfraction")
_SPLITS = {Kind.FURTHER_ADJUSTMENT, Kind.SPLIT, Kind.REVERSE_SPLIT}
_RENAMES = {Kind.NAME_CHANGE, Kind.SYMBOL_CHANGE, Kind.CUSIP_CHANGE}


def prose_explains_terms(memo: Memo, held: Series, terms: Series) -> bool:
    """Whether the memo gives figures for an event, and they lead from `held` to `terms`."""
    text = prose_of(memo)
    known = worth_of(held, as_adjusted=False) and worth_of(terms)
    has_figures = any(ratios_in(text)) or _DOLLARS.search(text)
    return bool(known and has_figures) and not prose_contradicts_terms(memo, held, terms)


def prose_contradicts_terms(memo: Memo, held: Series, terms: Series) -> bool:
    """Whether no event of one security in `held`, at the figures in the memo, gives `terms`."""
    before = worth_of(less_dropped(held, terms), as_adjusted=False)
    after = worth_of(terms)
    if before is None or after is None or before.keys() == {CASH}:
        return False
    text, rounding = prose_of(memo), rounding_in(memo)
    ratios, amounts = {*ratios_in(text)}, {*map(number, _DOLLARS.findall(text))}
    if {*memo.kinds} - {Kind.FURTHER_ADJUSTMENT} <= _RENAMES and _RENAMES & {*memo.kinds}:
        ratios.add(ONE)
    # A memo with any other reason to restate the terms may only recall an earlier event.
    adjusts = {*memo.kinds} <= _SPLITS and len(terms.roots) == 1 and not revises(memo)
    never_held = lapsed_in(memo) - securities(held) - securities(terms)
    if _swaps_unnamed(memo, held, terms) or (never_held and adjusts):
        return True
    if before == after:
        # One share is still one after a reverse split that rounds up.
        rounded_back = rounding and any(
            rounding.can_add(count - count * each)
            for each in ratios - {ONE}
            for key, count in before.items()
            if key != CASH
        )
        return adjusts and "split" in text and bool(ratios - {ONE}) and not rounded_back
    if ratios:
        ratios = {*with_dividends([*ratios]), ONE, *map(number, _WHOLE.findall(text))}
    rounds = rounding or _ROUNDS.search(text)
    slack = (ONE if rounds else SHARES_SLACK) * max(ONE, terms.contract_multiplier)
    cut = cut_off(terms)

    def fits(key: str, gained: Decimal, count: Decimal) -> bool:
        if key == CASH:
            figures, within = amounts, SHARES_SLACK + cash_slack(count, gained / (count or ONE))
            unstated = not (amounts or ratios)
        else:
            figures, within, unstated = ratios, slack + cut.get(key, ZERO), not ratios
        if unstated:
            return gained > -within
        return any(abs(gained - count * each) < within for each in (ZERO, *figures))

    def leads(root: str, count: Decimal) -> bool:
        kept = before | {root: before[root] - count}
        gains = {key: after.get(key, ZERO) - kept.get(key, ZERO) for key in {*before, *after}}
        return all(fits(key, gained, count) for key, gained in gains.items())

    return not any(
        leads(root, before[root] - aside.get(root, ZERO))
        for root in before.keys() - {CASH}
        for aside in set_aside(held)
    )


def _swaps_unnamed(memo: Memo, held: Series, terms: Series) -> bool:
    """Whether one security takes the place of another that the memo never speaks of."""
    text = f"{memo.subject} {memo.background}".replace(".", "").lower()
    words, new = {*re.findall(r"\w+", text)}, securities(terms) - securities(held)
    return any(root.lower() in words for root in new) and any(
        leg.name and root not in securities(terms) and not words & {root.lower(), company(leg.name)}
        for leg in less_dropped(held, terms).legs
        if (root := root_of(leg.ticker or ""))
    )


def lapsed_in(memo: Memo) -> set[str]:
    """The rights and warrants, by root, that the memo says expire."""
    found = _LAPSES.findall(" ".join(memo.background.split()))
    return {root_of(wrapped or bare) for wrapped, bare in found}

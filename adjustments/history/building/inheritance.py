"""Inheritance: what a memo leaves unchanged or unsaid comes from the terms of the day before."""

from dataclasses import replace

from adjustments.calendar import long_date
from adjustments.cash_in_lieu import unchanged
from adjustments.history.cautions import Caution
from adjustments.history.generation import lists_more
from adjustments.history.statements import Statement
from adjustments.history.steps import Step
from adjustments.lapsing import with_lapse_days
from adjustments.money import HUNDRED, plain, trimmed
from adjustments.settlement.rules import with_routes
from adjustments.symbols import is_adjusted
from adjustments.terms import Leg, Series

MULTIPLIER = "multiplier"


def inherited(statement: Statement, before: Step | None) -> tuple[Series, tuple[Caution, ...]]:
    """The whole terms, and what had to be assumed. `before` is the step of the same contracts."""
    terms, held = statement.series, before.terms if before else None
    if statement.memo.is_opening:
        return terms, (_from_the_report(statement),)
    if held:
        terms = _carried(statement, held)
    if not is_adjusted(terms.old_symbol):
        return terms, ()
    was = (held and held.multiplier) or HUNDRED
    # Exercising costs what it did, whatever is done to strikes.
    multiplier = trimmed(was * terms.strike_divisor / terms.contract_multiplier)
    ref, root = statement.memo.ref, terms.old_symbol
    doubts = [each for each in before.cautions if each.since <= statement.start] if before else []
    unsure = any(each.code == "not_followed_up" or each.root == MULTIPLIER for each in doubts)
    known = held and held.multiplier and not unsure
    if terms.multiplier is None:
        message = (
            f"Memo {ref} leaves the multiplier of {root} as it was, and no memo here says for "
            f"certain what that was. It is assumed to be {plain(multiplier)}."
        )
        assumed = Caution("assumed", message, statement.start, memo=ref, root=MULTIPLIER)
        return replace(terms, multiplier=multiplier), () if known else (assumed,)
    corrects = held and held.effective_date == terms.effective_date
    if known and not corrects and abs(terms.multiplier - multiplier) >= 1:
        message = (
            f"Memo {ref} gives {root} a multiplier of {plain(terms.multiplier)}, but the terms "
            f"before it lead to {plain(multiplier)}."
        )
        return terms, (Caution("conflict", message, statement.start, memo=ref, root=MULTIPLIER),)
    return terms, ()


def _from_the_report(opening: Statement) -> Caution:
    """What members are told of opening terms."""
    message = (
        f"These figures come from OCC's report of {long_date(opening.start)}, and not from a memo. "
        "The report gives no multiplier, so it is assumed to be 100."
    )
    match opening.series.legs:
        case [Leg("security", quantity=shares)] if shares and shares > HUNDRED:
            message += f" After a split or a stock dividend it would be {plain(shares)}."
    if opening.series.waits:
        message += " Nor does it say since when cash has been held back."
    return Caution("assumed", message, opening.start, memo=opening.memo.ref, root=MULTIPLIER)


def _carried(statement: Statement, held: Series) -> Series:
    terms = with_routes(with_lapse_days(statement.series, held), held)
    in_words = not statement.memo.series
    if in_words and (is_adjusted(terms.symbol or "") or _plain(held, terms)):
        terms = replace(terms, legs=held.legs, allocations=held.allocations)
    same_day = held.effective_date == terms.effective_date and held.old_symbol != terms.old_symbol
    if terms.factors == held.factors and terms.factors and (statement.completes or same_day):
        # It restates what the adjustment did to strikes, which is not done again.
        restated = unchanged(terms, statement.start)
        terms = replace(restated, old_symbol=terms.old_symbol, accelerated_to=terms.accelerated_to)
    if terms.only_cash and terms.accelerated_to is None and held.only_cash:
        expiry = held.accelerated_to
        terms = replace(
            terms, accelerated_to=expiry if expiry and expiry >= statement.start else None
        )
    return terms


def _plain(held: Series, joined: Series) -> bool:
    """Whether `held` is what the standard root that it joins delivers."""
    return lists_more(joined.symbol or "", held) and held.legs[0].quantity == HUNDRED

"""What a step changes, and what that was before."""

from adjustments.calendar import DAY
from adjustments.describe import contract_changes, deliverable_text
from adjustments.history.cautions import has_code, holding
from adjustments.history.steps import IN_FORCE, Step, Timeline, gaps_in
from adjustments.money import HUNDRED
from adjustments.pricing import holdings
from adjustments.symbols import base_root, is_adjusted, root_of
from adjustments.terms import Series


def change_text(step: Step, before: Step | None, timeline: Timeline) -> str:
    """A step in words: `Contracts become CVX1, and deliver 11 CVX in place of 100 shares.`"""
    terms = step.terms
    if terms is None:
        return f"{step.summary} No terms can be given."
    if step.action == "accelerate":
        return step.summary
    now, was = deliverable_text(terms), _delivered_before(step, terms, before, timeline)
    deliver = f"deliver {now}" + (f" in place of {was}" if was else "")
    deliver = f"still deliver {now}" if was == now else deliver
    if step.action == "move":
        text = f"Contracts become {terms.symbol}, and {deliver}"
    elif step.action == "arrive":
        text = f"Contracts come from {terms.old_symbol}, and {deliver}"
    elif step.action == "rename":
        text = f"A ticker changes; contracts {deliver}"
    elif fixes_cash(step, before):
        priced = step.settlement and step.settlement.prices
        text = f"{'Cash in lieu' if priced else 'The cash'} is fixed; contracts {deliver}"
    else:
        text = f"Contracts {deliver}"
    # A symbol that changes after the terms did changes no strike or quantity again.
    changes = contract_changes(terms) if terms.effective_date == step.start else []
    return "; ".join([text, *changes]) + "."


def fixes_cash(step: Step, before: Step | None) -> bool:
    """Whether it is a settlement, or only gives the amount of cash that was an estimate."""
    if step.settlement:
        return True
    old, new = _terms_before(step, before), step.terms
    if old is None or new is None:
        return False
    made_firm = bool(old.estimates) and not new.estimates
    same_shares = holdings(old)[0] == holdings(new)[0]
    return made_firm and same_shares and not new.factors


def _terms_before(step: Step, before: Step | None) -> Series | None:
    """The terms that the same contracts had until this step, if the one before gives them."""
    if before is None or not step.continues(before):
        return None
    both_ended = before.action == step.action == "end"
    return before.terms if before.action in IN_FORCE or both_ended else None


def _delivered_before(step: Step, terms: Series, before: Step | None, timeline: Timeline) -> str:
    """The deliverable of the day before in words, if this timeline shows it."""
    if step.action == "arrive" or not step.start:
        return ""
    if earlier := _terms_before(step, before):
        return deliverable_text(earlier)
    eve = step.start - DAY
    doubted = has_code(holding(gaps_in(timeline), eve, eve), "missing_memo")
    disputed = before and before.action == "conflict"
    if is_adjusted(step.symbol) or step.settlement or doubted or disputed:
        return ""
    return deliverable_text(terms) if _is_standard(terms, step.symbol) else "100 shares"


def _is_standard(terms: Series, root: str) -> bool:
    legs = [(leg.kind, root_of(leg.ticker or ""), leg.quantity) for leg in terms.legs]
    return legs == [("security", base_root(root), HUNDRED)]

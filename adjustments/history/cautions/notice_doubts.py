"""Figures that staff entered, and that the memos around them do not bear out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from adjustments.describe import leg_text, listed
from adjustments.history.building.late_prices import Entered
from adjustments.history.cautions import Caution
from adjustments.history.steps import Step
from adjustments.money import dollars
from adjustments.terms import Memo, Series


def not_borne_out(memo: Memo, entered: Sequence[Entered]) -> Caution:
    """The caution on an official memo's terms that do not follow from what staff entered."""
    fixed = listed(
        f"notice {each.notice} fixed {leg_text(each.leg)} at {dollars(each.amount)}"
        for each in entered
    )
    message = (
        f"These terms are as memo {memo.ref} states them, but {fixed}, and they do not follow from "
        "that. The figure may be wrong, or the memo may have treated that cash another way."
    )
    return Caution("conflict", message, memo=memo.ref)


def priced_twice(memo: Memo, held: Series, entered: Sequence[Entered]) -> Iterator[Caution]:
    """A caution for each fraction that the memo prices otherwise than a notice that stands."""
    waiting = {(leg.ticker, leg.quantity) for leg in held.fractions}
    fixed = {(each.leg.ticker, each.leg.quantity): each for each in entered if each.line}
    for line in memo.cash_in_lieu.prices if memo.cash_in_lieu else ():
        key = (line.ticker, line.fraction)
        earlier = None if key in waiting else fixed.get(key)
        if earlier and line.amount not in (None, earlier.amount):
            message = (
                f"Memo {memo.ref} fixes {leg_text(earlier.leg)} at another amount than notice "
                f"{earlier.notice}, which gave {dollars(earlier.amount)}."
            )
            yield Caution("conflict", message, memo=memo.ref)


def with_cause(step: Step, memo: Memo, last: Step) -> Step:
    """A notice's conflict, saying why where a later memo did away with its fraction."""
    lines = memo.cash_in_lieu.prices if memo.cash_in_lieu else ()
    waiting = {leg.ticker for leg in last.terms.fractions} if last.terms else set()
    gone = [line.ticker for line in lines if line.ticker not in waiting]
    if not (gone and step.action == "conflict" and memo.generated and memo.settles != last.memo):
        return step
    message = (
        f"Notice {memo.ref} prices a fraction of {listed(gone)} that memo {last.memo} no longer "
        "lists. If the price was fixed before that memo took effect, the notice has the wrong date."
    )
    return replace(step, cautions=(Caution("conflict", message),))

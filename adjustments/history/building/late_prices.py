"""Cash that is fixed, corrected or taken back after the memos that follow it were written.

Such a memo states its own event rightly, and the cash that it carried over as that stood at the
time. Its terms are brought up to date, so the order of entry cannot change the cash.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from adjustments.cash_in_lieu import paired, settled, with_formula
from adjustments.describe import cash_described, deliverable_text, leg_text
from adjustments.estimates import amount_entered, firm_cash
from adjustments.history.statements import Statement, contents
from adjustments.history.steps import Step
from adjustments.money import ONE, ZERO
from adjustments.pricing import holdings, shares_in
from adjustments.terms import FractionPrice, Kind, Leg, Memo, Series


class Entered(NamedTuple):
    """What a `notice` fixed an open `leg` at. A fraction has its `line`."""

    notice: str
    leg: Leg
    amount: Decimal
    line: FractionPrice | None = None


def entered_by(notice: Memo, step: Step, held: Series) -> Iterator[Entered]:
    """What a notice's step fixes of the terms that were `held`."""
    for line, legs in paired(held.fractions, step.settlement.prices if step.settlement else ()):
        yield Entered(notice.ref, legs[0], line.amount or ZERO, line)
    if (amount := amount_entered(notice)) is not None and len(held.estimates) == 1:
        yield Entered(notice.ref, held.estimates[0], amount)


def up_to_date(
    step: Step, statement: Statement, last: Step, entered: Sequence[Entered]
) -> tuple[Step, Memo, list[Entered]]:
    """The step with the cash that now goes before it, and its memo as it would be written now.

    Also gives those of the `entered` figures that an official memo did not know of.
    """
    memo, held = statement.memo, last.terms
    assert held
    priced_before = bool(entered or last.settlement)
    if memo.generated:
        return _notice_again(_under_new_tickers(step, held), memo, last, priced_before), memo, []
    if statement.official:
        step, unknown_to_it = _with_entered(step, memo, held, entered)
        return step, memo, unknown_to_it
    if memo.composed_from not in (None, base := deliverable_text(held)):
        again = _composed_again(step, memo, held, priced_before)
        return (again, replace(memo, composed_from=base), []) if again else (step, memo, [])
    return step, memo, []


def _under_new_tickers(step: Step, held: Series) -> Step:
    """A notice's step, where nothing but a ticker changed between its writing and its day."""
    if not (step.terms and step.settlement and step.start):
        return step
    names = _renames(step.terms, held)
    lines = (replace(x, ticker=names.get(x.ticker) or x.ticker) for x in step.settlement.prices)
    cash = replace(step.settlement, prices=tuple(lines))
    legs = tuple(_renamed(leg, names) for leg in step.terms.legs)
    terms = settled(held, cash, step.start)
    only_renamed = names and _texts(legs) == _texts(terms.legs)
    return _with_terms(replace(step, settlement=cash), terms) if only_renamed else step


def _notice_again(step: Step, notice: Memo, last: Step, priced_before: bool) -> Step:
    """A notice's step, worked out from the `last` terms where more has happened than it knew of.

    One that rests on terms which were simply corrected is left as it is, and falls with them.
    """
    held, stated, cash = last.terms, step.terms, step.settlement
    if not (held and stated and cash and step.start and last.pending):
        return step
    amount = amount_entered(notice)
    pending = [line for line, legs in paired(held.fractions, cash.prices) if _is_of(line, legs)]
    if len(pending) < len(cash.prices) or (amount is not None and len(held.estimates) != 1):
        return step
    terms = settled(held, cash, step.start, amount)
    overtaken = priced_before or notice.settles not in (last.memo, *last.replaces)
    other_waits = _texts(_waiting(terms)) != _texts(_waiting(stated))
    same_shares = _texts(shares_in(terms)) == _texts(shares_in(stated))
    if contents(terms) == contents(stated) or not (overtaken or (other_waits and same_shares)):
        return step
    return _with_terms(step, terms)


def _composed_again(step: Step, memo: Memo, held: Series, priced_before: bool) -> Step | None:
    """A composed memo's step, with the cash that is `held` in place of what it was composed from.

    None where more than a price has changed, or the memo did not leave the open legs alone.
    """
    terms, base = step.terms, (memo.composed_from or "").split(" + ")
    if terms is None or terms.contract_multiplier != ONE:
        return None
    cash = [cash_described(each) for each in base]
    rest = [text for text, amount in zip(base, cash, strict=True) if amount is None]
    reopened = [leg for leg in held.legs if not (_is_firm_cash(leg) or _take(rest, leg))]
    if any(leg.kind == "security" for leg in reopened) or not (priced_before or rest or reopened):
        return None
    renames = _renames(held, terms)
    old_names = {new: old for old, new in renames.items()}
    priced = [
        at
        for at, leg in enumerate(terms.legs)
        if leg in _waiting(terms) and _take(rest, _renamed(leg, old_names))
    ]
    if rest:
        return None
    legs = [leg for at, leg in enumerate(terms.legs) if at not in priced]
    more = firm_cash(held) - sum(filter(None, cash), ZERO)
    if Kind.SYMBOL_CHANGE in memo.kinds:
        reopened = [_renamed(leg, renames) for leg in reopened]
    return _with_terms(step, _with_cash(terms, [*reopened, *legs], more))


def _with_entered(
    step: Step, memo: Memo, held: Series, entered: Sequence[Entered]
) -> tuple[Step, list[Entered]]:
    """An official memo's step, with cash for what it lists as open and staff have fixed.

    Also gives those of the `entered` figures, since OCC's next memo may not know of them either.
    """
    if not (entered and (terms := step.terms)) or terms.contract_multiplier != ONE:
        return step, []
    renames = _renames(held, terms)
    still_open = (
        settled(held, step.settlement, step.start) if step.settlement and step.start else held
    )
    own = _texts(_waiting(still_open))
    old_names = {new: old for old, new in renames.items()}
    unused, used, legs = [*entered], [], []
    for leg in terms.legs:
        text = leg_text(_renamed(leg, old_names))
        fixed = next((each for each in unused if leg_text(each.leg) == text), None)
        if text in own:
            own.remove(text)
        elif fixed and (step.settlement or not _may_be_new(leg, held, terms)):
            unused.remove(fixed)
            used.append(fixed._replace(leg=leg))
            continue
        legs.append(leg)
    terms = _with_cash(terms, legs, sum((each.amount for each in used), ZERO))
    # An update that does nothing but say that the cash is still open contradicts the notice.
    contradicts = memo.revision and not step.settlement and contents(terms) == contents(held)
    return (step, []) if contradicts or not used else (_with_terms(step, terms), used)


def _may_be_new(leg: Leg, held: Series, terms: Series) -> bool:
    """Whether an open leg is the memo's own, and only happens to be like one that was fixed."""
    if (more_cash := firm_cash(terms) - firm_cash(held)) <= 0:
        return more_cash == 0
    before, after = (
        [each.quantity for each in shares_in(one) if each.ticker == leg.ticker]
        for one in (held, terms)
    )
    return leg.size is None or bool(after and after != before and not _renames(held, terms))


def _renames(held: Series, terms: Series) -> dict[str | None, str | None]:
    """Old tickers to new, where the securities differ in nothing else."""
    old, new = shares_in(held), shares_in(terms)
    if [leg.quantity for leg in old] != [leg.quantity for leg in new]:
        return {}
    gone = holdings(held)[0].keys() - {leg.ticker for leg in new}
    return {a.ticker: b.ticker for a, b in zip(old, new, strict=True) if a.ticker in gone}


def _renamed(leg: Leg, names: dict[str | None, str | None]) -> Leg:
    return replace(leg, ticker=names.get(leg.ticker, leg.ticker)) if leg.ticker else leg


def _with_cash(terms: Series, legs: list[Leg], more: Decimal) -> Series:
    """The terms with these legs, and so much `more` firm cash."""
    rest = [leg for leg in legs if not _is_firm_cash(leg)]
    total = firm_cash(terms) + more
    rest += [Leg("cash", amount=total)] if total else []
    rest.sort(key=lambda leg: (leg.kind != "security", leg.kind == "cash", leg.is_open))
    return replace(terms, legs=tuple(rest), formula="", example="")


def _with_terms(step: Step, terms: Series) -> Step:
    why = "Its cash is brought up to date with figures that it did not know of."
    return replace(step, terms=with_formula(terms), why=f"{step.why} {why}".strip())


def _is_of(line: FractionPrice, legs: Sequence[Leg]) -> bool:
    return [line.fraction] == [leg.quantity for leg in legs]


def _is_firm_cash(leg: Leg) -> bool:
    return leg.kind == "cash" and not leg.is_open


def _waiting(terms: Series) -> tuple[Leg, ...]:
    return (*terms.fractions, *terms.estimates)


def _texts(legs: Iterable[Leg]) -> list[str]:
    return sorted(map(leg_text, legs))


def _take(texts: list[str], leg: Leg) -> bool:
    """Takes the leg's text out of the list, and says whether it was there."""
    if found := leg_text(leg) in texts:
        texts.remove(leg_text(leg))
    return found

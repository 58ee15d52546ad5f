"""The contract calculator on a symbol's page."""

import datetime as dt
from dataclasses import dataclass, field
from decimal import Decimal

from django import forms
from django.http import QueryDict

from adjustments.calculator import Calculation, calculate
from adjustments.contracts import ALLOCATION_CAVEAT
from adjustments.history.steps import TimelineOf
from adjustments.money import plain, trimmed
from adjustments.osi import MAX_STRIKE, Contract, parse_contract
from adjustments.settlement.exercises import MAX_QUANTITY, Exercise, Side, settle
from memos.inputs import FigureInput
from memos.pages.payoff import Payoff, payoff

_DATES = ("as_of", "known_at", "date")


class ContractForm(forms.Form):
    right = forms.ChoiceField(choices=[("call", "Call"), ("put", "Put")])
    strike = FigureInput()
    expiration = forms.DateField(required=False)
    premium = FigureInput(required=False)
    side = forms.ChoiceField(required=False, choices=[("exercised", ""), ("assigned", "")])
    quantity = forms.IntegerField(required=False, min_value=1, max_value=MAX_QUANTITY)

    def clean_strike(self) -> Decimal:
        strike: Decimal = self.cleaned_data["strike"]
        if not 0 < strike < MAX_STRIKE or strike * 1000 % 1:
            raise forms.ValidationError(
                f"A strike is above 0 and below {MAX_STRIKE:,}, with up to three decimals."
            )
        return strike


@dataclass
class Worked:
    """What the calculator on a symbol's page shows.

    `typed` refills the form. `dated` is whether the contract's expiry was given. There is an
    `exercise` where a quantity, an assignment or a date was.
    """

    typed: dict[str, str]
    errors: dict[str, str] = field(default_factory=dict)
    securities: list[str] = field(default_factory=list)
    done: Calculation | None = None
    dated: bool = False
    premium: Decimal | None = None
    payoff: Payoff | None = None
    exercise: Exercise | None = None
    caveat: str = ALLOCATION_CAVEAT
    prices: dict[str, Decimal] = field(default_factory=dict)

    def for_another_date(self) -> dict[str, str]:
        """What was typed, but for the dates that another form gives. An exercise stays one."""
        kept = {name: text for name, text in self.typed.items() if text and name not in _DATES}
        return {"quantity": "1", **kept} if self.exercise else kept


def calculator(query: QueryDict, timeline_of: TimelineOf, symbol: str, as_of: dt.date) -> Worked:
    """From the form's own fields, or from `contract`, as the search box sends it."""
    worked = Worked({name: str(query[name]) for name in query})
    if "contract" in query:
        named = parse_contract(worked.typed["contract"])
        if named is None or named.root != symbol:
            worked.errors["contract"] = (
                f'"{query["contract"]}" is not a contract symbol of {symbol}.'
            )
            return worked
        strike, expiration = plain(trimmed(named.strike, 2)), str(named.expiration)
        worked.typed |= {"right": named.right, "strike": strike, "expiration": expiration}
    form = ContractForm(worked.typed)
    form.is_valid()
    worked.errors = {name: " ".join(map(str, each)) for name, each in form.errors.items()}
    given = form.cleaned_data
    contract = Contract(
        symbol,
        given.get("expiration") or as_of,
        given.get("right", "call"),
        given.get("strike", Decimal(1)),
    )
    worked.dated = bool(given.get("expiration"))
    # Which prices to ask for depends on the terms, and those on the contract's expiry.
    unpriced = calculate(timeline_of, contract, as_of, {}, worked.dated).valuation
    worked.securities = unpriced.securities if unpriced else []
    prices = {}
    for name in worked.securities:
        try:
            prices[name] = FigureInput(required=False).clean(query.get(f"price:{name}"))
        except forms.ValidationError as problem:
            worked.errors[f"price:{name}"] = " ".join(problem.messages)
    if not worked.errors:
        worked.prices = {name: price for name, price in prices.items() if price is not None}
        worked.done = calculate(timeline_of, contract, as_of, worked.prices, worked.dated)
        worked.premium = given["premium"]
        worked.payoff = payoff(worked.done.valuation) if worked.done.valuation else None
        side: Side = given["side"] or "exercised"
        if given["quantity"] or side == "assigned" or query.get("date"):
            worked.exercise = settle(timeline_of, contract, side, given["quantity"] or 1, as_of)
    return worked

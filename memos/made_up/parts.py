"""Companies that do not exist, and memos about them."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from stdnum import cusip

from adjustments.events.adjust import standard
from adjustments.events.compose import Plan, compose
from adjustments.events.facts import read_facts
from adjustments.terms import Kind, Memo, Series
from memos.rendering import render


@dataclass(frozen=True)
class Company:
    ticker: str
    name: str

    @property
    def cusip(self) -> str:
        # Issuer numbers from 99 up are set aside for private use.
        body = f"99{self.ticker:0<5}1"
        return f"{body}{cusip.calc_check_digit(body)}"

    @property
    def contract(self) -> Series:
        return standard(self.ticker, self.ticker, self.name, self.cusip)

    def __str__(self) -> str:
        return f"{self.name} ({self.ticker}) CUSIP {self.cusip}"


def made_up_memo(
    number: int,
    company: Company,
    kind: Kind,
    facts: str,
    date: dt.date,
    effective: dt.date | None,
    *,
    before: Sequence[Series] = (),
    symbol: str | None = None,
) -> Memo:
    strikes = [Decimal(strike) for strike in range(20, 80, 5)]
    plan = Plan(date, effective, company.name, symbol, strikes=strikes)
    event = read_facts(kind, company.ticker, facts)
    return replace(compose(event, before or [company.contract], plan, bool), number=number)


def as_text(memo: Memo) -> str:
    """The memo in a layout like the published ones, for uploading."""
    return render("made_up/memo.txt", memo=memo)

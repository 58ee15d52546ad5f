"""The texts of made-up memos, many to a root. Import it once Django is set up."""

import datetime as dt
from collections.abc import Callable, Iterator
from itertools import count

from adjustments.terms import Kind
from memos.made_up.parts import Company, as_text, made_up_memo

FIRST_DAY, HOLDERS = dt.date(2020, 1, 6), 30
# So that 300 memos fall within the life of each contract that delivers the acquirer's shares.
APART = dt.timedelta(days=4)
_numbers = count(100_001)


def new_company() -> Company:
    number = next(_numbers)
    letters = "".join(chr(65 + number // 26**place % 26) for place in range(4))
    return Company(letters, f"{letters.title()}mere Company")


def _text(company: Company, kind: Kind, facts: str, turn: int, symbol: str | None = None) -> str:
    issued = FIRST_DAY + turn * APART
    effective = issued + APART / 2
    return as_text(
        made_up_memo(next(_numbers), company, kind, facts, issued, effective, symbol=symbol)
    )


def dividend(company: Company, turn: int) -> str:
    return _text(company, Kind.SPECIAL_DIVIDEND, f"$0.{20 + turn % 70}", turn)


def flex_list(company: Company, turn: int) -> str:
    issued, old, new = FIRST_DAY + turn * APART, f"4{company.ticker}", company.ticker
    expiry = f"{issued + dt.timedelta(days=30):%m/%d/%Y}"
    rows = (f"{company.name} {old} {new} C {expiry} {strike}" for strike in range(100, 150, 10))
    return "\n".join(
        [
            f"#{next(_numbers)}\nDate: {issued:%B %d, %Y}",
            f"Subject: {company.name} - Flex Position Consolidations\nOption Symbol: {old}",
            f"Effective Date: {issued + APART / 2:%m/%d/%Y}\nThe series below move to {new}.",
            "Name Old Symbol New Symbol Series",
            *rows,
        ]
    )


def takeovers(buyer: Company) -> Iterator[str]:
    for target in (new_company() for _ in range(HOLDERS)):
        yield _text(target, Kind.MERGER, f"0.5 {buyer}", 0, f"{target.ticker}1")


# For each kind of root: the memos that come before its own, and its own nth.
SHAPES: dict[str, tuple[Callable[[Company], Iterator[str]], Callable[[Company, int], str]]] = {
    "A fund": (lambda _: iter(()), dividend),
    f"An acquirer in {HOLDERS} deliverables": (takeovers, dividend),
    "A FLEX root": (lambda _: iter(()), flex_list),
}

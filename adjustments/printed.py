"""Arithmetic and formulas as memos print them."""

import re
from dataclasses import dataclass
from decimal import Decimal
from operator import add, mul, sub, truediv

from parsy import (
    ParseError,
    Parser,
    forward_declaration,
    match_item,
    regex,
    seq,
    success,
    test_item,
)

from adjustments.money import ONE, ZERO, places_of, rounded

MAX_LENGTH = 600
_NUMBER = r"\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+(?:\.\d+)?|\.\d+"
_TOKEN = re.compile(rf"{_NUMBER}|[a-z]\w*(?:-[a-z]+)*|[-+*/()×]", re.IGNORECASE)
_OPERATORS = {"x": "*", "×": "*", "times": "*", "plus": "+", "less": "-", "minus": "-"}
# Words describe a figure, and so does any figure among those that follow it. `w` is any word.
_DESCRIBING = re.compile(r"(?<=[\d)] )(?:w (?:w |[\d.,]+ )*|\( (?:w )+\) )+|w ")


class Unreadable(ValueError):
    """The text is not arithmetic that we can follow."""


def figure(text: str) -> Decimal:
    return Decimal(text.replace(",", "").replace("$", ""))


def figures_in(text: str) -> list[Decimal]:
    return [figure(found) for found in re.findall(_NUMBER, text)]


def agrees(printed: Decimal, exact: Decimal, at_least: int = 2) -> bool:
    """Whether `printed` is `exact` rounded to the decimals shown, and to `at_least` that many."""
    return printed == rounded(exact, max(at_least, places_of(printed)))


def _arithmetic() -> Parser:
    """Over figures, signs and brackets, with the words taken out."""
    number = test_item(lambda token: token[-1].isdigit(), "a figure").map(figure)
    total = forward_declaration()
    group = match_item("(") >> total << match_item(")")
    factor = number | group
    scaling = seq(test_item("*/".__contains__, "x or /"), factor) | seq(success("("), group)
    product = seq(factor, scaling.many()).combine(_folded)
    adding = seq(test_item("+-".__contains__, "+ or -"), product)
    total.become(seq(product, adding.many()).combine(_folded))
    return total


def _folded(value: Decimal, rest: list[tuple[str, Decimal]]) -> Decimal:
    for sign, other in rest:
        # `0.11 (73.40)` multiplies, but `$18.60 (0.62 x $30.00)` only shows how it came about.
        if not (sign == "(" and value != ONE and agrees(value, other)):
            value = {"+": add, "-": sub, "/": truediv}.get(sign, mul)(value, other)
    return value


_ARITHMETIC = _arithmetic()


def evaluate(text: str) -> Decimal:
    """The value of `($4.24 + $7.09 special dividend) x 100`."""
    if len(text) > MAX_LENGTH or text.count("(") > 10:
        raise Unreadable(text)
    tokens = [_OPERATORS.get(token.lower(), token) for token in _TOKEN.findall(text)]
    bare = _DESCRIBING.sub("", "".join("w " if t[0].isalpha() else f"{t} " for t in tokens))
    try:
        value: Decimal = _ARITHMETIC.parse(bare.split())
    except (ParseError, ArithmeticError) as problem:
        raise Unreadable(text) from problem
    if abs(value) >= 10**18:
        raise Unreadable(text)
    return value


@dataclass(frozen=True, slots=True)
class Formula:
    coefficients: dict[str, Decimal]
    constant: Decimal


def _formula() -> Parser:
    """A sum of terms, each a coefficient and a ticker. The constant's ticker is empty."""
    number = regex(rf"\s*\$?\s*({_NUMBER})", group=1).map(figure)
    times = regex(r"\s*(?:[xX](?=\s+\w|\s*\()|[×*])").optional()
    wrapped = regex(r"\s*\(\s*([^()+]+?)\s*\)", group=1)
    ticker = wrapped | regex(r"\s*([A-Za-z][\w./-]*(?: [A-Za-z.]+)?)", group=1)
    plain = seq(number << times, ticker.optional("")) | seq(success(ONE), ticker)
    term = (regex(r"\s*\(") >> plain << regex(r"\s*\)")) | plain
    return term.sep_by(regex(r"\s*\+"), min=1)


_FORMULA = _formula()


def parse_formula(text: str) -> Formula:
    """Read `LVNTA + 0.10 (CHUBA) + 11.33`. Anything up to an equals sign is dropped."""
    if len(text) > MAX_LENGTH:
        raise Unreadable(text)
    try:
        terms = _FORMULA.parse(text.rpartition("=")[2].strip())
    except ParseError as problem:
        raise Unreadable(text) from problem
    sums: dict[str, Decimal] = {}
    for value, ticker in terms:
        sums[ticker.upper()] = sums.get(ticker.upper(), ZERO) + value
    constant = sums.pop("", ZERO)
    return Formula(sums, constant)


def squashed(ticker: str) -> str:
    """`BRK.B`, `BRK B` and `BRKB` are one ticker."""
    return re.sub(r"[^A-Z0-9]", "", ticker.upper())

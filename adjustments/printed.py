"""Arithmetic and formulas as memos print them."""

import re
from dataclasses import dataclass
from decimal import Decimal

from adjustments.money import ONE, ZERO, places_of, rounded

MAX_LENGTH = 600
_NUMBER = r"\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+(?:\.\d+)?|\.\d+"
_TOKEN = re.compile(rf"{_NUMBER}|[a-z]+(?:-[a-z]+)*|[-+*/()×]", re.IGNORECASE)
_OPERATORS = {"x": "*", "×": "*", "times": "*", "plus": "+", "less": "-", "minus": "-"}
_TERM = re.compile(
    rf"\$?\s*(?:(?P<figure>{_NUMBER})\s*(?:[xX](?=[\s(])|[×*])?\s*)?"
    r"(?:\(\s*(?P<wrapped>[^()]+?)\s*\)|(?P<bare>[A-Za-z][\w./-]*(?: [A-Za-z.]+)?))?"
)


class Unreadable(ValueError):
    """The text is not arithmetic that we can follow."""


def figure(text: str) -> Decimal:
    return Decimal(text.replace(",", "").replace("$", ""))


def figures_in(text: str) -> list[Decimal]:
    return [figure(found) for found in re.findall(_NUMBER, text)]


def agrees(printed: Decimal, exact: Decimal, at_least: int = 2) -> bool:
    """Whether `printed` is `exact` rounded to the decimals shown, and to `at_least` that many."""
    return printed == rounded(exact, max(at_least, places_of(printed)))


def evaluate(text: str) -> Decimal:
    """The value of `($4.24 + $7.09 special dividend) x 100`. Other words are passed over."""
    if len(text) > MAX_LENGTH or text.count("(") > 20:
        raise Unreadable(text)
    words = (_OPERATORS.get(token.lower(), token) for token in _TOKEN.findall(text))
    tokens = [token for token in words if not token[0].isalpha()]
    tokens = re.sub(r"\( \)", "", " ".join(tokens)).split()[::-1]
    try:
        value = _sum(tokens)
    except (IndexError, ArithmeticError) as problem:
        raise Unreadable(text) from problem
    if tokens or abs(value) >= 10**18:
        raise Unreadable(text)
    return value


def _sum(tokens: list[str]) -> Decimal:
    value = _product(tokens)
    while tokens and tokens[-1] in "+-":
        value += _product(tokens) if tokens.pop() == "+" else -_product(tokens)
    return value


def _product(tokens: list[str]) -> Decimal:
    value = _factor(tokens)
    while tokens and tokens[-1] in "*/(":
        operator = "*" if tokens[-1] == "(" else tokens.pop()
        value = value * _factor(tokens) if operator == "*" else value / _factor(tokens)
    return value


def _factor(tokens: list[str]) -> Decimal:
    token = tokens.pop()
    if token != "(":
        return figure(token)
    value = _sum(tokens)
    if tokens.pop() != ")":
        raise IndexError
    return value


@dataclass(frozen=True, slots=True)
class Formula:
    coefficients: dict[str, Decimal]
    constant: Decimal


def parse_formula(text: str) -> Formula:
    """Read `LVNTA + 0.10 (CHUBA) + 11.33`. Anything up to an equals sign is dropped."""
    if len(text) > MAX_LENGTH:
        raise Unreadable(text)
    coefficients: dict[str, Decimal] = {}
    constant = ZERO
    for part in text.rpartition("=")[2].split("+"):
        term = _TERM.fullmatch(re.sub(r"^\(([^()]*)\)$", r"\1", part.strip()).strip())
        if not term or not term[0]:
            raise Unreadable(text)
        value = figure(term["figure"]) if term["figure"] else ONE
        if ticker := term["wrapped"] or term["bare"]:
            coefficients[ticker.upper()] = coefficients.get(ticker.upper(), ZERO) + value
        else:
            constant += value
    return Formula(coefficients, constant)


def squashed(ticker: str) -> str:
    """`BRK.B`, `BRK B` and `BRKB` are one ticker."""
    return re.sub(r"[^A-Z0-9]", "", ticker.upper())

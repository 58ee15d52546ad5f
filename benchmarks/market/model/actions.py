"""Makes up a corporate action and its figures."""

import random
from dataclasses import replace
from decimal import Decimal

from benchmarks.market.model.market import Market
from benchmarks.market.model.records import Book
from benchmarks.market.model.terms import Action, Security

# How often a company tries each.
KINDS = {
    "whole split": 3,
    "odd split": 3,
    "reverse split": 3,
    "stock merger": 1.5,
    "mixed merger": 1.5,
    "cash merger": 2,
    "election": 1.5,
    "spin-off": 2,
    "rights": 2,
    "dividend off strikes": 3,
    "dividend in cash": 1.5,
    "rename": 2,
}
_SPLITS = {
    "whole split": ["2", "3", "4"],
    "odd split": ["1.5", "1.25", "2.5"],
    "reverse split": ["0.25", "0.2", "0.125", "0.1", "0.0625", "0.025"],
}


def figure(chance: random.Random, least: int, most: int, places: int = 2) -> Decimal:
    return Decimal(chance.randint(least, most)).scaleb(-places)


def make_up(market: Market, kind: str, company: Book, buyer: Book | None = None) -> Action:
    chance, names, today, own = market.chance, market.names, market.today, company.security
    if kind in _SPLITS:
        ratio, reverse = Decimal(chance.choice(_SPLITS[kind])), kind == "reverse split"
        new = replace(own, cusip=names.cusip()) if reverse else own
        return Action(kind, own, new, ratio, rounds_up=reverse and market.odds(0.5))
    if kind == "spin-off":
        ratio = figure(chance, 50, 900, 3)
        return Action(kind, own, own, extra=names.security(today), extra_ratio=ratio)
    if kind == "rights":
        rights = Security(f"{own.letters}R", own.name, names.cusip(), "Rights")
        return Action(kind, own, own, extra=rights)
    if kind == "rename":
        return Action(kind, own, names.security(today, len(market.holders(own, today))))
    if kind == "cash merger":
        return Action(kind, own, cash=figure(chance, 500, 12000))
    if buyer is None:
        return Action(kind, own, own, cash=figure(chance, 13, 300))
    action = Action(kind, own, buyer.security, figure(chance, 1500, 25000, 4))
    if kind != "stock merger":
        return replace(action, cash=figure(chance, 100, 4000))
    if market.odds(0.5):
        return replace(action, extra=names.security(today), extra_ratio=figure(chance, 50, 400, 3))
    return action


def with_another_figure(chance: random.Random, action: Action) -> Action:
    """As first proposed, or as misprinted. Rights and renames have no figure to change."""
    if action.kind in _SPLITS:
        others = [ratio for ratio in map(Decimal, _SPLITS[action.kind]) if ratio != action.ratio]
        return replace(action, ratio=chance.choice(others))
    if action.kind == "spin-off":
        return replace(action, extra_ratio=action.extra_ratio + figure(chance, 1, 9))
    if action.kind in ("stock merger", "election"):
        return replace(action, ratio=action.ratio + figure(chance, 1, 9))
    return replace(action, cash=action.cash + figure(chance, 1, 50)) if action.cash else action

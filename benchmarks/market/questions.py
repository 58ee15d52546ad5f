"""Picks what to ask the site."""

import datetime as dt
import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from benchmarks.market.model.dates import LAST_DAY
from benchmarks.market.model.market import Market
from benchmarks.market.model.records import Contract

Kind = Literal["symbol", "contract", "position", "ended"]
_KINDS: list[Kind] = ["symbol", "contract", "contract", "position", "position"]
_AROUND = [-3, -1, -1, 0, 0, 0, 1, 1, 2, 5, 20]


@dataclass(frozen=True)
class Query:
    """About a contract on `day`. A position is held from `start`; for the rest the two are one."""

    kind: Kind
    contract: Contract
    start: dt.date
    day: dt.date


def queries(market: Market, chance: random.Random) -> Iterator[Query]:
    """Without end. Two in three are on or near a day that a memo bears or names."""
    while True:
        if market.moments and chance.random() < 2 / 3:
            day, contracts = chance.choice(market.moments)
            contract = chance.choice(contracts)
            day += dt.timedelta(chance.choice(_AROUND))
        else:
            contract = chance.choice(market.contracts)
            listed = contract.states[0].day
            day = listed if chance.random() < 0.1 else _between(chance, listed, contract.expiry)
        yield _query(chance, contract, day)


def _between(chance: random.Random, first: dt.date, last: dt.date) -> dt.date:
    return first + dt.timedelta(chance.randint(0, (min(last, LAST_DAY) - first).days))


def _has_terms_from_a_memo(contract: Contract, day: dt.date) -> bool:
    steps = (state.step for state in contract.states if state.day <= day)
    return any(step and step.kind != "flex consolidation" for step in steps)


def _query(chance: random.Random, contract: Contract, wanted: dt.date) -> Query:
    first, kind = contract.states[0], chance.choice(_KINDS)
    day = max(first.day, min(wanted, contract.expiry, LAST_DAY))
    cut_short = contract.expiry < first.expiry
    if kind == "position":
        other = _between(chance, first.day, contract.expiry)
        if chance.random() < 0.3:
            other = max(first.day, day - dt.timedelta(chance.randint(1, 4)))
        start, end = sorted([day, other])
        if not cut_short and chance.random() < 0.1:
            # Nothing that happens after its last day may touch it.
            end = min(contract.expiry + dt.timedelta(chance.randint(1, 400)), LAST_DAY)
        return Query(kind, contract, start, end)
    if kind == "symbol" and cut_short and chance.random() < 0.2:
        kind, day = "ended", contract.expiry + dt.timedelta(chance.randint(1, 15))
    elif kind == "symbol" and contract.inherits_root and not _has_terms_from_a_memo(contract, day):
        # No memo need say that a ticker has a new owner. Only a contract's expiry shows it.
        kind = "contract"
    return Query(kind, contract, day, day)

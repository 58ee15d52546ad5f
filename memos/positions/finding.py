"""Which columns of one table hold the contracts and the quantities.

Contracts are known by their shape, and the rest by name, checked against the rows. Where two
columns fit and would give different answers, the member is asked.
"""

from collections.abc import Mapping
from itertools import chain

from memos.positions.cells import (
    is_negative,
)
from memos.positions.columns import Columns
from memos.positions.contract_columns import ContractFinder
from memos.positions.quantity_columns import QuantityFinder


def columns_of(
    names: list[str], sample: list[list[str]], first: int, choice: Mapping[str, int]
) -> Columns:
    """`sample` is rows that look like options. `names` is empty where there is no header."""
    finder, counter = ContractFinder(names, sample, choice), QuantityFinder(names, sample, choice)
    contracts, spread = finder.contracts(), finder.spread()
    root = finder.root(contracts, spread)
    if not contracts and not (spread and root is not None):
        contracts, root = (finder.by_name_alone(),), None
    symbol = contracts[0] if contracts else root or 0
    if not names and len(finder.cells) == 2 and "quantity" not in choice:
        names = ["quantity", "symbol"] if symbol else ["symbol", "quantity"]
        return Columns(names, symbol, 1 - symbol, first, contracts=contracts)
    taken = {*contracts, *chain(*spread), root}
    quantity, short = counter.quantities(taken)
    # The column of rights may give the side too, as in "Short Put".
    side = counter.side({*contracts, root, quantity, short}, quantity)
    return Columns(
        names,
        symbol,
        quantity,
        first,
        short,
        side,
        contracts,
        root,
        spread,
        multiplier=next(iter(finder.named("multiplier")), None),
        sided=side is not None and bool(finder.filled(side)),
        value=counter.contrary_value(quantity) if side is None and short is None else None,
        status=tuple(finder.named("status")),
        signed=any(map(is_negative, finder.cells[quantity])),
    )

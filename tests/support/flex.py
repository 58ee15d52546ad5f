"""Short ways to write a FLEX consolidation. No database."""

from adjustments.osi import parse_contract
from adjustments.terms import Directive
from tests.support.values import day, memo


def consolidation(number, date, move, *series, issued=None, **more):
    """`move` is `2ABC>ABC`, and a series is `220121C50`. With none, the list could not be read."""
    root, _, successor = move.partition(">")
    symbols = [parse_contract(root + each).osi for each in series] or [None]
    said = (
        Directive("move_series", root, day(date), successor or None, contract=symbol)
        for symbol in symbols
    )
    return memo(number, issued or date, directives=tuple(said), **more)

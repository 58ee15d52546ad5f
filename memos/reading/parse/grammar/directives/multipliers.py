"""An adjusted root's multiplier, where the memo says "No Change" or nothing."""

from dataclasses import replace
from decimal import Decimal

from adjustments.checks.arithmetic import check_printed
from adjustments.money import rounded
from adjustments.pricing import holdings
from adjustments.printed import Unreadable, parse_formula
from adjustments.symbols import is_adjusted
from adjustments.terms import Directive, Memo, Series
from memos.reading.parse.grammar.body import Body
from memos.reading.parse.grammar.factors import states_no_figure
from memos.reading.parse.ledger import Ledger


def with_kept_multipliers(memo: Memo, body: Body, ledger: Ledger) -> Memo:
    """A printed formula gives the multiplier away. Otherwise history has to supply it."""
    series, kept = list(memo.series), {}
    for index, one in enumerate(series):
        start, end = ledger.spans.get(f"series.{index}.multiplier", (0, 0))
        said = body.whole.text[start - body.whole.start : end - body.whole.start] if end else ""
        if is_adjusted(one.old_symbol) and one.multiplier and states_no_figure(said):
            if implied := _implied(one):
                series[index] = replace(one, multiplier=implied)
            else:
                kept[one.old_symbol] = Directive("keep_multiplier", one.old_symbol)
    return replace(memo, series=tuple(series), directives=tuple(kept.values()))


def _implied(series: Series) -> Decimal | None:
    try:
        printed = parse_formula(series.formula) if series.formula else None
    except Unreadable:
        return None
    if printed is None:
        return None
    shares, cash = holdings(series)
    pairs = [(shares.get(name), each) for name, each in printed.coefficients.items()]
    found = [
        rounded(size / each, 0)
        for size, each in [*pairs, (cash, printed.constant)]
        if size and each
    ]
    for multiplier in [series.multiplier, *found]:
        if multiplier and not any(check_printed(replace(series, multiplier=multiplier), "")):
            return multiplier
    return None

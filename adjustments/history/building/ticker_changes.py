"""A security inside a deliverable that changes its ticker."""

from dataclasses import replace

from adjustments.cash_in_lieu import unchanged
from adjustments.history.matching.evidence import company
from adjustments.money import HUNDRED, ONE
from adjustments.symbols import flex_prefix, is_adjusted, root_of
from adjustments.terms import Kind, Leg, Memo, Series

_ONLY_NAMES = {Kind.SYMBOL_CHANGE, Kind.NAME_CHANGE, Kind.CUSIP_CHANGE}


def is_rename(memo: Memo, series: Series) -> bool:
    """Whether a standard series shows that its security has only changed ticker."""
    root = series.old_symbol
    return (
        Kind.SYMBOL_CHANGE in memo.kinds
        and _ONLY_NAMES.issuperset(memo.kinds)
        and series.product == "option"
        and not (is_adjusted(root) or flex_prefix(root))
        and series.contract_multiplier == ONE
        and [(leg.kind, leg.quantity) for leg in series.legs] == [("security", HUNDRED)]
        and series.legs[0].ticker is not None
    )


def rename_keys(memo: Memo) -> set[str]:
    """The tickers and CUSIPs under which a deliverable may hold what this memo renames."""
    renames = [series for series in memo.series if is_rename(memo, series)]
    return {key for series in renames for key in (series.old_symbol, series.legs[0].cusip) if key}


def held_keys(series: Series) -> set[str]:
    return {key for leg in series.legs for key in (leg.ticker, leg.cusip) if key}


def _is_renamed(leg: Leg, memo: Memo, rename: Series) -> bool:
    # Tickers are reused, so one counts only beside the company's name. A CUSIP is enough alone.
    new = rename.legs[0]
    if leg.kind != "security" or leg.ticker in (None, new.ticker):
        return False
    if leg.cusip and leg.cusip == new.cusip:
        return True
    names = {company(memo.issuer), company(new.name)} - {None}
    return root_of(leg.ticker or "") == rename.old_symbol and company(leg.name) in names


def renamed(terms: Series, memo: Memo, rename: Series) -> Series | None:
    """`terms` under the new ticker, or None where they do not hold the security."""
    old = next((leg.ticker for leg in terms.legs if _is_renamed(leg, memo, rename)), None)
    if old is None or rename.effective_date is None:
        return None
    new = rename.legs[0]

    def swap(leg: Leg) -> Leg:
        if leg.ticker != old:
            return leg
        if leg.kind != "security":
            return replace(leg, ticker=new.ticker)
        return replace(leg, ticker=new.ticker, name=new.name, cusip=new.cusip)

    return replace(
        unchanged(terms, rename.effective_date),
        legs=tuple(map(swap, terms.legs)),
        allocations=tuple(
            (new.ticker or key if key == old else key, share) for key, share in terms.allocations
        ),
    )

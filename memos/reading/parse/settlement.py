"""A cash-in-lieu settlement: the price of each fraction, and the dates that the cash waited."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from adjustments.money import ZERO, dollars, places_of, plain
from adjustments.printed import agrees, figure
from adjustments.terms import CashInLieu, FractionPrice, Leg, Series
from memos.reading.parse.deliverable import read_deliverable
from memos.reading.parse.ledger import Ledger
from memos.reading.parse.legs import dollar_figure
from memos.reading.text.dates import ANY_DATE, MONTH_DAY, date_of
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import DOLLARS, NUMBER, TICKER, rx

MAX_PRICES = 20
_WORDS = r"(?: (?!x\b|less\b)[a-z()/]{1,14}){0,5}?"
_LESS = r",? ?\(?(?:-|less|minus) ?(?:[a-z]{1,14} ){0,5}"
_SUM = rx(
    rf"(?P<fraction>(?=0?\.\d){NUMBER}){_WORDS} ?[x*] ?\(?(?:US)?\$? ?(?P<price>{NUMBER})\)?{_WORDS}"
    rf"(?:{_LESS}(?P<fee>{DOLLARS}){_WORDS})? ?= ?(?:approximately )?\$? ?(?P<amount>{NUMBER})"
    rf"(?:{_WORDS}{_LESS}(?P<later_fee>{DOLLARS}){_WORDS} ?= ?\$? ?(?P<net>{NUMBER}))?"
)
_PRICE = rx(
    rf"(?P<price>{DOLLARS}) (?:per|for each) (?:whole |full )?(?:\(new\) )?"
    rf"(?:[^$()]{{0,60}}\((?=\w+\)))?(?P<ticker>{TICKER})\b"
)
_THROUGH = r",? ?(?:through|thru|to|until|and|-)(?: and including)? ?"
_PERIOD = rx(
    rf"(?:(?P<start>{ANY_DATE})|(?P<short>{MONTH_DAY})){_THROUGH}(?P<end>{ANY_DATE})"
    rf"|(?:period of|activity (?:on|from|of|for)) (?P<only>{ANY_DATE})(?!{_THROUGH}{ANY_DATE})"
)
_SETTLED = rx(r"[^.]{0,60}?\b(?:ha(?:s|ve)|was|were)(?: already| been)* settled|,? settled")
_QUOTED = rx(
    r"deliverable(?: per contract)?(?: for [\w/]{1,30}(?: options)?)? (?:became|was|is currently):? (?=[\d$(])"
)
_QUOTE_END = rx(
    r"\(see\b|(?<!\binc)(?<!\bcorp)(?<!\bltd)(?<!\bco)(?<!\.[A-Z])(?<![\s(]\d)\.(?:\s|$)(?!\(|common|class)|\bonly\b"
)
_CASH_AMOUNT = rx(rf"the ({DOLLARS}) cash (?:amount|portion|component)")


def quoted_deliverable(prose: Sequence[Passage]) -> list[Leg]:
    """The last earlier deliverable that the narrative recalls, where all of it can be read."""
    legs: list[Leg] = []
    for passage in prose:
        for found in list(_QUOTED.finditer(passage.text))[-1:]:
            end = _QUOTE_END.search(passage.text, found.end(), found.end() + 1500)
            scratch = Ledger()
            quote = passage.cut(found.end(), end.start() if end else found.end() + 1500)
            read = read_deliverable(quote, scratch)
            legs = [] if scratch.doubts else [leg for leg, _ in read]
    return legs


def read_settlement(
    prose: Sequence[Passage], series: Sequence[Series], ledger: Ledger
) -> CashInLieu | None:
    old = quoted_deliverable(prose)
    stated = [(p.part(found), found) for p in prose for found in _PRICE.finditer(p.text)]
    lines: list[FractionPrice] = []
    for passage in prose:
        for found in _SUM.finditer(passage.text):
            line = _line(found, passage.part(found), ledger)
            line = replace(line, ticker=_ticker(line, stated[:MAX_PRICES], old, series))
            if line not in lines and len(lines) < MAX_PRICES:
                path = f"cash_in_lieu.prices.{len(lines)}"
                ledger.mark(path, passage.part(found))
                _check_line(line, stated[:MAX_PRICES], old, passage.part(found), path, ledger)
                lines.append(line)
    if not lines:
        return None
    _check_cash(lines, old, series, prose, ledger)
    return _with_dates(CashInLieu(tuple(lines)), prose, ledger)


def _line(found: re.Match[str], source: Passage, ledger: Ledger) -> FractionPrice:
    fee_text = found["fee"] or found["later_fee"]
    fee, amount = dollar_figure(fee_text) if fee_text else None, figure(found["amount"])
    if found["net"]:
        gross, amount = amount, figure(found["net"])
        if gross - (fee or ZERO) != amount:
            ledger.doubt("cash_in_lieu_arithmetic", f"{source.quoted} does not add up.", source)
    return FractionPrice("", figure(found["fraction"]), figure(found["price"]), amount, fee)


def _ticker(
    line: FractionPrice,
    stated: Sequence[tuple[Passage, re.Match[str]]],
    old: Sequence[Leg],
    series: Sequence[Series],
) -> str:
    held = {leg.ticker for one in series for leg in one.legs if leg.ticker}
    known = held | {leg.ticker for leg in old}
    priced = {
        m["ticker"].upper(): m["ticker"]
        for _, m in stated
        if dollar_figure(m["price"]) == line.price
    }
    for candidates in (
        {ticker for ticker in priced if ticker in known},
        {leg.ticker for leg in old if leg.kind == "cash_in_lieu" and leg.quantity == line.fraction},
        {ticker for ticker, shown in priced.items() if shown.isupper()} - {"SHARE", "ADS", "UNIT"},
        held,
    ):
        if len(candidates) == 1:
            return candidates.pop() or ""
    return ""


def _check_line(
    line: FractionPrice,
    stated: Sequence[tuple[Passage, re.Match[str]]],
    old: Sequence[Leg],
    source: Passage,
    path: str,
    ledger: Ledger,
) -> None:
    if not line.ticker:
        message = f"The memo does not show which security {source.quoted} is for."
        ledger.doubt("no_ticker", message, source, f"{path}.ticker")
    prices = [
        (at, dollar_figure(m["price"])) for at, m in stated if m["ticker"].upper() == line.ticker
    ]
    if prices and line.price not in [price for _, price in prices]:
        message = f"The price is given as {prices[-1][0].quoted}, but the sum is {source.quoted}."
        ledger.doubt("conflict", message, source, f"{path}.price")
    fractions = [leg for leg in old if leg.kind == "cash_in_lieu" and leg.ticker == line.ticker]
    if fractions and not any(_same_fraction(leg, line.fraction or ZERO) for leg in fractions):
        message = (
            f"The earlier deliverable had {fractions[0].quantity} of a {line.ticker} share, but "
            f"the sum is {source.quoted}."
        )
        ledger.doubt("conflict", message, source, f"{path}.fraction")


def _same_fraction(leg: Leg, fraction: Decimal) -> bool:
    if leg.quantity is None or leg.quantity == fraction:
        return True
    short, long = sorted((leg.quantity, fraction), key=places_of)
    return leg.approximate and places_of(short) < places_of(long) and agrees(short, long)


def _check_cash(
    lines: Sequence[FractionPrice],
    old: Sequence[Leg],
    series: Sequence[Series],
    prose: Sequence[Passage],
    ledger: Ledger,
) -> None:
    """The new deliverable is the old one, with each fraction turned into its cash."""
    if not series or any(one.legs != series[0].legs for one in series):
        return
    new = series[0].legs
    cash = sum((leg.amount or ZERO for leg in new), ZERO)
    fixed = [line.amount or ZERO for line in lines]
    for passage in prose:
        for found in _CASH_AMOUNT.finditer(passage.text):
            if dollar_figure(found[1]) not in (
                cash,
                sum(fixed),
                *fixed,
                *(leg.amount for leg in new),
            ):
                source = passage.part(found)
                message = (
                    f"The memo says {source.quoted}, but the deliverable holds {dollars(cash)}."
                )
                ledger.doubt("conflict", message, source, "series.0.legs")
    if not old or any(leg.size is None or (leg.approximate and leg.kind == "cash") for leg in old):
        return
    if (expected := sum((leg.amount or ZERO for leg in old), sum(fixed, ZERO))) != cash:
        message = (
            f"The earlier cash and the cash in lieu come to {dollars(expected)}, but the "
            f"deliverable holds {dollars(cash)}."
        )
        ledger.doubt("conflict", message, None, "series.0.legs")
    before, after = (
        sorted(leg.quantity or ZERO for leg in legs if leg.kind == "security")
        for legs in (old, new)
    )
    if before != after:
        message = (
            f"The earlier deliverable held {' and '.join(map(plain, before)) or 'no'} shares, but "
            f"the new one holds {' and '.join(map(plain, after)) or 'none'}."
        )
        ledger.doubt("conflict", message, None, "series.0.legs")


def _with_dates(cash: CashInLieu, prose: Sequence[Passage], ledger: Ledger) -> CashInLieu:
    starts: dict[dt.date | None, Passage] = {}
    for passage in prose:
        for found in _PERIOD.finditer(passage.text):
            source = passage.part(found)
            end = ledger.date(passage.part(found, "only" if found["only"] else "end"))
            start = ledger.date(passage.part(found, "start")) if found["start"] else end
            if found["short"] and end:
                start = date_of(f"{found['short']}, {end.year}")
            if _SETTLED.match(passage.text, found.end()):
                cash = replace(cash, shares_settled_through=end)
                ledger.mark("cash_in_lieu.shares_settled_through", source)
            elif cash.delayed_through is None:
                cash = replace(cash, delayed_from=start, delayed_through=end)
                ledger.mark("cash_in_lieu.delayed_from", source)
                ledger.mark("cash_in_lieu.delayed_through", source)
            else:
                continue
            starts.setdefault(start, source)
    if len(starts) > 1:
        first, second, *_ = starts.values()
        message = f"The delay starts on two dates: {first.quoted} and {second.quoted}."
        ledger.doubt("conflict", message, second, "cash_in_lieu.delayed_from")
    if cash.delayed_from is None:
        message = "The dates for which the cash is owed were not found."
        ledger.doubt("no_delay_dates", message, None, "cash_in_lieu.delayed_from")
    return cash

"""A cash-in-lieu settlement: the price of each fraction, and the cash that it comes to."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from adjustments.money import ZERO, dollars, places_of, plain
from adjustments.printed import agrees, figure, figures_in
from adjustments.terms import CashInLieu, FractionPrice, Kind, Leg, Memo, Series
from memos.reading.parse.grammar.fractions import Holding, UnclearFraction, owner_of
from memos.reading.parse.grammar.header import Header
from memos.reading.parse.grammar.kinds import settles_cash, with_kind
from memos.reading.parse.grammar.legs import CLASS_WORDS, dollar_figure
from memos.reading.parse.grammar.quoted import quoted_deliverable
from memos.reading.parse.grammar.security_types import DERIVED, type_named
from memos.reading.parse.grammar.timing import with_delay_dates
from memos.reading.parse.ledger import Ledger
from memos.reading.text.passage import Passage, find_all
from memos.reading.text.patterns import DOLLARS, NUMBER, TICKER, part, rx, words

_WORDS = part(r"(?: (?!x\b|less\b)[a-z()/]{1,14}+[\d/a-z]{0,12}+){0,5}?", " of a share")
_LESS = part(r",? ?\(?(?:-|less|minus) ?(?:[a-z]{1,14} ){0,5}", ", less a fee of ")
_SUM = rx(
    rf"(?P<fraction>(?=0?\.\d){NUMBER}){_WORDS} ?[x*] ?\(?(?:US)?\$? ?(?P<price>{NUMBER})\)?"
    rf"{_WORDS}(?:{_LESS}(?P<fee>{DOLLARS}){_WORDS})? ?= ?(?:approximately )?"
    rf"\$? ?(?P<amount>{NUMBER})"
    rf"(?:{_WORDS}{_LESS}(?P<later_fee>{DOLLARS}){_WORDS} ?= ?\$? ?(?P<net>{NUMBER}))?",
    "0.36 x $41.18 = $14.82",
    "0.5 shares x $30.00 - $2.00 fee = $13.00",
)
_AMOUNT_FIRST = rx(
    rf"\$ ?(?P<amount>{NUMBER})(?: [a-z]{{1,9}}){{0,5}} \((?P<fraction>(?=0?\.\d){NUMBER})"
    rf" ?[x*] ?\$ ?(?P<price>{NUMBER})(?:{_LESS}(?P<fee>{DOLLARS}){_WORDS})?\)",
    "$14.82 per contract (0.36 x $41.18)",
)
_SECURITY = part(
    rf"(?:\(new\) )?(?:[^$().]{{0,60}}\.? \((?=[\w\s.]{{1,12}}\)))?"
    rf"(?:(?!{CLASS_WORDS.pattern})(?P<ticker>{TICKER})\b\)?|(?={CLASS_WORDS.pattern}))"
    rf"(?P<type> ?{CLASS_WORDS.pattern})?",
    "ACME warrant",
    "Acme Corp. (ACME) Class B share",
)
_HEADED_BY = rx(
    rf"(?<!\S)(?<!whole\s)(?<!per\s)(?P<ticker>(?-i:{TICKER}))"
    rf"(?P<type> {CLASS_WORDS.pattern})? ?[:-] ?$",
    "ACME: ",
)
_PRICE = rx(
    rf"(?P<price>{DOLLARS}) (?:per|for each) (?P<whole>whole |full )?{_SECURITY}",
    "$41.18 per whole ACME",
)
_FRACTIONAL = rx(rf"\bfractional {_SECURITY}", "fractional ACME warrants")
_COUNTED = rx(rf"{NUMBER} (?:of an? |fractional )?{_SECURITY}", "0.5 of a warrant")
_PAYMENT = rx(
    rf"(?:(?P<count>{NUMBER}){_WORDS} ?[x*] ?(?P<price>{DOLLARS})"
    rf"|(?<![-+]\s)(?P<first>{DOLLARS}){_WORDS} ?[x*] ?"
    rf"(?P<last>{NUMBER})){_WORDS} ?= ?(?P<amount>{DOLLARS})",
    "100 x $0.83 = $83.00",
    "$0.83 a share x 100 = $83.00",
)
_LESS_A_SUM = rx(rf"{_WORDS}{_LESS}{DOLLARS}", " less a fee of $2.00")
_CASH_AMOUNT = rx(rf"the ({DOLLARS}) cash (?:amount|portion|component)", "the $14.82 cash amount")


class _Price(NamedTuple):
    """A price that the narrative states, with the ticker that it is of, where that is clear."""

    ticker: str | None
    price: Decimal
    whole: bool
    source: Passage


def with_settlement(memo: Memo, header: Header, prose: Sequence[Passage], ledger: Ledger) -> Memo:
    if not memo.series or memo.anticipated:
        return memo
    announced = Kind.CASH_IN_LIEU in memo.kinds
    if settles_cash(header.event) and not announced:
        _check_payments(memo.series, prose, ledger)
        return replace(memo, cash_in_lieu=with_delay_dates(CashInLieu(), prose, ledger))
    if not announced and not any(
        rx(r"cash[-\s]+in[-\s]+lieu amount").search(p.text) and "=" in p.text for p in prose
    ):
        return memo
    cash = _read(prose, memo.series, ledger)
    if cash:
        return replace(memo, cash_in_lieu=cash, kinds=with_kind(memo.kinds, Kind.CASH_IN_LIEU))
    if announced and any(leg.kind == "cash" for one in memo.series for leg in one.legs):
        message = "The subject announces cash in lieu, but no fraction x price = amount was found."
        ledger.doubt("no_price", message, None, "cash_in_lieu")
    return memo


def _check_payments(series: Sequence[Series], prose: Sequence[Passage], ledger: Ledger) -> None:
    """Each `100 x $0.83 = $83.00` must add up, and one of them be in the deliverable."""
    payments = find_all(_PAYMENT, prose)
    for source, found in payments:
        each = dollar_figure(found["price"] or found["first"])
        if not agrees(
            dollar_figure(found["amount"]), each * figure(found["count"] or found["last"])
        ):
            ledger.doubt("cash_arithmetic", f"{source.quoted} does not add up.", source)
    cash = [leg for one in series for leg in one.legs if leg.kind == "cash"]
    held = {leg.amount for leg in cash} | {v for leg in cash for v in figures_in(leg.working)}
    amounts = {dollar_figure(found["amount"]) for _, found in payments}
    # Cash that was there before, or a fee that comes off afterwards, makes another total.
    more = sum(leg.kind == "cash" for leg in quoted_deliverable(prose)) > 1
    more = more or any(_LESS_A_SUM.match(found.string, found.end()) for _, found in payments)
    if amounts and not (amounts & held or more):
        source = payments[-1][0]
        message = f"The memo says {source.quoted}, but the deliverable holds no such cash."
        ledger.doubt("conflict", message, source, "series.0.legs")


def _read(prose: Sequence[Passage], series: Sequence[Series], ledger: Ledger) -> CashInLieu | None:
    sums = find_all(_SUM, prose) or find_all(_AMOUNT_FIRST, prose)
    if not sums:
        return None
    old, held = quoted_deliverable(prose), _holdings(series, prose, ledger)
    stated = [
        _Price(_meant(found, held), dollar_figure(found["price"]), bool(found["whole"]), source)
        for source, found in find_all(_PRICE, prose)
    ]
    mentioned = {_meant(found, held) for _, found in find_all(_FRACTIONAL, prose)} - {None}
    lines: list[FractionPrice] = []
    for source, found in sums:
        line = _line(found, source, ledger)
        heading = _HEADED_BY.search(found.string, max(0, found.start() - 40), found.start())
        beside = {_meant(each, held) for each in (heading, _COUNTED.match(source.text)) if each}
        line = replace(line, ticker=_ticker(line, beside, stated, mentioned, old, held))
        if line not in lines:
            path = f"cash_in_lieu.prices.{len(lines)}"
            ledger.mark(path, source)
            for name, message in _faults(line, stated, old, source).items():
                ledger.doubt("conflict", message, source, f"{path}.{name}")
            lines.append(line)
    if all(one.legs == series[0].legs for one in series):
        _check_cash([line.amount or ZERO for line in lines], old, series[0].legs, prose, ledger)
    # All the cash waits for the last fraction, so a memo that leaves one open may name no period.
    due = not any(one.fractions for one in series)
    return with_delay_dates(CashInLieu(tuple(lines)), prose, ledger, due)


def _line(found: re.Match[str], source: Passage, ledger: Ledger) -> FractionPrice:
    fee_text = found["fee"] or found.groupdict().get("later_fee")
    fee, amount = dollar_figure(fee_text) if fee_text else None, figure(found["amount"])
    if found.groupdict().get("net"):
        gross, amount = amount, figure(found["net"])
        if gross - (fee or ZERO) != amount:
            ledger.doubt("cash_in_lieu_arithmetic", f"{source.quoted} does not add up.", source)
    return FractionPrice("", figure(found["fraction"]), figure(found["price"]), amount, fee)


def _holdings(series: Sequence[Series], prose: Sequence[Passage], ledger: Ledger) -> list[Holding]:
    """Each security of the new terms, once."""
    held = {}
    for index, one in enumerate(series):
        for place, leg in enumerate(one.legs):
            start, end = ledger.spans[f"series.{index}.legs.{place}"]
            around = (each for each in prose if each.start <= start < each.end)
            said = "".join(each.text[start - each.start : end - each.start] for each in around)
            if leg.kind == "security":
                held[leg.ticker or leg.name] = Holding(leg, said)
    return [*held.values()]


def _meant(found: re.Match[str], held: Sequence[Holding]) -> str | None:
    """The ticker that words such as "ACME warrant" mean. It is empty where they are unclear."""
    written, called = words(found["ticker"] or ""), found["type"] or ""
    known = written.upper() in (each.leg.ticker for each in held)
    ticker = written.upper() if known or (written.isupper() and written != "X") else None
    if not (ticker or type_named(called) in DERIVED):
        return None
    try:
        return owner_of(ticker, f"{ticker or ''} {called}", held) or ""
    except UnclearFraction:
        return ""


def _ticker(
    line: FractionPrice,
    beside: set[str | None],
    stated: Sequence[_Price],
    mentioned: set[str | None],
    old: Sequence[Leg],
    held: Sequence[Holding],
) -> str:
    """The security of a sum, by the words `beside` it, its price, its fraction or the legs."""
    tickers = {each.leg.ticker for each in held if each.leg.ticker}
    known = {"", *tickers, *(leg.ticker for leg in old if leg.ticker)}
    priced = {each.ticker for each in stated if each.price == line.price} - {None}
    for candidates in (
        beside & (known - {""}),
        priced & (known - {""}),
        {leg.ticker for leg in old if leg.kind == "cash_in_lieu" and leg.quantity == line.fraction},
        priced,
        mentioned & known,
        tickers,
    ):
        if len(candidates) == 1:
            return next(iter(candidates)) or ""
    return ""


def _faults(
    line: FractionPrice, stated: Sequence[_Price], old: Sequence[Leg], source: Passage
) -> dict[str, str]:
    faults = {}
    pending = [leg for leg in old if leg.kind == "cash_in_lieu"]
    fractions = [leg for leg in pending if leg.ticker == line.ticker]
    if not line.ticker:
        faults["ticker"] = f"The memo does not show which security {source.quoted} is for."
    elif pending and not fractions:
        faults["ticker"] = (
            f"{source.quoted} prices {line.ticker}, but the fraction was of {pending[0].ticker}."
        )
    prices = [each for each in stated if each.ticker == line.ticker]
    prices = prices or [each for each in stated if each.whole]
    if prices and all(each.price != line.price for each in prices):
        faults["price"] = (
            f"The price is {prices[-1].source.quoted}, but the sum is {source.quoted}."
        )
    if fractions and not any(_same_fraction(leg, line.fraction or ZERO) for leg in fractions):
        faults["fraction"] = (
            f"The earlier deliverable had {fractions[0].quantity} of a {line.ticker} share, but "
            f"the sum is {source.quoted}."
        )
    return faults


def _same_fraction(leg: Leg, fraction: Decimal) -> bool:
    if leg.quantity is None or leg.quantity == fraction:
        return True
    short, long = sorted((leg.quantity, fraction), key=places_of)
    return leg.approximate and places_of(short) < places_of(long) and agrees(short, long)


def _check_cash(
    fixed: Sequence[Decimal],
    old: Sequence[Leg],
    new: Sequence[Leg],
    prose: Sequence[Passage],
    ledger: Ledger,
) -> None:
    """The new deliverable is the old one, with each fraction turned into its cash."""
    at = "series.0.legs"
    cash = sum((leg.amount or ZERO for leg in new), ZERO)
    holds = f"but the deliverable holds {dollars(cash)}."
    for source, found in find_all(_CASH_AMOUNT, prose):
        if dollar_figure(found[1]) not in (cash, sum(fixed), *fixed, *(leg.amount for leg in new)):
            ledger.doubt("conflict", f"The memo says {source.quoted}, {holds}", source, at)
    if not old or any(leg.size is None or (leg.approximate and leg.kind == "cash") for leg in old):
        return
    if (expected := sum((leg.amount or ZERO for leg in old), sum(fixed, ZERO))) != cash:
        message = f"The earlier cash and the cash in lieu come to {dollars(expected)}, {holds}"
        ledger.doubt("conflict", message, None, at)
    _check_shares(old, new, ledger)


def _check_shares(old: Sequence[Leg], new: Sequence[Leg], ledger: Ledger) -> None:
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

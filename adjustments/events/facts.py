"""The facts of an event as staff type them: `2.1243 AZN plus $60.00 a share`, `1 for 8`."""

import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from adjustments.events.adjust import as_figure
from adjustments.events.event import Event, Payout
from adjustments.events.rounding import Rounding
from adjustments.money import plain
from adjustments.printed import figure
from adjustments.terms import Kind

EXAMPLES = {
    Kind.MERGER: "2.1243 AZN plus $60.00 a share",
    Kind.CASH_MERGER: "$21.40 a share",
    Kind.SPLIT: "3 for 2",
    Kind.REVERSE_SPLIT: "1 for 8, or 1 for 3, rounded up",
    Kind.STOCK_DIVIDEND: "4%",
    Kind.SPECIAL_DIVIDEND: "$1.24, or about $0.48 where the amount is uncertain",
    Kind.SPIN_OFF: "0.10 CHUBA and 0.20 CHUBK, or 1 WLO for 3",
    Kind.RIGHTS: "1 MRSHR",
    Kind.SYMBOL_CHANGE: "SIVBQ",
    Kind.CANCELLATION: "nothing to type",
}
# A smaller special dividend causes no adjustment.
LEAST_DIVIDEND = Decimal("0.125")

_N = r"(?:[1-9]\d{0,2}(?:,\d{3}){1,2}|\d{1,9})(?:\.\d{1,12})?|\.\d{1,12}"
_ABOUT = r"about|approximately|approx\.?|~"
_SECURITY = (
    r"(?:(?P<name>[^()]{1,120}?) \((?P<named>[A-Z][A-Z0-9.]{0,9})\)|(?P<bare>[A-Z][A-Z0-9.]{0,9}?))"
    r"(?: (?:common |ordinary |american depositary )?(?:shares?|units?|rights?|warrants?))?"
    r"(?:,? CUSIP:? (?P<cusip>[A-Z0-9]{9}))?"
)
_PER_SHARE = r"(?: (?:a|per|for each) (?:\w+ )?share(?: held)?)?\.?"
_JOIN = re.compile(rf"(?:,? (?:plus|and|\+) |[,;] )(?=(?:(?:{_ABOUT}) ?)?[$\d.])", re.IGNORECASE)
_RATIO = re.compile(rf"({_N})(?:[ -]?for[ -]?| ?[:/] ?)({_N})", re.IGNORECASE)
_PERCENT = re.compile(rf"({_N}) ?(?:%|percent)", re.IGNORECASE)
_CASH = re.compile(
    rf"(?P<about>(?:{_ABOUT}) ?)?\$(?P<amount>{_N})"
    rf"(?: (?:in|net|special|cash|dividend))*{_PER_SHARE}",
    re.IGNORECASE,
)
_PAYOUT = re.compile(
    rf"(?P<count>{_N}) (?:of an? )?{_SECURITY}(?: for (?:every )?(?P<per>{_N}))?{_PER_SHARE}",
    re.IGNORECASE,
)
_ROUNDED = re.compile(rf"(.+?),? rounded ({'|'.join(Rounding)})\.?", re.IGNORECASE)


def read_facts(kind: Kind, ticker: str, text: str) -> Event:
    """Reads an event from typed facts. Raises ValueError, quoting the words at fault."""
    text = " ".join(text.split())
    if rounds := _ROUNDED.fullmatch(text):
        return replace(_event(kind, ticker, rounds[1]), rounding=Rounding(rounds[2].lower()))
    return _event(kind, ticker, text)


def _event(kind: Kind, ticker: str, text: str) -> Event:
    if kind == Kind.CANCELLATION:
        if text:
            raise ValueError("Cancelled shares pay nothing, so there are no facts to type.")
        return Event(kind, ticker)
    if kind in (Kind.SPLIT, Kind.REVERSE_SPLIT, Kind.STOCK_DIVIDEND):
        return Event(kind, ticker, (Payout(ticker, _share_ratio(kind, text)),))
    if kind == Kind.SYMBOL_CHANGE:
        found = re.fullmatch(_SECURITY, text, re.IGNORECASE)
        if not found:
            raise _unread(kind, text)
        return Event(kind, ticker, (_payout(found, Fraction(1)),))
    return _consideration(kind, ticker, text)


def _unread(kind: Kind, words: str) -> ValueError:
    return ValueError(f'"{words}" cannot be read. Write it like this: {EXAMPLES[kind]}.')


def _positive(text: str) -> Fraction:
    if not (value := Fraction(figure(text))):
        raise ValueError(f'"{text}" must be above zero.')
    return value


def _share_ratio(kind: Kind, text: str) -> Fraction:
    if kind == Kind.STOCK_DIVIDEND and (percent := _PERCENT.fullmatch(text)):
        return 1 + _positive(percent[1]) / 100
    if kind == Kind.STOCK_DIVIDEND or not (found := _RATIO.fullmatch(text)):
        raise _unread(kind, text)
    ratio = _positive(found[1]) / _positive(found[2])
    if ratio == 1 or (ratio > 1) != (kind == Kind.SPLIT):
        raise ValueError(f'"{text}" is not a {kind.label.lower()}. New shares come first.')
    return ratio


def _payout(found: re.Match[str], ratio: Fraction) -> Payout:
    cusip = found["cusip"] and found["cusip"].upper()
    return Payout((found["named"] or found["bare"]).upper(), ratio, found["name"], cusip)


def _consideration(kind: Kind, ticker: str, text: str) -> Event:
    payouts, cash, uncertain = [], [], False
    for part in _JOIN.split(text):
        if found := _CASH.fullmatch(part):
            cash.append(figure(found["amount"]))
            uncertain |= bool(found["about"])
        elif found := _PAYOUT.fullmatch(part):
            ratio = _positive(found["count"]) / _positive(found["per"] or "1")
            payouts.append(_payout(found, ratio))
        else:
            raise _unread(kind, part)
    if bool(payouts) == (kind in (Kind.CASH_MERGER, Kind.SPECIAL_DIVIDEND)):
        raise _unread(kind, text)
    if kind == Kind.SPECIAL_DIVIDEND and sum(cash) < LEAST_DIVIDEND:
        raise ValueError(f"A special dividend below ${LEAST_DIVIDEND} causes no adjustment.")
    if kind not in (Kind.MERGER, Kind.CASH_MERGER):
        payouts.insert(0, Payout(ticker, Fraction(1)))
    return Event(kind, ticker, tuple(payouts), tuple(cash), uncertain)


def facts_text(event: Event) -> str:
    """The event as staff would type it. `read_facts` reads it back."""
    rounds = f", rounded {event.rounding}" if event.rounding else ""
    if event.kind == Kind.STOCK_DIVIDEND:
        return f"{plain(as_figure((event.own_ratio - 1) * 100)[0])}%{rounds}"
    if event.kind in (Kind.SPLIT, Kind.REVERSE_SPLIT):
        return f"{event.own_ratio.numerator} for {event.own_ratio.denominator}{rounds}"
    if event.kind == Kind.SYMBOL_CHANGE:
        return _security_text(event.payouts[0])
    # In any other event, that the share itself stays goes without saying.
    parts = [*map(_payout_text, event.payouts if event.kind == Kind.MERGER else event.others)]
    parts += [f"{'about ' if event.uncertain else ''}${plain(each)}" for each in event.cash]
    return " plus ".join(parts) + rounds


def _payout_text(payout: Payout) -> str:
    count, exact = as_figure(payout.ratio)
    if exact:
        return f"{plain(count)} {_security_text(payout)}"
    return f"{payout.ratio.numerator} {_security_text(payout)} for {payout.ratio.denominator}"


def _security_text(payout: Payout) -> str:
    named = f"{payout.name} ({payout.ticker})" if payout.name else payout.ticker
    return f"{named} CUSIP {payout.cusip}" if payout.cusip else named

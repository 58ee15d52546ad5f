"""Short ways to write terms. No database."""

import datetime as dt
from decimal import Decimal

from adjustments.terms import CashInLieu, FractionPrice, Leg, Memo, Series


def day(text):
    return dt.date.fromisoformat(text) if text else None


def legs(text):
    """`11 CVX + ~0.91 CVX + $66.39`: a tilde marks cash in lieu."""
    found = []
    for part in filter(None, text.split(" + ")):
        if part.startswith("$"):
            found.append(Leg("cash", amount=Decimal(part[1:])))
        else:
            size, ticker = part.lstrip("~").split()
            kind = "cash_in_lieu" if part.startswith("~") else "security"
            found.append(Leg(kind, ticker, quantity=Decimal(size)))
    return tuple(found)


def series(move, deliverable, effective=None, symbol_date=None, **more):
    """`move` is `NBL>CVX1`, or one root that stays."""
    old, _, new = move.partition(">")
    dates = {"effective_date": day(effective), "symbol_date": day(symbol_date or effective)}
    more = {
        key: Decimal(each)
        if isinstance(each, str) and each[0].isdigit() and key != "formula"
        else each
        for key, each in more.items()
    }
    return Series(old, new or old, legs=legs(deliverable), **dates, **more)


def memo(number, date, *terms, **more):
    more.setdefault("subject", f"Memo {number}")
    more.setdefault("ref", str(number or ""))
    return Memo(number=number, date=day(date), series=terms, **more)


def cash_in_lieu(ticker, fraction, price, amount, since=None, through=None):
    line = FractionPrice(ticker, *map(Decimal, (fraction, price, amount)))
    return CashInLieu((line,), day(since), day(through))

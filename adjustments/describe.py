"""Terms in words."""

import re
from collections.abc import Iterable
from decimal import Decimal

from adjustments.calendar import long_date
from adjustments.money import HUNDRED, ONE, dollars, plain, trimmed
from adjustments.osi import Contract, parse_contract
from adjustments.settlement.rules import settlement_text
from adjustments.terms import Directive, Leg, Memo, Series


def listed(items: Iterable[str]) -> str:
    """`a, b and c`."""
    *most, last = [*items] or [""]
    return f"{', '.join(most)} and {last}" if most else last


def leg_text(leg: Leg, *, named: bool = False) -> str:
    """`11 CVX`, `cash in lieu of 0.91 CVX` or `$66.39 cash`."""
    what = "cash" if leg.kind == "cash" else leg.ticker or leg.name or "an unnamed security"
    if named and leg.name and leg.ticker:
        what = f"{leg.name} ({leg.ticker})"
    if leg.size is None:
        text = f"an amount of {what} not yet known"
    else:
        size = dollars(leg.size) if leg.kind == "cash" else f"{leg.size:,f}"
        text = f"{'about ' if leg.approximate else ''}{size} {what}"
    if leg.lapses_on:
        return f"{text} (worth nothing after {long_date(leg.lapses_on)})"
    if leg.kind != "cash_in_lieu":
        return text
    return f"cash in lieu of {text}" + (f" less a {dollars(leg.fee)} fee" if leg.fee else "")


def cash_described(text: str) -> Decimal | None:
    """The amount, where `text` is the `leg_text` of firm cash."""
    found = re.fullmatch(r"\$(\d[\d,]*\.\d+) cash", text)
    return Decimal(found[1].replace(",", "")) if found else None


def deliverable_text(series: Series) -> str:
    return " + ".join(map(leg_text, series.legs)) or "nothing"


def allocation_text(series: Series) -> str:
    """`90% to GRDN and 10% to SPDL`."""
    return listed(f"{plain(percent)}% to {ticker}" for ticker, percent in series.allocations)


def legs_settle_text(series: Series) -> str:
    """`11 CVX through NSCC; $66.39 cash through OCC`."""
    return "; ".join(f"{leg_text(leg)} {settlement_text(leg, series)}" for leg in series.legs)


def contract_changes(series: Series) -> list[str]:
    """What happens to a position, apart from its deliverable."""
    changes = []
    if series.contract_multiplier != ONE:
        changes.append(f"each contract becomes {plain(trimmed(series.contract_multiplier))}")
    if series.strike_divisor != ONE:
        changes.append(f"strikes are divided by {plain(trimmed(series.strike_divisor))}")
    if series.strike_reduction:
        changes.append(f"strikes fall by {dollars(series.strike_reduction)}")
    if series.multiplier not in (None, HUNDRED):
        changes.append(f"the multiplier is {series.multiplier:f}")
    return changes


def series_text(series: Series) -> str:
    """`NBL → CVX1, from October 5, 2020: one contract delivers 11 CVX.`"""
    day = series.effective_date
    clauses = [f"one contract delivers {deliverable_text(series)}", *contract_changes(series)]
    when = f"from {long_date(day)}" if day else "date not yet set"
    return f"{' → '.join(series.roots)}, {when}: {'; '.join(clauses)}."


def series_name(contract: Contract) -> str:
    """`the November 15, 2021 $2,925.00 put`."""
    return f"the {long_date(contract.expiration)} {dollars(contract.strike)} {contract.right}"


def directive_text(directive: Directive) -> str:
    root = directive.root or "the memos cited"
    day = long_date(directive.date) if directive.date else "a day not yet set"
    cash = "" if directive.cash is None else f" One contract delivers {dollars(directive.cash)}."
    return {
        "call_off": f"The adjustment of {root} is called off.",
        "postpone": f"The adjustment of {root} is moved to {day}.",
        "expire": f"Later expiries of {root} are brought forward to {day}.{cash}",
        "consolidate": f"{root} contracts become {directive.successor} on {day}.",
        "keep_multiplier": f"{root} keeps the multiplier that it had.",
        "extend": f"The {directive.ticker or 'rights or warrants'} in {root} now lapse on {day}.",
        "move_series": _series_move_text(directive),
        "broker_to_broker": f"From {day}, exercises of {root} settle broker to broker.",
        "end_broker_to_broker": f"From {day}, exercises of {root} settle through NSCC again.",
        "no_automatic_exercise": f"From {day}, expiring {root} contracts are not exercised "
        "automatically. Their holders must give an instruction.",
        "resume_automatic_exercise": f"From {day}, expiring {root} contracts are exercised "
        "automatically, as usual.",
    }[directive.kind]


def _series_move_text(directive: Directive) -> str:
    when = f" on {long_date(directive.date)}" if directive.date else ""
    where = f"to {directive.successor or 'another root'}{when}"
    if not directive.contract:
        return f"Some series of {directive.root} move {where}. Their list could not be read."
    contract = parse_contract(directive.contract)
    name = series_name(contract) if contract else directive.contract
    return f"In {directive.root}, {name} moves {where}."


def terms_heading(memo: Memo, source: str) -> str:
    """The heading over a memo's terms. Only those left as read from a file are called issued."""
    how = {
        "official": "issued",
        "edited": "changed by staff",
        "typed": "typed by staff",
        "report": "given in OCC's report",
    }
    return f"Terms as {'proposed' if memo.anticipated else how.get(source, 'worked out here')}"

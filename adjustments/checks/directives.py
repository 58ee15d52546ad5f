"""Checks that each directive has what its kind needs, and that none is missing."""

import re
from collections.abc import Iterator

from adjustments.checks.dates import check_directive_date
from adjustments.findings import Finding, error
from adjustments.osi import parse_contract
from adjustments.settlement.rules import names_broker_to_broker
from adjustments.symbols import ROOT, TICKER
from adjustments.terms import ENDED_BY, Directive, Memo, Restriction

_NEEDS = {
    "expire": ("root", "date"),
    "consolidate": ("root", "date", "successor"),
    "keep_multiplier": ("root",),
    "extend": ("root", "date"),
    "move_series": ("root",),
    **dict.fromkeys([*ENDED_BY, *ENDED_BY.values()], ("root", "date")),
}
_LISTED_SERIES_NEEDS = ("root", "date", "successor")
# The fields that only one kind has.
_ONLY_FOR = {"contract": "move_series", "ticker": "extend"}
# How a memo speaks of each restriction.
TOPICS: dict[Restriction, str] = {
    "broker_to_broker": r"broker[-\s]{1,3}to[-\s]{1,3}broker",
    "no_automatic_exercise": r"\bex(?:ercise)?[-\s]{1,3}by[-\s]{1,3}ex(?:ception)?\b"
    r"|\bauto(?:matic)?[-\s]{1,3}exercise",
}
_NAMES: dict[Restriction, str] = {
    "broker_to_broker": "broker-to-broker settlement",
    "no_automatic_exercise": "a change to automatic exercise",
}
# A subject about thresholds, deadlines or procedures restricts no root.
_GENERAL = re.compile(r"(?i)threshold|procedure|reminder|rule|cut-?off|holiday|guide")


def check_restrictions(memo: Memo, title: str) -> Iterator[Finding]:
    """A restriction that the `title` announces must be among the directives."""
    if memo.anticipated or memo.generated or (_GENERAL.search(title) and not memo.symbols):
        return
    given = {each.restriction for each in memo.directives}
    if any(map(names_broker_to_broker, memo.series)):
        given.add("broker_to_broker")
    for restriction, topic in TOPICS.items():
        if restriction not in given and re.search(topic, title, re.IGNORECASE):
            message = (
                f"The subject announces {_NAMES[restriction]}, but no root was found for which it "
                'begins or ends. Add each under "What it does in words".'
            )
            yield error("no_restriction", message, "directives")


def check_directives(memo: Memo) -> Iterator[Finding]:
    yield from check_restrictions(memo, memo.subject)
    for index, each in enumerate(memo.directives):
        at = f"directives.{index}"
        needs = _NEEDS.get(each.kind, () if memo.references else ("root",))
        for name in _LISTED_SERIES_NEEDS if each.contract else needs:
            if getattr(each, name) is None:
                what = f'"{each.kind.replace("_", " ")}" for {each.root or "a root"}'
                yield error("bad_directive", f"The directive {what} has no {name}.", f"{at}.{name}")
        for root in each.roots:
            if not ROOT.fullmatch(root):
                message = f'"{root}" is not a symbol: up to 8 capital letters and digits.'
                yield error("bad_symbol", message, f"{at}.root")
        if each.successor and each.successor == each.root:
            yield error("bad_directive", f"{each.root} cannot join itself.", f"{at}.successor")
        yield from check_directive_date(memo, each.date, f"{at}.date")
        yield from _check_own_fields(each, at)
        yield from _check_contract(each, f"{at}.contract")
    yield from _check_successors(memo)


def _check_own_fields(directive: Directive, at: str) -> Iterator[Finding]:
    for name, kind in _ONLY_FOR.items():
        if getattr(directive, name) and directive.kind != kind:
            message = f'The directive "{directive.kind.replace("_", " ")}" takes no {name}.'
            yield error("bad_directive", message, f"{at}.{name}")
    if directive.ticker and not TICKER.fullmatch(directive.ticker):
        yield error("bad_symbol", f'"{directive.ticker}" is not a ticker.', f"{at}.ticker")


def _check_contract(directive: Directive, at: str) -> Iterator[Finding]:
    if not (symbol := directive.contract):
        return
    contract = parse_contract(symbol)
    if contract is None or contract.osi != symbol:
        message = f'"{symbol}" is not a standard contract symbol, such as 2GE   270115C00340000.'
        yield error("bad_directive", message, at)
    elif directive.root and contract.root != directive.root:
        yield error("bad_directive", f"{symbol} is not a series of {directive.root}.", at)
    elif directive.date and contract.expiration < directive.date:
        yield error("date_order", f"{symbol} expires before it moves, on {directive.date}.", at)


def _check_successors(memo: Memo) -> Iterator[Finding]:
    """One series goes to one root."""
    successors: dict[str, str | None] = {}
    for index, each in enumerate(memo.directives):
        if each.contract and successors.setdefault(each.contract, each.successor) != each.successor:
            message = f"{each.contract} is listed for more than one new root."
            yield error("bad_directive", message, f"directives.{index}.successor")

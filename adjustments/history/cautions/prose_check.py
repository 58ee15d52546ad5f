"""What a further adjustment's own prose says of its event.

This is the only check left where the security has no standard options, or their memo is missing.
Prose is read loosely: any figure in it may be the one that applies, and with none it raises no
doubt.
"""

import re
from collections.abc import Iterator
from decimal import Decimal

from adjustments.history.cautions.continuity import (
    CASH,
    SHARES_SLACK,
    cash_slack,
    cut_off,
    waiting_in,
    worth_of,
)
from adjustments.history.matching.evidence import company, revises, securities
from adjustments.lapsing import less_dropped
from adjustments.money import HUNDRED, ONE, ZERO
from adjustments.symbols import root_of
from adjustments.terms import Kind, Memo, Series

_WORDS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_FIGURE = r"(?:\d{1,6}(?:,\d{3}){0,2}(?:\.\d{1,12})?|\.\d{1,12})"
_COUNT = rf"(?<![\w$.,#/])({_FIGURE}|{'|'.join(_WORDS)})(?![\w/])"
# 1-for-10, or one right for every four shares.
_ONE_FOR_ANOTHER = re.compile(
    rf"{_COUNT}(?:[- ]for[- ]{_COUNT}"
    rf"|(?: (?!half|third|quarter)[a-z()]+){{1,6}} for (?:each|every)\b(?: {_COUNT})?)"
)
# 0.64 of a share, but not $0.64.
_DECIMAL = re.compile(r"(?<![\w$.,])(?<!\$ )(\d{0,3}\.\d{1,12})(?!\d| ?%)")
# 2 Acme Corp. (ACME) shares: a ratio, or the count in a deliverable.
_WHOLE = re.compile(rf"{_COUNT} ")
_PERCENT = re.compile(rf"({_FIGURE}) ?% (?:stock|share) dividend")
_DOLLARS = re.compile(rf"\$ ?({_FIGURE})")
_LAPSES = re.compile(
    r"(?:(?i:rights|warrants) \(([A-Z.]{2,8})\)|\b([A-Z.]{2,8}) (?i:rights|warrants))"
    r"[^.]{0,40}\b(?:expire|lapse)"
)
_ROUNDS = re.compile(r"\bround|\bfraction")
_SPLITS = {Kind.FURTHER_ADJUSTMENT, Kind.SPLIT, Kind.REVERSE_SPLIT}
_RENAMES = {Kind.NAME_CHANGE, Kind.SYMBOL_CHANGE, Kind.CUSIP_CHANGE}


def prose_contradicts_terms(memo: Memo, held: Series, terms: Series) -> bool:
    """Whether no event of one security in `held`, at the figures in the memo, gives `terms`."""
    before = worth_of(less_dropped(held, terms), as_adjusted=False)
    after = worth_of(terms)
    if before is None or after is None or before.keys() == {CASH}:
        return False
    text = " ".join(f"{memo.subject}. {memo.background}".lower().split())
    ratios, amounts = {*_ratios(text)}, {*map(_number, _DOLLARS.findall(text))}
    if {*memo.kinds} - {Kind.FURTHER_ADJUSTMENT} <= _RENAMES and _RENAMES & {*memo.kinds}:
        ratios.add(ONE)
    # A memo with any other reason to restate the terms may only recall an earlier event.
    adjusts = {*memo.kinds} <= _SPLITS and len(terms.roots) == 1 and not revises(memo)
    never_held = lapsed_in(memo) - securities(held) - securities(terms)
    if _swaps_unnamed(memo, held, terms) or (never_held and adjusts):
        return True
    if before == after:
        return adjusts and "split" in text and bool(ratios - {ONE})
    if ratios:
        # One for ten, said of a dividend, is on top of the ten.
        ratios |= {ONE + each for each in ratios if each < ONE} | {ONE}
        ratios |= {*map(_number, _WHOLE.findall(text))}
    slack = (ONE if _ROUNDS.search(text) else SHARES_SLACK) * max(ONE, terms.contract_multiplier)
    cut = cut_off(terms)

    def fits(key: str, gained: Decimal, count: Decimal) -> bool:
        if key == CASH:
            figures, within = amounts, SHARES_SLACK + cash_slack(count, gained / (count or ONE))
            unstated = not (amounts or ratios)
        else:
            figures, within, unstated = ratios, slack + cut.get(key, ZERO), not ratios
        if unstated:
            return gained > -within
        return any(abs(gained - count * each) < within for each in (ZERO, *figures))

    def leads(root: str, count: Decimal) -> bool:
        kept = before | {root: before[root] - count}
        gains = {key: after.get(key, ZERO) - kept.get(key, ZERO) for key in {*before, *after}}
        return all(fits(key, gained, count) for key, gained in gains.items())

    # A pending fraction may go through an event as shares do, or wait it out.
    waiting = waiting_in(held)
    return not any(
        leads(root, before[root] - aside)
        for root in before.keys() - {CASH}
        for aside in {ZERO, waiting.get(root, ZERO)}
    )


def _swaps_unnamed(memo: Memo, held: Series, terms: Series) -> bool:
    """Whether one security takes the place of another that the memo never speaks of."""
    text = f"{memo.subject} {memo.background}".replace(".", "").lower()
    words, new = {*re.findall(r"\w+", text)}, securities(terms) - securities(held)
    return any(root.lower() in words for root in new) and any(
        leg.name and root not in securities(terms) and not words & {root.lower(), company(leg.name)}
        for leg in less_dropped(held, terms).legs
        if (root := root_of(leg.ticker or ""))
    )


def lapsed_in(memo: Memo) -> set[str]:
    """The rights and warrants, by root, that the memo says expire."""
    found = _LAPSES.findall(" ".join(memo.background.split()))
    return {root_of(wrapped or bare) for wrapped, bare in found}


def _ratios(text: str) -> Iterator[Decimal]:
    for new, old, every in _ONE_FOR_ANOTHER.findall(text):
        if per := _number(old or every or "1"):
            yield _number(new) / per
    yield from map(Decimal, _DECIMAL.findall(text))
    yield from (_number(each) / HUNDRED for each in _PERCENT.findall(text))


def _number(text: str) -> Decimal:
    return Decimal(_WORDS.index(text) + 1 if text in _WORDS else text.replace(",", ""))

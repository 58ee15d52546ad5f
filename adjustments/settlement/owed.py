"""What a settlement memo makes due, in the words that lead its page, its notice and its alert."""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain, pairwise

from adjustments.calendar import DAY, long_date
from adjustments.describe import listed
from adjustments.history.steps import IN_FORCE, Step, TimelineOf, position
from adjustments.money import ZERO, dollars, plain
from adjustments.settlement.release import cash_in, cash_on_time
from adjustments.settlement.rules import via_of
from adjustments.terms import CashInLieu, Memo, Series
from adjustments.twins import group_twins


def what_is_owed(timeline_of: TimelineOf, memo: Memo) -> list[str]:
    """A paragraph for each deliverable that a settlement fixes. Other memos have none.

    It gives all the cash of one contract, and then who owes it, for which days, under which roots
    and through whom.
    """
    cash = memo.cash_in_lieu
    if cash is None:
        return []
    paragraphs = []
    for group in group_twins(memo.series):
        series, roots = group[0], [each.roots[-1] for each in group]
        # Another price may have been entered or corrected since the memo was written.
        own = (s.terms for s in timeline_of(roots[0]) if s.memo == memo.ref and s.settlement)
        series = next(filter(None, own), series)
        by_root = [[*_waited(timeline_of, root, cash)] for root in roots]
        waited = by_root[0]
        sentences = [
            _amount(series, roots, cash, waited),
            _who(series, cash),
            *_earlier_roots([*chain(*by_root)], cash),
            *_changed_cash(waited),
        ]
        paragraphs.append(" ".join(sentences))
    return paragraphs


def _waited(timeline_of: TimelineOf, root: str, cash: CashInLieu) -> Iterator[Step]:
    """The steps under which the cash waited, latest first, back through any change of symbol."""
    first, day = cash.delayed_from, cash.delayed_through
    while first and day and day >= first:
        steps = timeline_of(root)
        index = position(steps, day)
        step = steps[index] if index >= 0 else None
        if not (step and step.start and step.terms and step.action in IN_FORCE):
            return
        yield step
        root, day = step.terms.old_symbol if step.action == "arrive" else root, step.start - DAY


def _amount(series: Series, roots: list[str], cash: CashInLieu, waited: list[Step]) -> str:
    each = f"each {listed(roots)} contract"
    if series.waits:
        what = "a fraction's price" if series.fractions else "an estimate"
        so_far = dollars(cash_in(series))
        return f"Of the cash for {each}, {so_far} is fixed, but all of it still waits for {what}."
    before = next((step.terms for step in waited if step.terms and step.terms.waits), None)
    owed = cash_in(series) - (cash_on_time(before) if before else ZERO)
    return f"{dollars(owed)} is now owed for {each}{_parts(owed, cash)}."


def _parts(owed: Decimal, cash: CashInLieu) -> str:
    """`: $24.51 in lieu of 0.43 AZN, and $6,000.00 of other cash that waited with it`."""
    lines = [line for line in cash.prices if line.amount is not None]
    rest = owed - sum((line.amount or ZERO for line in lines), ZERO)
    if not lines or rest < 0:
        return ""
    fractions = [
        f"{plain(line.fraction) if line.fraction else 'a fraction of'} {line.ticker}"
        for line in lines
    ]
    if len(lines) == 1 and not rest:
        return f", in lieu of {fractions[0]}"
    in_lieu = listed(
        f"{dollars(line.amount or ZERO)} in lieu of {fraction}"
        for line, fraction in zip(lines, fractions, strict=True)
    )
    return f": {in_lieu}" + (f", and {dollars(rest)} of other cash that waited" if rest else "")


def _who(series: Series, cash: CashInLieu) -> str:
    who = "Those who exercised a put or were assigned on a call"
    who = who if series.product == "option" else "Those who had to deliver"
    days = _days(cash.delayed_from, cash.delayed_through) or "while the cash waited"
    owe = "will owe" if series.waits else "owe"
    if not any(leg.kind == "security" for leg in series.legs):
        return f"{who} {days} {owe} it, less the strike amount. OCC settles the difference."
    vias = {via_of(leg) for leg in series.legs if leg.kind != "security"}
    through = {"nscc": "NSCC settles", "broker_to_broker": "Members settle between them"}
    settles = next((through[via] for via in sorted(vias) if via in through), "OCC settles")
    return f"{who} {days} {owe} it. {settles} the cash."


def _days(first: dt.date | None, last: dt.date | None) -> str:
    if first and first == last:
        return f"on {long_date(first)}"
    ends = {"from": first, "through": last}
    return " ".join(f"{word} {long_date(day)}" for word, day in ends.items() if day)


def _earlier_roots(waited: list[Step], cash: CashInLieu) -> Iterator[str]:
    """A sentence for each change of symbol during the wait."""
    olds: dict[dt.date, list[str]] = {}
    for step in waited:
        within = step.start and cash.delayed_from and step.start > cash.delayed_from
        if within and step.start and step.terms and step.action == "arrive":
            olds.setdefault(step.start, []).append(step.terms.old_symbol)
    for day, roots in sorted(olds.items()):
        yield f"Exercises before {long_date(day)} were booked under {listed(roots)}."


def _changed_cash(waited: list[Step]) -> Iterator[str]:
    """A warning where another event changed the deliverable's cash during the wait."""
    for later, earlier in pairwise(waited):
        if not later.settlement and _cash(later) != _cash(earlier):
            yield (
                f"Memo {later.memo} changed the cash during those days, so an earlier exercise "
                "may owe another amount."
            )
            return


def _cash(step: Step) -> list[Decimal | None]:
    legs = step.terms.legs if step.terms else ()
    return [leg.size for leg in legs if leg.kind != "security"]

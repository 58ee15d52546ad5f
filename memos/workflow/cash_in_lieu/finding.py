"""Finding the fraction or estimate that staff mean, under any root that its contracts have had."""

import datetime as dt
from collections.abc import Collection, Mapping
from dataclasses import replace
from decimal import Decimal

from django.utils import timezone

from adjustments.describe import leg_text, listed
from adjustments.history.queries.waits import Wait, begins, lives_of, price_is_missing, waits_in
from adjustments.history.steps import Step, TimelineOf
from adjustments.symbols import base_root, is_adjusted, plain_ticker, twins
from memos.models import Memo
from memos.store.history.library import Library
from memos.store.history.timelines import timelines
from memos.store.queries.pending import Pending, pending_under
from memos.workflow.errors import ActionRefused


class WhichFraction(ActionRefused):
    """A price that fits the fractions of two events. Staff have to name the memo."""


def find_pending(root: str, corrects: Memo | None = None) -> Pending:
    """What waits for a price in `root`, or would but for the notice that is being corrected."""
    timeline_of, stored = _timelines_without(corrects), timelines()
    day = (corrects and corrects.date) or timezone.localdate()
    waits = [
        each
        for each in _open_waits(timeline_of, root, day)
        if corrects or not each.dropped or price_is_missing(stored, each)
    ]
    if not waits:
        raise ActionRefused(_why_not_pending(timeline_of, root))
    step = max((_step_on(each, day) for each in waits), key=begins)
    return replace(pending_under(timeline_of, step), first=waits[0].first, waits=tuple(waits))


def chosen(
    root: str,
    tickers: Collection[str],
    fixes_estimate: bool,
    day: dt.date,
    corrects: Memo | None = None,
    memo: str | None = None,
) -> Pending:
    """The terms on `day`, with the waits that prices of these tickers end. `memo` narrows them."""
    timeline_of = _timelines_without(corrects)
    waits = _open_waits(timeline_of, root, (corrects and corrects.date) or timezone.localdate())
    if not waits:
        raise ActionRefused(_why_not_pending(timeline_of, root))
    meant = [each for each in waits if fixes_estimate and not each.is_fraction]
    for ticker in tickers:
        meant += _fractions_of(ticker, waits, root, day, corrects, memo)
    for wait in meant:
        _check_day(wait, day)
    step = _step_on(meant[0] if meant else waits[-1], day)
    first = min(meant or waits, key=lambda each: each.since).first
    meant = [each for each in waits if each in meant]
    return replace(pending_under(timeline_of, step), first=first, waits=tuple(meant))


def as_on_the_day(prices: Mapping[str, Decimal], pending: Pending) -> dict[str, Decimal]:
    """The prices, under the tickers of the notice's day where a security has been renamed."""
    legs = {name: x.leg_at(pending.steps[0]) for x in pending.waits for name in _tickers(x)}
    renamed = {name: leg.ticker for name, leg in legs.items() if leg and leg.ticker}
    if len({*map(plain_ticker, prices)}) < len(prices):
        return dict(prices)
    return {renamed.get(plain_ticker(typed), typed): price for typed, price in prices.items()}


def roots_covered(pending: Pending) -> list[str]:
    """The roots that the contracts have had during these waits."""
    steps = (step for wait in pending.waits for step in wait.steps)
    return [step.symbol for step in steps if step.pending]


def fraction_text(wait: Wait) -> str:
    return f"the {leg_text(wait.legs[-1])} of memo {wait.memo}"


def notices_behind(notice: Memo | None) -> list[str]:
    return [notice.ref, *notice.supersedes] if notice else []


def _timelines_without(notice: Memo | None) -> TimelineOf:
    # A later notice that rests on the corrected one would hide the wait, were they of one day.
    resting = Memo.objects.published().filter(generated=True, settles=notice.ref) if notice else []
    without = [*notices_behind(notice), *(each.ref for each in resting)]
    return Library(without=without, gaps=False).timeline


def _open_waits(timeline_of: TimelineOf, root: str, day: dt.date) -> list[Wait]:
    """What can still be fixed for the contracts that are in the root on `day`, or last were."""
    for symbol in twins(root):
        for steps in lives_of(timeline_of, symbol, day):
            waits = [
                each
                for each in waits_in(steps)
                if each.legs[0].kind != "security" and begins(each.steps[0]) <= day
                if each.can_be_fixed and _step_on(each, day).pending
            ]
            if waits:
                return waits
    return []


def _step_on(wait: Wait, day: dt.date) -> Step:
    """Its step on that day, or else the nearest."""
    pending = [each for each in wait.steps if each.pending or each.disputed] or wait.steps
    return next((each for each in reversed(pending) if begins(each) <= day), pending[0])


def _fractions_of(
    ticker: str, waits: list[Wait], root: str, day: dt.date, corrects: Memo | None, memo: str | None
) -> list[Wait]:
    """The fractions that a price is for, which are all of one event."""
    found = [
        each
        for each in waits
        if each.is_fraction and plain_ticker(ticker) in _tickers(each) and memo in (None, each.memo)
    ]
    if not found:
        of_memo = f" from memo {memo}" if memo else ""
        raise ActionRefused(f"{root} has no pending fraction of {ticker}{of_memo}.")
    found = [each for each in found if _is_open_on(each, day)] or found[:1]
    found = [each for each in found if root in {base_root(x.symbol) for x in each.steps}] or found
    if corrects:
        sizes = {line.fraction for line in corrects.prices.all()}
        found = [each for each in found if each.legs[0].quantity in sizes] or found
        found = [each for each in found if each.since == corrects.delayed_from] or found
    if len({each.memo for each in found}) > 1:
        raise WhichFraction(
            f"{root} waits for two prices of {ticker}, for {listed(map(fraction_text, found))}. "
            "Say which memo's fraction this price is for."
        )
    born = found[0].steps[0].terms
    if found[1:] and born and is_adjusted(born.old_symbol):
        raise ActionRefused(
            f"Memo {found[0].memo} lists two fractions of {ticker}. Publish the memo that left "
            "the earlier one, so that each can be given its own price."
        )
    return found


def _tickers(wait: Wait) -> set[str]:
    return {plain_ticker(leg.ticker or "") for leg in wait.legs}


def _is_open_on(wait: Wait, day: dt.date) -> bool:
    # Cash is fixed before anything more is done that day.
    last_day = begins(wait.closed_by) if wait.closed_by else dt.date.max
    return begins(wait.steps[0]) <= day <= last_day


def _check_day(wait: Wait, day: dt.date) -> None:
    if day < (first := begins(wait.steps[0])):
        raise ActionRefused(f"The date, {day}, is before the terms took effect on {first}.")
    if wait.closed_by and not _is_open_on(wait, day):
        raise ActionRefused(
            f"From {begins(wait.closed_by)}, memo {wait.closed_by.memo} no longer lists "
            f"{fraction_text(wait)}. If it was paid in cash, give the earlier date on which its "
            "price was fixed."
        )


def _why_not_pending(timeline_of: TimelineOf, root: str) -> str:
    steps = [step for step in timeline_of(root) if step.action != "gap"]
    dated = [step for step in steps if step.start and step.start <= timezone.localdate()]
    last = dated[-1] if dated else None
    if not steps:
        return f"No published series has the symbol {root}."
    if last is None and any(step.start for step in steps):
        return f"The adjustment of {root} has not taken effect yet."
    if last is None:
        return f"{root} is only anticipated, so it cannot be finalized."
    if last.settlement:
        what = "Cash in lieu" if last.settlement.prices else "The cash"
        return f"{what} for {root} was already fixed, by memo {last.memo}."
    return f"{root} has no pending cash in lieu or estimated cash. {last.summary}"

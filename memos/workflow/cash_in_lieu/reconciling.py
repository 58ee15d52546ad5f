"""An official settlement memo, held against the notice that was generated before it came."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace

from adjustments import terms
from adjustments.cash_in_lieu import settled
from adjustments.describe import deliverable_text
from adjustments.estimates import fixes_estimate
from adjustments.findings import Finding, error
from adjustments.history.matching.precedence import Statement, contents, replaces
from adjustments.history.matching.settlement_matching import same_wait
from adjustments.lapsing import less_dropped
from adjustments.money import dollars
from adjustments.pricing import holdings
from memos.models import Mention
from memos.store.history.library import Library
from memos.store.records.documents import roots_of


def _standing_notices(value: terms.Memo, library: Library) -> list[terms.Memo]:
    """Those generated for the roots of an official memo, and not since corrected."""
    memos = [] if value.generated else library.memos(Mention.Role.ROOT, roots_of(value))
    corrected = {ref for memo in memos for ref in memo.supersedes}
    return [memo for memo in memos if memo.generated and memo.ref not in corrected]


def _restated(
    value: terms.Memo, notice: terms.Memo, wholly: bool = True
) -> Iterator[tuple[int, terms.Series]]:
    """Each of the notice's series that the memo also settles, with its place in the memo."""
    priced = {line.ticker for line in value.cash_in_lieu.prices} if value.cash_in_lieu else set()
    if not wholly and notice.cash_in_lieu:
        shared = tuple(line for line in notice.cash_in_lieu.prices if line.ticker in priced)
        cash = replace(notice.cash_in_lieu, prices=shared or notice.cash_in_lieu.prices)
        notice = replace(notice, cash_in_lieu=cash, kinds=() if shared else notice.kinds)
    for index, series in enumerate(value.series):
        ours = next((each for each in notice.series if each.roots == series.roots), None)
        if ours and replaces(Statement(value, series), Statement(notice, ours)):
            yield index, ours


def _same_estimate(value: terms.Memo, notice: terms.Memo) -> Iterator[tuple[int, terms.Series]]:
    """Each of the notice's series whose estimate the memo also gives as firm cash."""
    for index, series in enumerate(value.series if fixes_estimate(notice) else ()):
        for ours in notice.series:
            new, old = Statement(value, series), Statement(notice, ours)
            firm = ours.roots == series.roots and new.completes and not series.estimates
            later = old.delayed_from and new.day >= old.delayed_from
            if firm and later and same_wait(new, old, cited=False):
                yield index, ours


def _agree(value: terms.Memo, theirs: terms.Series, ours: terms.Series, library: Library) -> bool:
    """Whether they deliver the same, once each has what another settlement of the wait fixed."""
    ours = less_dropped(ours, theirs)
    if contents(theirs) == contents(ours):
        return True
    memos = [*library.memos(Mention.Role.ROOT, ours.roots), value]
    memos.sort(key=lambda each: each.date or dt.date.min)
    prices = {
        (line.ticker, line.fraction): line
        for each in memos
        for line in (each.cash_in_lieu.prices if each.cash_in_lieu else ())
    }

    def level(series: terms.Series) -> terms.Series:
        lines = (prices.get((leg.ticker or "", leg.quantity)) for leg in series.fractions)
        return settled(series, terms.CashInLieu(tuple(filter(None, lines))), dt.date.min)

    (shares, cash), (our_shares, our_cash) = holdings(level(theirs)), holdings(level(ours))
    # Where only one of them still has the estimate, their cash cannot be compared.
    apart = bool(theirs.estimates) != bool(ours.estimates) and not fixes_estimate(value)
    return shares == our_shares and (apart or cash == our_cash)


def replaced_notices(value: terms.Memo, library: Library) -> tuple[str, ...]:
    """Each generated notice whose place the memo wholly takes, and which it does not yet name."""
    notices = _standing_notices(value, library) if value.cash_in_lieu else []
    whole = [each for each in notices if len([*_restated(value, each)]) == len(each.series) > 0]
    return tuple(each.ref for each in whole if each.ref not in value.supersedes)


def against_notices(value: terms.Memo, library: Library) -> Iterator[Finding]:
    for notice in _standing_notices(value, library):
        whole = dict(_restated(value, notice))
        compared = whole | dict(_same_estimate(value, notice))
        for index, ours in (dict(_restated(value, notice, wholly=False)) | compared).items():
            series = value.series[index]
            theirs, generated = _figures(value), _figures(notice)
            differing = [key for key in theirs if generated.get(key) not in (None, theirs[key])]
            if index not in whole:
                # It fixes only part of what the notice does, so the days cannot be compared.
                differing = [key for key in differing if key.startswith("price")]
            if index in compared and not _agree(value, series, ours, library):
                theirs["deliverable"] = deliverable_text(series)
                generated["deliverable"] = deliverable_text(ours)
                differing.append("deliverable")
            for key in differing:
                yield error(
                    "notice_differs",
                    f"This memo gives the {key} as {theirs[key]}, but notice {notice.ref} gave "
                    f"{generated[key]}. Correct whichever is wrong, or overrule this to let the "
                    "memo replace the notice.",
                    f"series.{index}.legs",
                )


def _figures(memo: terms.Memo) -> dict[str, str]:
    cash = memo.cash_in_lieu or terms.CashInLieu()
    dates = {"first day owed": cash.delayed_from, "last day owed": cash.delayed_through}
    return {
        **{f"price of {each.ticker}": dollars(each.price) for each in cash.prices if each.price},
        **{label: day.isoformat() for label, day in dates.items() if day},
    }

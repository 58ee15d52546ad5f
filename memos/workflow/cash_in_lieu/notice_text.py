"""The follow-up notice for a cash-in-lieu price or for estimated cash, as a memo's values."""

import datetime as dt
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.utils import timezone

from adjustments import terms
from adjustments.cash_in_lieu import settled, settlement_of, shares_settled_through, with_formula
from adjustments.checks.slips import fixed_prices, prices_in
from adjustments.estimates import ESTIMATE, checked_amount, firm_cash, fixed_by
from adjustments.events.compose import terms_text
from adjustments.history.matching.precedence import contents
from adjustments.history.queries.answer import answer
from adjustments.history.steps import TimelineOf
from adjustments.money import dollars
from adjustments.pricing import holdings
from adjustments.settlement.owed import what_is_owed
from adjustments.settlement.release import cash_on_time
from adjustments.settlement.rules import VIAS, is_delayed, via_of
from adjustments.symbols import base_root, respelt, twins
from memos.models import Memo, SiteSettings
from memos.rendering import render_prose
from memos.store.history.timelines import timelines
from memos.store.queries.pending import Pending
from memos.workflow.cash_in_lieu.finding import as_on_the_day, chosen, notices_behind, roots_covered
from memos.workflow.cash_in_lieu.finding import find_pending as find_pending
from memos.workflow.errors import ActionRefused

# For the worked example, where staff gave no price for a security.
ILLUSTRATIVE_PRICE = Decimal("50.00")
_TITLES = {terms.Kind.CASH_IN_LIEU: "Cash in Lieu", terms.Kind.DETERMINATION: "Cash Distribution"}


def write_notice(
    root: str,
    prices: Mapping[str, Decimal],
    day: dt.date,
    example_prices: Mapping[str, Decimal] | None = None,
    corrects: Memo | None = None,
    amount: Decimal | None = None,
    memo: str | None = None,
) -> terms.Memo:
    """Builds the notice that fixes a root's pending cash, without saving it.

    `amount` fixes the estimated cash of one contract. With it, `prices` may be empty.
    `memo` names the event whose fraction is meant, where two of one ticker are pending.
    """
    pending = chosen(root, prices, amount is not None, day, corrects, memo)
    before = pending.series[0]
    _check(pending, day)
    try:
        held = holdings(before)[0]
        prices = respelt(as_on_the_day(prices, pending), held)
        example_prices = respelt(example_prices or {}, held)
        amount = None if amount is None else checked_amount(before, amount)
        cash = _settlement(pending, prices, amount, day)
    except ValueError as problem:
        raise ActionRefused(str(problem)) from None
    kinds = [terms.Kind.CASH_IN_LIEU] if cash.prices else []
    kinds += [] if amount is None else [terms.Kind.DETERMINATION]
    title = " and ".join(_TITLES[kind] for kind in kinds)
    example = dict.fromkeys(held, ILLUSTRATIVE_PRICE) | prices | example_prices
    series = tuple(
        with_formula(settled(each, cash, day, amount), example) for each in pending.series
    )
    _check_twins(pending, cash, series[0])
    earlier = _adjustment_behind(pending)
    cited = dict.fromkeys([earlier.ref, pending.memo])
    notice = terms.Memo(
        date=day,
        issuer=earlier.issuer,
        subject=f"{earlier.issuer or pending.root} - {title} Settlement",
        revision="correction" if corrects else None,
        kinds=tuple(kinds),
        symbols=tuple(dict.fromkeys([*pending.symbols, *roots_covered(pending)])),
        references=tuple(int(ref) for ref in cited if ref.isdigit()),
        series=series,
        cash_in_lieu=cash,
        generated=True,
        cash_entered=amount,
        settles=pending.memo,
        supersedes=tuple(notices_behind(corrects)),
    )
    if corrects:
        _check_correction(before, corrects.as_published(), notice)
    return replace(notice, background=_text(notice, pending, example, corrects))


def notice_after_edit(was: terms.Memo, now: terms.Memo, replacing: Memo | None) -> terms.Memo:
    """A notice whose figures staff have edited, with its formulas and text written for them.

    `replacing` is the published version, where there is one. Figures that fit no pending cash get
    only a short text.
    """
    example = _example_prices(was, now)
    series = (with_formula(replace(each, formula="", example=""), example) for each in now.series)
    now = replace(now, series=tuple(series))
    corrects = Memo.objects.published().filter(ref__in=now.supersedes[:1]).first()
    if pending := _fixed_by(now, replacing or corrects):
        return replace(now, background=_text(now, pending, example, corrects))
    return replace(now, background=terms_text(now.series) if now.series else "")


def _fixed_by(notice: terms.Memo, but_for: Memo | None) -> Pending | None:
    """The pending cash that an edited notice fixes, if it has all its figures and they fit any."""
    cash, day = notice.cash_in_lieu, notice.date
    if not (notice.series and day and cash and cash.delayed_from):
        return None
    if any(None in (line.fraction, line.price, line.amount) for line in cash.prices):
        return None
    root, fixes_estimate = base_root(notice.series[0].old_symbol), notice.cash_entered is not None
    for memo in (None, notice.settles):
        with suppress(ActionRefused):
            return chosen(root, fixed_prices(notice), fixes_estimate, day, but_for, memo)
    return None


def _example_prices(was: terms.Memo, now: terms.Memo) -> dict[str, Decimal]:
    """Those in the edited notice's example. One that only repeated a price follows that price."""
    old, new = fixed_prices(was), fixed_prices(now)
    given = prices_in(replace(now, cash_in_lieu=None, generated=False))
    own = {each.ticker: each.price for each in given if each.price != old.get(each.ticker)}
    held = (ticker for each in now.series for ticker in holdings(each)[0])
    return dict.fromkeys(held, ILLUSTRATIVE_PRICE) | new | own


def _adjustment_behind(pending: Pending) -> terms.Memo:
    return Memo.objects.published().with_ref(pending.first.memo or "").get().as_published()


def _text(
    notice: terms.Memo, pending: Pending, example: Mapping[str, Decimal], corrects: Memo | None
) -> str:
    timeline_of, before, after = timelines(), pending.series[0], notice.series[0]
    cash, day = notice.cash_in_lieu or terms.CashInLieu(), notice.date or pending.since
    return render_prose(
        "notices/cash_in_lieu.txt",
        owed=what_is_owed(timeline_of, notice),
        pending=pending,
        earlier=_adjustment_behind(pending),
        cash=cash,
        amount=notice.cash_entered,
        before=before,
        after=after,
        on_time=cash_on_time(before),
        **_securities(timeline_of, pending, cash.shares_settled_through or day),
        example={ticker: example[ticker] for ticker in holdings(after.counted_on(day))[0]},
        corrects=corrects,
        standing_line=SiteSettings.load().notice_line,
    )


def _securities(timeline_of: TimelineOf, pending: Pending, day: dt.date) -> dict[str, Any]:
    """The securities that `settled` on that day, by route, and those that are `still_delayed`."""
    found = answer(timeline_of, pending.symbols[0], day)
    series = (found and found.status == "in_force" and found.terms) or pending.series[0]
    settled: dict[terms.Via, list[str]] = {}
    delayed: list[str] = []
    for leg in (each for each in series.counted_on(day).legs if each.kind == "security"):
        names = delayed if is_delayed(leg, series) else settled.setdefault(via_of(leg), [])
        names.append(leg.ticker or leg.name or "")
    return {"settled": settled, "still_delayed": delayed, "vias": VIAS}


def _settlement(
    pending: Pending, prices: Mapping[str, Decimal], amount: Decimal | None, day: dt.date
) -> terms.CashInLieu:
    before, since = pending.series[0], pending.since
    if prices or (amount is None and before.fractions):
        meant = (wait.leg_at(pending.steps[0]) for wait in pending.waits if wait.is_fraction)
        legs = tuple(filter(None, meant)) or before.fractions
        return settlement_of(replace(before, legs=legs), prices, since, day)
    if amount is None:
        raise ValueError(f"{before.symbol} needs the cash for one contract.")
    return terms.CashInLieu((), since, day, shares_settled_through(since, day))


def _check_correction(before: terms.Series, old: terms.Memo, new: terms.Memo) -> None:
    """A correction replaces the whole notice, so what it left out would be pending again."""
    if (old.date, old.series, old.cash_in_lieu) == (new.date, new.series, new.cash_in_lieu):
        raise ActionRefused(f"Notice {old.ref} has these figures, so there is nothing to correct.")
    waiting = {leg.ticker for leg in before.fractions} | ({ESTIMATE} if before.estimates else set())
    if left := (fixed_by(old) - fixed_by(new)) & waiting:
        what = "estimated cash" if ESTIMATE in left else f"price of {min(left)}"
        raise ActionRefused(
            f"Notice {old.ref} fixed the {what}, so its correction must give that too."
        )


def _check(pending: Pending, day: dt.date) -> None:
    first, *rest = pending.series
    if any(contents(twin) != contents(first) for twin in rest):
        raise ActionRefused(
            f"{' and '.join(pending.symbols)} deliver different things. Correct that first."
        )
    if day > timezone.localdate():
        raise ActionRefused(f"The date, {day}, is in the future.")


def _check_twins(pending: Pending, cash: terms.CashInLieu, after: terms.Series) -> None:
    """A twin whose cash was fixed by another memo has already given the figure."""
    timeline_of, ours = timelines(), {line.ticker: line.price for line in cash.prices}
    for twin in sorted({*twins(pending.root)} - {*pending.symbols}):
        for step in timeline_of(twin):
            if step.settlement and step.start and step.start >= pending.since:
                theirs = None if after.waits or ours else step.terms
                if theirs and not theirs.waits and firm_cash(theirs) != firm_cash(after):
                    raise ActionRefused(
                        f"Memo {step.memo} fixed the cash of {twin} at "
                        f"{dollars(firm_cash(theirs))}. Its twin takes the same amount."
                    )
                for line in step.settlement.prices:
                    if line.price and ours.get(line.ticker, line.price) != line.price:
                        raise ActionRefused(
                            f"Memo {step.memo} fixed {line.ticker} at {dollars(line.price)} for "
                            f"{twin}. Its twin takes the same price."
                        )

"""A whole memo from an event."""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from adjustments.calendar import closing_day, early_expiry, long_date
from adjustments.describe import contract_changes, leg_text, listed
from adjustments.events.adjust import adjust, as_figure
from adjustments.events.event import Event, Payout
from adjustments.events.naming import suggest_root
from adjustments.history.statements import contents
from adjustments.money import ZERO, dollars, plain
from adjustments.pricing import shares_in
from adjustments.symbols import base_root, flex_prefix, is_adjusted
from adjustments.terms import Kind, Memo, Series


@dataclass(frozen=True, slots=True)
class Plan:
    """What staff say about a memo that is to be composed.

    With no `effective_date` the memo is anticipated. What else is left out is suggested.
    """

    date: dt.date
    effective_date: dt.date | None = None
    issuer: str | None = None
    symbol: str | None = None
    symbol_date: dt.date | None = None
    accelerated_to: dt.date | None = None
    strikes: Sequence[Decimal] = ()
    references: tuple[int, ...] = ()


def compose(
    event: Event, before: Sequence[Series], plan: Plan, is_free: Callable[[str], bool]
) -> Memo:
    """The memo that an event calls for.

    `before` is a root and its twins. Raises ValueError where the event cannot apply.
    """
    day = plan.effective_date or plan.date
    adjusted = [adjust(one, event, day, plan.strikes) for one in before]
    root = base_root(plan.symbol or suggest_root(before[0], adjusted[0], event, is_free))
    series = tuple(
        replace(
            one,
            symbol=flex_prefix(one.old_symbol) + root,
            effective_date=plan.effective_date,
            symbol_date=plan.effective_date and (plan.symbol_date or day),
            accelerated_to=plan.effective_date and (plan.accelerated_to or one.accelerated_to),
        )
        for one in adjusted
    )
    further = is_adjusted(series[0].old_symbol)
    title = "Further Adjustment" if further else event.kind.label
    title = title if plan.effective_date else f"Anticipated {title}"
    kinds = [event.kind]
    kinds += [Kind.FURTHER_ADJUSTMENT] if further else []
    kinds += [Kind.ACCELERATION] if adjusted[0].accelerated_to else []
    return Memo(
        date=plan.date,
        issuer=plan.issuer,
        subject=f"{plan.issuer or event.ticker} - {title}",
        anticipated=plan.effective_date is None,
        kinds=tuple(kinds),
        references=plan.references,
        series=series,
        background=f"{_event_text(event, plan)}\n\n{terms_text(series)}",
    )


def _payout_text(payout: Payout) -> str:
    figure, exact = as_figure(payout.ratio)
    if exact:
        return f"{plain(figure)} {payout.ticker}"
    new, old = payout.ratio.as_integer_ratio()
    return f"{new}/{old} {payout.ticker} ({new} for {old})"


def _event_text(event: Event, plan: Plan) -> str:
    company = f"{plan.issuer} ({event.ticker})" if plan.issuer else event.ticker
    when = f"From {long_date(plan.effective_date)}" if plan.effective_date else "If it goes ahead"
    if not (event.payouts or event.cash):
        return f"{when}, the shares of {company} are cancelled and holders get nothing."
    if event.kind == Kind.SYMBOL_CHANGE:
        return f"{when}, {company} trades as {event.payouts[0].ticker}."
    kept = event.own_ratio == 1
    parts = [*map(_payout_text, event.others if kept else event.payouts)]
    if event.cash:
        parts.append(
            f"{'about ' if event.uncertain else ''}{dollars(sum(event.cash, ZERO))} in cash"
        )
    verb = "also gets" if kept else "becomes"
    rounds = f" A fraction of a share is rounded {event.rounding}." if event.rounding else ""
    return f"{when}, each share of {company} {verb} {listed(parts)}.{rounds}"


def terms_text(series: Sequence[Series]) -> str:
    first = series[0]
    moves = [" becomes ".join(each.roots) for each in series if each.roots[1:]]
    legs = listed(leg_text(leg, named=True) for leg in first.legs) or "nothing"
    changes = listed(contract_changes(first)) or "strikes and the number of contracts do not change"
    sentences = [
        listed(moves) or "The symbol does not change",
        f"One contract delivers {legs}",
        changes[0].upper() + changes[1:],
    ]
    if first.fractions:
        which = "each" if first.fractions[1:] else "the"
        sentences.append(f"All of the cash waits until the price of {which} fraction is fixed")
    if first.accelerated_to:
        sentences.append(f"Later series now expire on {long_date(first.accelerated_to)}")
    return ". ".join(sentences) + "."


def same_event(was: Memo, now: Memo) -> bool:
    """Whether an edit has left what the contracts get, so that the facts behind it still hold."""
    old, new = ([(contents(x), x.factors) for x in memo.series[:1]] for memo in (was, now))
    return old == new


def text_after_edit(text: str, was: Memo, now: Memo) -> str:
    """The text that was written for a composed memo, once staff have changed its figures.

    What each share becomes is said only while the contracts still get what that gave them.
    """
    if not (was.series and now.series):
        return terms_text(now.series) if now.series else ""
    old, new = was.series[0], now.series[0]
    opening, day = text.partition("\n\n")[0], new.effective_date
    still_true = same_event(was, now) and was.issuer == now.issuer
    if still_true and old.effective_date and day:
        opening = opening.replace(long_date(old.effective_date), long_date(day))
    elif not still_true or day != old.effective_date:
        when = f"From {long_date(day)}" if day else "If it goes ahead"
        opening = f"{when}, {new.old_symbol} contracts are adjusted."
    return f"{opening}\n\n{terms_text(now.series)}"


def _ends(series: Series, memo: Memo) -> bool:
    """A series with no legs may only have left them unsaid."""
    return not shares_in(series) and bool(series.legs or Kind.ACCELERATION in memo.kinds)


def confirmed(anticipated: Memo, plan: Plan) -> Memo:
    """The adjustment that an anticipated memo turns into, now that its date is known."""
    if plan.effective_date is None:
        raise ValueError("The adjustment needs its effective date.")
    first, soon = anticipated.series[0], early_expiry(closing_day(plan.effective_date))

    def firm(one: Series) -> Series:
        twin = base_root(one.old_symbol) == base_root(first.old_symbol)
        chosen = (
            flex_prefix(one.old_symbol) + base_root(plan.symbol) if plan.symbol and twin else None
        )
        return replace(
            one,
            symbol=chosen or one.symbol,
            effective_date=plan.effective_date,
            symbol_date=plan.symbol_date or plan.effective_date,
            accelerated_to=one.accelerated_to or (soon if _ends(one, anticipated) else None),
        )

    series = tuple(map(firm, anticipated.series))
    if undecided := [one.old_symbol for one in series if one.symbol is None]:
        raise ValueError(f"The new symbol of {listed(undecided)} was left open. Type it.")
    opening = (
        f"The adjustment anticipated in memo {anticipated.ref} takes effect on "
        f"{long_date(plan.effective_date)}."
    )
    return Memo(
        date=plan.date,
        issuer=anticipated.issuer,
        subject=re.sub(r"anticipated\s+", "", anticipated.subject, flags=re.IGNORECASE),
        kinds=anticipated.kinds,
        references=(anticipated.number,) if anticipated.number else (),
        series=series,
        background=f"{opening}\n\n{terms_text(series)}",
        supersedes=(anticipated.ref,),
        composed_from=anticipated.composed_from,
    )

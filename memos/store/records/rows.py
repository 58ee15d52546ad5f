"""A memo's values to and from its normalized rows."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from typing import Any, cast

from django.db.models import prefetch_related_objects

from adjustments import terms
from adjustments.serial import directive_from
from adjustments.settlement.rules import departures_only
from memos.models import DeliverableLeg, FractionPrice, Memo, Series, SettlementAllocation, Strike
from memos.store.records.documents import directives_text

_MEMO = ("number", "date", "subject", "anticipated", "background", "generated", "cash_entered")
_MEMO_TEXT = ("issuer", "revision", "settles", "composed_from")
_DELAY = ("delayed_from", "delayed_through", "shares_settled_through")
_SERIES = (
    *("product", "old_symbol", "effective_date", "symbol_date", "accelerated_to", "multiplier"),
    *("contract_multiplier", "strike_divisor", "strike_reduction", "formula", "example"),
)
_LEG = tuple(field.name for field in fields(terms.Leg))
_KEY_DATES = {name: f"{name}_date" for name in terms.KEY_DATES}
_PRICE = ("ticker", "fraction", "price", "amount", "fee")


def _pick(source: object, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(source, name) for name in names}


def with_children(rows: Sequence[Memo]) -> list[Memo]:
    """A stand-in for each row that holds its children as they are now, in five queries for all."""
    fresh = [Memo(pk=row.pk) for row in rows]
    prefetch_related_objects(
        fresh, "prices", "series__legs", "series__allocations", "series__strikes"
    )
    return fresh


def value_of(row: Memo, fresh: Memo | None = None) -> terms.Memo:
    """The memo's values, read from its normalized rows.

    `fresh` is the row's stand-in from `with_children`, where many are read together.
    """
    fresh = fresh or with_children([row])[0]
    prices = tuple(terms.FractionPrice(**_pick(line, _PRICE)) for line in fresh.prices.all())
    return terms.Memo(
        **_pick(row, _MEMO),
        issuer=row.issuer or None,
        revision=cast(terms.Revision | None, row.revision or None),
        kinds=tuple(map(terms.Kind, row.kinds)),
        symbols=tuple(row.symbols),
        references=tuple(row.references),
        series=tuple(map(series_value, fresh.series.all())),
        cash_in_lieu=terms.CashInLieu(prices, **_pick(row, _DELAY)) if row.fixes_cash else None,
        ref=row.ref,
        local_ref=row.local_ref or None,
        settles=row.settles or None,
        composed_from=row.composed_from or None,
        supersedes=tuple(row.supersedes),
        directives=tuple(map(directive_from, json.loads(row.directives))),
        key_dates=terms.KeyDates(**{name: getattr(row, at) for name, at in _KEY_DATES.items()}),
    )


def series_value(row: Series) -> terms.Series:
    return terms.Series(
        **_pick(row, _SERIES),
        symbol=row.symbol or None,
        legs=tuple(map(leg_value, row.legs.all())),
        allocations=tuple((each.ticker, each.percent) for each in row.allocations.all()),
        strikes=tuple((each.old, each.new) for each in row.strikes.all()),
    )


def leg_value(row: DeliverableLeg) -> terms.Leg:
    # A text column is blank where the value is unknown.
    return terms.Leg(**{name: value for name, value in _pick(row, _LEG).items() if value != ""})


def completed(value: terms.Memo) -> terms.Memo:
    """Fill in what goes without saying, the same way however the memo came in."""
    roots = [root for series in value.series for root in series.roots]
    roots += [root for each in value.directives for root in each.roots]
    plain_kind = terms.Kind.ADJUSTMENT if value.series else terms.Kind.NOTICE
    if cash := value.cash_in_lieu:
        plain_kind = terms.Kind.CASH_IN_LIEU if cash.prices else terms.Kind.DETERMINATION
    kinds = value.kinds or (plain_kind,)
    return replace(
        value,
        symbols=tuple(dict.fromkeys([*roots, *value.symbols])),
        kinds=tuple(kind for kind in terms.Kind if kind in kinds),
        series=tuple(
            replace(
                departures_only(series), symbol_date=series.symbol_date or series.effective_date
            )
            for series in value.series
        ),
    )


def fill(row: Memo, value: terms.Memo) -> None:
    """Set the row's own columns, without saving."""
    columns = {
        **_pick(value, _MEMO),
        **_pick(value.cash_in_lieu or terms.CashInLieu(), _DELAY),
        **{name: getattr(value, name) or "" for name in _MEMO_TEXT},
        **{name: list(getattr(value, name)) for name in ("symbols", "references", "supersedes")},
        **{column: getattr(value.key_dates, name) for name, column in _KEY_DATES.items()},
        "kinds": [kind.value for kind in value.kinds],
        "directives": directives_text(value),
        "fixes_cash": value.cash_in_lieu is not None,
    }
    for name, column in columns.items():
        setattr(row, name, column)


def write_children(memos: Iterable[tuple[Memo, terms.Memo]]) -> None:
    """Create the rows beneath saved memos that have none."""
    memos = list(memos)
    series = [
        (Series(memo=row, position=at, symbol=each.symbol or "", **_pick(each, _SERIES)), each)
        for row, value in memos
        for at, each in enumerate(value.series)
    ]
    Series.objects.bulk_create(row for row, _ in series)
    DeliverableLeg.objects.bulk_create(
        _leg_row(row, at, leg) for row, each in series for at, leg in enumerate(each.legs)
    )
    SettlementAllocation.objects.bulk_create(
        SettlementAllocation(series=row, position=at, ticker=ticker, percent=percent)
        for row, each in series
        for at, (ticker, percent) in enumerate(each.allocations)
    )
    Strike.objects.bulk_create(
        Strike(series=row, position=at, old=old, new=new)
        for row, each in series
        for at, (old, new) in enumerate(each.strikes)
    )
    FractionPrice.objects.bulk_create(
        FractionPrice(memo=row, position=at, **_pick(line, _PRICE))
        for row, value in memos
        for at, line in enumerate(value.cash_in_lieu.prices if value.cash_in_lieu else ())
    )


def _leg_row(series: Series, position: int, leg: terms.Leg) -> DeliverableLeg:
    known = _pick(leg, ("kind", "approximate", "working", *terms.LEG_FIELDS[leg.kind]))
    columns = {name: value for name, value in known.items() if value is not None}
    return DeliverableLeg(series=series, position=position, **columns)

"""Values to and from the public JSON. Decimals are strings and dates ISO 8601."""

import datetime as dt
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any, get_args, get_type_hints

from adjustments.findings import Finding
from adjustments.formats import Json as Json
from adjustments.formats import upgrade
from adjustments.money import plain
from adjustments.pricing import pricing_of
from adjustments.settlement.rules import departures_only, is_delayed, via_of
from adjustments.terms import (
    KEY_DATES,
    LEG_FIELDS,
    CashInLieu,
    Directive,
    FractionPrice,
    KeyDates,
    Kind,
    Leg,
    Memo,
    Series,
)


def scalar(value: object) -> Any:
    if isinstance(value, Decimal):
        return plain(value)
    return value.isoformat() if isinstance(value, dt.date) else value


def _pick(source: object, *keys: str) -> Json:
    return {key: scalar(getattr(source, key)) for key in keys}


def _decimal(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)


def date_from(text: str | None) -> dt.date | None:
    return None if text is None else dt.date.fromisoformat(text)


def series_json(series: Series, day: dt.date | None = None) -> Json:
    """A series as JSON. Its `pricing` is that of `day`, where one is given."""
    pricing = pricing_of(series, day)
    return {
        **_pick(series, "product", "old_symbol", "symbol", "effective_date", "symbol_date"),
        **_pick(series, "multiplier", "contract_multiplier", "strike_divisor", "strike_reduction"),
        "strikes": {plain(old): plain(new) for old, new in series.strikes},
        "accelerated_to": scalar(series.accelerated_to),
        "legs": [_leg_json(leg, series) for leg in series.legs],
        "allocations": {ticker: plain(percent) for ticker, percent in series.allocations},
        "pricing": {
            "coefficients": {key: scalar(value) for key, value in pricing.coefficients.items()},
            "constant": scalar(pricing.constant),
        },
        "printed": {
            "formula": series.formula or None,
            "example": series.example or None,
            "workings": [leg.working or None for leg in series.legs],
        },
    }


def _leg_json(leg: Leg, series: Series) -> Json:
    """It always says how it settles, whether the memo or the rules decide that."""
    data = _pick(leg, "kind", *LEG_FIELDS[leg.kind], "approximate")
    return data | {"via": via_of(leg), "delayed": is_delayed(leg, series)}


def series_from(data: Json) -> Series:
    printed = data["printed"]
    series = Series(
        product=data["product"],
        old_symbol=data["old_symbol"],
        symbol=data["symbol"],
        effective_date=date_from(data["effective_date"]),
        symbol_date=date_from(data["symbol_date"]),
        multiplier=_decimal(data["multiplier"]),
        contract_multiplier=Decimal(data["contract_multiplier"]),
        strike_divisor=Decimal(data["strike_divisor"]),
        strike_reduction=Decimal(data["strike_reduction"]),
        strikes=tuple((Decimal(old), Decimal(new)) for old, new in data["strikes"].items()),
        accelerated_to=date_from(data["accelerated_to"]),
        legs=tuple(map(_leg_from, data["legs"], printed["workings"])),
        allocations=tuple((key, Decimal(value)) for key, value in data["allocations"].items()),
        formula=printed["formula"] or "",
        example=printed["example"] or "",
    )
    return departures_only(series)


def _parser_for(annotation: object) -> Callable[[Any], Any]:
    """What turns a JSON value back into a field of this type."""
    types = (annotation, *get_args(annotation))
    if Decimal in types:
        return _decimal
    if dt.date in types:
        return date_from
    return lambda value: value


_LEG_PARSERS = {name: _parser_for(hint) for name, hint in get_type_hints(Leg).items()}


def _leg_from(data: Json, working: str | None) -> Leg:
    values = {name: parse(data[name]) for name, parse in _LEG_PARSERS.items() if name in data}
    return Leg(**values, working=working or "")


_PRICE_FIGURES = ("fraction", "price", "amount", "fee")
_DELAY_DATES = ("delayed_from", "delayed_through", "shares_settled_through")


def cash_in_lieu_json(cash: CashInLieu | None) -> Json | None:
    if cash is None:
        return None
    prices = [_pick(line, "ticker", *_PRICE_FIGURES) for line in cash.prices]
    return {"prices": prices, **_pick(cash, *_DELAY_DATES)}


def cash_in_lieu_from(data: Json | None) -> CashInLieu | None:
    if data is None:
        return None
    prices = tuple(
        FractionPrice(line["ticker"], *(_decimal(line[key]) for key in _PRICE_FIGURES))
        for line in data["prices"]
    )
    return CashInLieu(prices, *(date_from(data[key]) for key in _DELAY_DATES))


def directive_json(directive: Directive) -> Json:
    return _pick(directive, "kind", "root", "date", "successor", "cash", "ticker", "contract")


def directive_from(data: Json) -> Directive:
    day, cash = date_from(data["date"]), _decimal(data["cash"])
    later = (data.get("ticker"), data.get("contract"))
    return Directive(data["kind"], data["root"], day, data["successor"], cash, *later)


def memo_json(memo: Memo) -> Json:
    """What the memo itself says."""
    return {
        **_pick(memo, "number", "date", "issuer", "subject", "anticipated", "revision"),
        "kinds": [kind.value for kind in memo.kinds],
        "symbols": list(memo.symbols),
        "references": list(memo.references),
        "series": [series_json(series) for series in memo.series],
        "cash_in_lieu": cash_in_lieu_json(memo.cash_in_lieu),
        "directives": [directive_json(each) for each in memo.directives],
        "key_dates": _pick(memo.key_dates, *KEY_DATES),
        "background": memo.background,
    }


def document_json(memo: Memo) -> Json:
    """The memo as this site holds it."""
    return {
        "ref": memo.ref,
        **memo_json(memo),
        **_pick(memo, "local_ref", "generated", "settles", "composed_from", "cash_entered"),
        "supersedes": list(memo.supersedes),
    }


def whole_json(data: Json, directives: Iterable[Json] = ()) -> Json:
    """A stored document, upgraded. One that is older than `via` gets the rules' answers."""
    data = upgrade(data, directives)
    for series in data["series"]:
        if any(leg["via"] is None for leg in series["legs"]):
            value = series_from(series)
            series["legs"] = [_leg_json(leg, value) for leg in value.legs]
    return data


def memo_from(data: Json) -> Memo:
    """The inverse of both `memo_json` and `document_json`, as any version wrote them."""
    data = upgrade(data)
    return Memo(
        number=data["number"],
        date=date_from(data["date"]),
        issuer=data["issuer"],
        subject=data["subject"],
        anticipated=data["anticipated"],
        revision=data["revision"],
        kinds=tuple(map(Kind, data["kinds"])),
        symbols=tuple(data["symbols"]),
        references=tuple(data["references"]),
        series=tuple(map(series_from, data["series"])),
        cash_in_lieu=cash_in_lieu_from(data["cash_in_lieu"]),
        background=data["background"],
        ref=data.get("ref", ""),
        local_ref=data.get("local_ref"),
        generated=data.get("generated", False),
        settles=data.get("settles"),
        composed_from=data.get("composed_from"),
        supersedes=tuple(data.get("supersedes", ())),
        directives=tuple(map(directive_from, data["directives"])),
        cash_entered=_decimal(data.get("cash_entered")),
        key_dates=KeyDates(**{name: date_from(day) for name, day in data["key_dates"].items()}),
    )


def finding_json(finding: Finding) -> Json:
    return {
        **_pick(finding, "severity", "code", "message"),
        "field": finding.field or None,
        "span": list(finding.span) if finding.span else None,
    }


def finding_from(data: Json) -> Finding:
    span = (data["span"][0], data["span"][1]) if data["span"] else None
    return Finding(data["severity"], data["code"], data["message"], data["field"] or "", span)

"""Seeded properties: terms survive being written out, a changed digit is caught, nothing raises."""

import datetime as dt
import re
from dataclasses import replace
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st
from stdnum import cusip

from adjustments.calendar import long_date
from adjustments.money import dollars, plain
from adjustments.pricing import pricing_of
from adjustments.strikes import computed_strike
from adjustments.terms import Leg, Series
from memos.reading.parse import read_text
from tests.reading.corpus import CASES, LAYOUTS, errors_of, outcome_of

seeded = settings(derandomize=True, max_examples=100, deadline=None, database=None)
layouts = st.sampled_from(sorted(LAYOUTS))
tickers = st.text("BCDFGHJKLMNPQRSTVWXZ", min_size=1, max_size=4)
names = st.sampled_from(
    ["Acme, Inc.", "Oak & Elm (UK) plc", "3D Fir Bull 2X ETF", "Yew S.A.B. de C.V."]
)
cusips = st.builds(
    "{}{:04}{}10".format, st.sampled_from("09G"), st.integers(0, 9999), st.sampled_from("1AH")
)
days = st.dates(dt.date(2010, 1, 1), dt.date(2030, 1, 1))


def figures(low: str, high: str, places: int) -> st.SearchStrategy[Decimal]:
    return st.decimals(low, high, places=places)


@st.composite
def securities(draw, ticker: str, quantity: Decimal) -> Leg:
    stem = draw(cusips)
    code, name = stem + cusip.calc_check_digit(stem), draw(names)
    kind = "fund" if name.endswith("ETF") else "common"
    return Leg("security", ticker, name, quantity, code, security_type=kind)


@st.composite
def baskets(draw) -> Series:
    old, *held = draw(st.lists(tickers, min_size=2, max_size=4, unique=True))
    legs = []
    for ticker in held:
        legs.append(draw(securities(ticker, draw(figures("1", "2500", 0)))))
        if draw(st.booleans()):
            legs.append(Leg("cash_in_lieu", ticker, quantity=draw(figures("0.01", "0.99", 2))))
    if draw(st.booleans()):
        each = draw(figures("0.01", "300", 2))
        legs.append(Leg("cash", amount=each * 100, working=f"{dollars(each)} x 100"))
    shares = {1: [], 2: [85, 15], 3: [70, 20, 10]}[len(held)]
    day = draw(days)
    series = Series(old, f"{held[0]}1", "option", day, day, legs=tuple(legs))
    allocations = tuple(zip(held, map(Decimal, shares), strict=False))
    return replace(series, allocations=allocations, formula=pricing_of(series).written())


@st.composite
def splits(draw) -> Series:
    ticker, day = draw(tickers), draw(days)
    ratio = Decimal(draw(st.sampled_from(["2", "3", "10", "1.5", "1.25", "1.04"])))
    series = Series(
        ticker, ticker, "option", day, day, contract_multiplier=ratio, strike_divisor=ratio
    )
    if ratio % 1:
        size = Decimal(int(ratio * 100))
        series = replace(
            series, symbol=f"{ticker}1", contract_multiplier=Decimal(1), multiplier=size
        )
    olds = sorted(draw(st.sets(st.integers(2, 4000), min_size=1, max_size=12)))
    strikes = [(Decimal(old * 50).scaleb(-2)) for old in olds]
    return replace(
        series,
        legs=(draw(securities(ticker, series.multiplier)),),
        strikes=tuple((old, computed_strike(series, old)) for old in strikes),
    )


def leg_line(leg: Leg) -> str:
    if leg.kind == "cash":
        return f"«{dollars(leg.amount)}» Cash («{leg.working}»)"
    if leg.kind == "cash_in_lieu":
        return f"Cash in lieu of «{leg.quantity}» fractional {leg.ticker} shares"
    return f"«{leg.quantity:,}» {leg.name} ({leg.ticker}) Common Shares"


def written(series: Series, apart: bool) -> str:
    """A memo, with «marks» around each figure that it states twice or that checks itself."""
    day = series.effective_date
    legs = [leg_line(leg) for leg in series.legs]
    terms = {
        "Effective Date:": f"{day:%B} «{day.day}», {day.year}",
        "Option Symbol:": f"{series.old_symbol} changes to {series.symbol}",
        "Contract Multiplier:": f"«{series.contract_multiplier}»",
        "Strike Divisor:": f"«{series.strike_divisor}»",
        "New Multiplier:": f"«{series.multiplier}» (e.g., 2.00 yields «${series.multiplier * 2}»)",
        "New Deliverable\nPer Contract:": "\n".join(
            f"{place}) " * (len(legs) > 1) + line for place, line in enumerate(legs, 1)
        ),
        "Settlement Allocation:": "\n".join(
            f"{key}: «{share}»%" for key, share in series.allocations
        ),
        "CUSIPs:": "\n".join(f"{leg.ticker}: «{leg.cusip}»" for leg in series.legs if leg.cusip),
    }
    terms = {label: value for label, value in terms.items() if value}
    lines = [*terms, *terms.values()] if apart else [" ".join(pair) for pair in terms.items()]
    if series.formula:
        lines += ["Pricing", f"{series.symbol} = «{series.formula}»"]
    else:
        lines += [
            "Old Strike New Strike",
            *(f"{old:,} «{plain(new)}»" for old, new in series.strikes),
        ]
    percent = (series.strike_divisor - 1) * 100
    event = f"{percent:.0f}% Stock Dividend" if series.strikes else "Contract Adjustment"
    head = [
        "#90001",
        f"Date: {long_date(day)}",
        f"Subject: Acme Corp. - {event}",
        f"Option Symbol: {series.old_symbol}",
        f"New Symbol: {series.symbol}",
        f"Date: «{day:%m/%d}»/{day:%y}",
        "Contract Adjustment",
    ]
    return "\n".join(head + lines)


def unmarked(text: str) -> str:
    return re.sub("[«»]", "", text)


@seeded
@given(baskets() | splits(), layouts, st.booleans())
def test_terms_written_out_read_back_equal(series, layout, apart):
    reading = read_text(LAYOUTS[layout](unmarked(written(series, apart))))
    assert errors_of(reading) == []
    assert repr(reading.memo.series).upper() == repr((series,)).upper()


@settings(seeded, max_examples=250)
@given(baskets() | splits(), layouts, st.data())
def test_one_changed_digit_in_a_figure_stated_twice_is_an_error(series, layout, data):
    text = written(series, apart=False)
    places = [
        at
        for found in re.finditer("«.*?»", text)
        for at in range(*found.span())
        if text[at].isdigit()
    ]
    at = data.draw(st.sampled_from(places))
    digit = data.draw(st.sampled_from(sorted(set("0123456789") - {text[at]})))
    assert errors_of(read_text(LAYOUTS[layout](unmarked(text[:at] + digit + text[at + 1 :]))))


@st.composite
def spliced(draw) -> bytes:
    texts = st.sampled_from([text for text, _ in CASES.values()])
    text = draw(texts)
    for _ in range(draw(st.integers(1, 4))):
        other, at = draw(texts), draw(st.integers(0, len(text)))
        start = draw(st.integers(0, len(other)))
        piece = draw(st.just(other[start : start + 60]) | st.text(max_size=5) | st.just("0"))
        text = text[:at] + piece + text[at + draw(st.integers(0, 30)) :]
    return text.encode()


@settings(seeded, max_examples=200)
@given(
    spliced() | st.binary(max_size=200),
    st.sampled_from([b""] * 6 + [b"PK\x03\x04", b"MIME-Version: 1.0\n"]),
)
def test_no_input_raises(data, signature):
    assert outcome_of(signature + data) != "reader_failed"

"""Checks the terms against the event as the title and the narrative tell it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import combinations

from adjustments.money import HUNDRED, ONE, ZERO, dollars, places_of, plain
from adjustments.pricing import holdings
from adjustments.printed import figure, figures_in
from adjustments.symbols import is_adjusted
from adjustments.terms import Kind, Memo, Series
from memos.reading.parse.grammar.header import Header
from memos.reading.parse.grammar.quoted import quoted_deliverable
from memos.reading.parse.grammar.topics import on_topic
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import ANY_DATE, dates_in
from memos.reading.text.passage import Passage, find_all
from memos.reading.text.patterns import ABOUT, NUMBER, TICKER, rx

_RATIO = rx(rf"(?<![\w$.])({NUMBER})[-\s]{{1,3}}for[-\s]{{1,3}}({NUMBER})", "a 1-for-10 split")
_PERCENT = rx(rf"({NUMBER}) ?% (?:stock|share) dividend", "a 5% stock dividend")
_RECEIVES = rx(
    rf"(?:right to receive|ratio (?:is|of|will be)|\bplus|\band) (?P<about>{ABOUT} )?"
    rf"(?P<ratio>{NUMBER}) "
    rf"(?:of an? )?(?:\(new\) )?(?:(?P<bare>(?-i:{TICKER})) |[^$()\d]{{1,60}}\("
    rf"(?P<wrapped>{TICKER})\))",
    "the right to receive 0.7425 Acme Corp. (ACME)",
)
_PAYS = rx(
    r"(?:right to receive|(?:dividend|distribution) of|shares?,? (?:plus|and)) "
    rf"(?:{ABOUT} )?\$ ?{NUMBER}",
    "a dividend of $1.24",
)
_ALSO_CASH = rx(
    rf"right to receive [^$]{{1,120}}?shares?,? (?:plus|and) \$ ?{NUMBER} (?:in )?cash",
    "right to receive 0.5 ACME shares plus $5.10 in cash",
)
_PAYS_FRACTIONS = rx(r"(?<!no\s)cash will be paid in lieu")
_DOLLARS = rx(rf"\$ ?({NUMBER})")
_EX_DATE = rx(
    rf"\bex-\s?(?:distribution |dividend )?date[^.\d]{{0,40}}?(?:is|will be) {ANY_DATE}"
    rf"|set {ANY_DATE},? as the ex-",
    "The ex-date will be May 6, 2024",
)
_RENAMES = {Kind.NAME_CHANGE, Kind.SYMBOL_CHANGE, Kind.CUSIP_CHANGE}


def check_restated(memo: Memo, header: Header, prose: Sequence[Passage], ledger: Ledger) -> None:
    """Only where a contract was the standard 100 shares is the event enough to tell its terms."""
    events = set(memo.kinds) - _RENAMES - {Kind.ACCELERATION}
    standard = [
        (f"series.{index}", one)
        for index, one in enumerate(memo.series)
        if one.product == "option" and not is_adjusted(one.old_symbol)
    ]
    for at, series in standard[:4]:
        if events in ({Kind.SPLIT}, {Kind.STOCK_DIVIDEND}, {Kind.REVERSE_SPLIT}):
            with_ratio = (each for each in prose if _gives_ratio(on_topic([each], events)))
            for place in (header.source or Passage(""), *with_ratio):
                _check_split(series, place, Kind.STOCK_DIVIDEND in events, at, ledger)
        elif events in ({Kind.MERGER}, {Kind.SPIN_OFF}):
            _check_ratios(series, prose, at, ledger)
        if events in ({Kind.MERGER}, {Kind.CASH_MERGER}, {Kind.SPECIAL_DIVIDEND}):
            _check_cash(series, prose, at, ledger)
        if events in ({Kind.MERGER}, {Kind.REVERSE_SPLIT}, {Kind.SPIN_OFF}):
            _check_legs_present(series, prose, at, ledger)
    if Kind.FURTHER_ADJUSTMENT in events and len({one.legs for one in memo.series}) == 1:
        _check_untouched(memo.series[0], prose, ledger)
    _check_standard_roots(memo, ledger)
    if memo.series and not header.effective and not memo.revision:
        _check_ex_date(memo, prose, ledger)


def _gives_ratio(told: Sequence[Passage]) -> bool:
    return any(_RATIO.search(each.text) or _PERCENT.search(each.text) for each in told)


def _fits(series: Series, held: Decimal, exact: Decimal, slack: Decimal = ZERO) -> bool:
    """With no cash in lieu, a fraction is rounded to a whole share."""
    if not series.fractions and held == held.to_integral():
        return abs(held - exact) < ONE
    unit = max(
        (ONE.scaleb(-places_of(leg.quantity or ONE)) for leg in series.fractions), default=ZERO
    )
    approximate = any(leg.approximate for leg in series.legs) or places_of(exact) > places_of(held)
    return abs(held - exact) <= slack + (unit / 2 if approximate else ZERO)


def _check_split(
    series: Series, place: Passage, stock_dividend: bool, at: str, ledger: Ledger
) -> None:
    ratios = [
        (source, figure(found[1]) / figure(found[2]))
        for source, found in find_all(_RATIO, [place])
        if figure(found[2])
    ] + [(source, ONE + figure(m[1]) / HUNDRED) for source, m in find_all(_PERCENT, [place])]
    if stock_dividend:
        # One for ten, said of a dividend, is on top of the ten.
        ratios += [(source, ratio + ONE) for source, ratio in ratios if ratio < ONE]
    shares = list(holdings(series)[0].values())
    if not ratios or len(shares) != 1 or shares[0] is None or not series.contract_multiplier:
        return
    contracts = series.contract_multiplier
    if not any(_fits(series, shares[0], HUNDRED * ratio / contracts) for _, ratio in ratios):
        message = (
            f"The event is {ratios[0][0].quoted}, but 100 shares become "
            f"{plain(shares[0] * contracts)}."
        )
        ledger.doubt("restated", message, ratios[0][0], f"{at}.legs")
    elif series.strike_divisor != ONE and all(
        abs(series.strike_divisor - ratio) > Decimal("0.005") for _, ratio in ratios
    ):
        message = f"The event is {ratios[0][0].quoted}, but the divisor is {series.strike_divisor}."
        ledger.doubt("restated", message, ratios[0][0], f"{at}.strike_divisor")


def _check_ratios(series: Series, prose: Sequence[Passage], at: str, ledger: Ledger) -> None:
    if any(
        rx(r"split|consolidat|for (?:every|each) (?:\d|two|three|four|five|ten)").search(p.text)
        for p in prose
    ):
        return
    statements = find_all(_RECEIVES, prose)
    for ticker, held in holdings(series)[0].items():
        own = [(s, m) for s, m in statements if (m["bare"] or m["wrapped"]).upper() == ticker]
        if held is None or not own:
            continue
        ratios = [figure(found["ratio"]) for _, found in own]
        # A holder may keep the old share and be given more of the same.
        kept = [ratio + ONE for ratio in ratios if ticker == series.old_symbol]
        slack = HUNDRED.scaleb(-places_of(ratios[0])) / 2 if own[0][1]["about"] else ZERO
        if not any(
            _fits(series, held, HUNDRED * r, slack) for r in (*ratios, *kept, sum(ratios, ZERO))
        ):
            message = (
                f"The memo says {own[0][0].quoted}, but a contract holds {plain(held)} {ticker}."
            )
            ledger.doubt("restated", message, own[0][0], f"{at}.legs")


def _sums_named(prose: Sequence[Passage]) -> set[Decimal]:
    """Each sum of dollars in the narrative, their total, and the sum or difference of any two."""
    named = [figure(found[1]) for _, found in find_all(_DOLLARS, prose)]
    pairs = {value for a, b in combinations(named, 2) for value in (a + b, abs(a - b))}
    return {*named, sum(named, ZERO), *pairs}


def _check_cash(series: Series, prose: Sequence[Passage], at: str, ledger: Ledger) -> None:
    """The cash for one share must be a sum that the narrative names, or follow from two."""
    said = find_all(_PAYS, prose)
    per_share = series.strike_reduction or (holdings(series)[1] or ZERO) / HUNDRED
    if not said or not per_share:
        return
    possible = _sums_named(prose)
    worked = [v for leg in series.legs for v in figures_in(leg.working) if v != HUNDRED]
    parts = worked or [leg.amount / HUNDRED for leg in series.legs if leg.amount]
    rounding = Decimal("0.00005")
    if any(abs(per_share - value) <= rounding for value in possible):
        return
    # A fee or a dividend may appear in the working alone; a wrong digit would break its sum.
    if len(parts) > 1 and (worked or possible.issuperset(parts)) and possible.intersection(parts):
        return
    message = f"The memo says {said[0][0].quoted}, but the terms use {dollars(per_share)} a share."
    ledger.doubt(
        "restated",
        message,
        said[0][0],
        f"{at}.{'strike_reduction' if series.strike_reduction else 'legs'}",
    )


def _check_legs_present(series: Series, prose: Sequence[Passage], at: str, ledger: Ledger) -> None:
    """A list that lost its last items to a cut or a page break still reads cleanly by itself."""
    shares, cash = holdings(series)
    missing = find_all(_ALSO_CASH, prose) if cash == 0 else []
    if not series.fractions and find_all(_PAYS_FRACTIONS, prose):
        missing += [
            (source, found)
            for source, found in find_all(_RECEIVES, prose)
            if (exact := HUNDRED * figure(found["ratio"])) % ONE
            and shares.get((found["bare"] or found["wrapped"]).upper()) == exact // ONE
        ]
    for source, _ in missing[:1]:
        message = f"The memo says {source.quoted}, but the deliverable lacks the cash for it."
        ledger.doubt("missing_leg", message, source, f"{at}.legs")


def _check_standard_roots(memo: Memo, ledger: Ledger) -> None:
    """A root with no digit that delivers one security delivers as many shares as its multiplier."""
    olds = Counter(one.old_symbol for one in memo.series)
    for index, one in enumerate(memo.series):
        if one.multiplier == ONE:
            message = "The multiplier is 1. Was the contract multiplier read in its place?"
            ledger.doubt("restated", message, None, f"series.{index}.multiplier")
        standard = one.symbol and one.product == "option" and not is_adjusted(one.symbol)
        if standard and olds[one.old_symbol] == len(one.legs) == 1 and one.multiplier:
            leg = one.legs[0]
            if leg.kind == "security" and leg.quantity not in (None, one.multiplier):
                message = (
                    f"{one.symbol} is a standard symbol with a multiplier of {one.multiplier}, "
                    f"but delivers {leg.quantity} shares."
                )
                ledger.doubt("restated", message, None, f"series.{index}.legs.0.quantity")


def _check_untouched(series: Series, prose: Sequence[Passage], ledger: Ledger) -> None:
    """What the narrative names only in quoting the old deliverable must carry over as it was."""
    old = replace(series, legs=tuple(quoted_deliverable(prose)))
    (before, old_cash), (after, cash) = holdings(old), holdings(series)
    story = " ".join(passage.text for passage in prose)
    mentions = Counter(re.findall(r"\w+", story.upper()))
    changes = [
        f"{held} {ticker} became {after[ticker]}"
        for ticker, held in before.items()
        if after.get(ticker, held) != held and mentions[ticker] == 1 and len(before) > 1
    ]
    quoted_sums = sum(1 + leg.working.count("$") for leg in old.legs if leg.kind == "cash")
    if (
        old_cash
        and cash
        and cash != old_cash
        and story.count("$") <= quoted_sums
        and not old.fractions
    ):
        changes.append(f"{dollars(old_cash)} became {dollars(cash)}")
    for change in changes:
        message = (
            f"From the earlier deliverable to this one {change}, and the memo gives no reason."
        )
        ledger.doubt("restated", message, None, "series.0.legs")


def _check_ex_date(memo: Memo, prose: Sequence[Passage], ledger: Ledger) -> None:
    said = find_all(_EX_DATE, prose)
    days = {day for one in memo.series for day in (one.effective_date, one.symbol_date) if day}
    if not said or not days or memo.cash_in_lieu or Kind.DETERMINATION in memo.kinds:
        return
    if not any(days.intersection(dates_in(found[0])) for _, found in said):
        message = f"The memo says {said[0][0].quoted}, but the terms start on {min(days)}."
        ledger.doubt("restated", message, said[0][0], "series.0.effective_date")

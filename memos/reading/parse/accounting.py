"""The safety net: nothing in the terms goes unread, and the subject agrees with the body."""

from decimal import Decimal

from adjustments.money import HUNDRED, ONE
from adjustments.pricing import holdings
from adjustments.printed import figure, figures_in
from adjustments.symbols import base_root
from adjustments.terms import Kind, Memo
from memos.reading.parse.body import Body
from memos.reading.parse.header import Header
from memos.reading.parse.kinds import kinds_in_title, promises_terms
from memos.reading.parse.ledger import Ledger
from memos.reading.parse.sections import LEG_START
from memos.reading.parse.symbols import STEP
from memos.reading.text.dates import ANY_DATE, MONTH_DAY
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import CUSIP, NUMBER, rx

_FIGURE = rx(
    rf"{ANY_DATE}|{MONTH_DAY}|(?<![$.,\d])\b(?:19|20)\d\d\b(?![.,]\d)|\d{{1,2}}:\d\d|\bT ?\+ ?\d"
    r"|(?:#|\b(?:memos?|rules?|sections?|chapter|article|page|form|series|tranche) #?)\d{1,9}[a-z]?\b"
    r"(?:(?:,| and| or) #?\d{1,9}[a-z]?\b){0,9}|\$0?\.01\b|\b(?:1-)?\d{3}-\d{3}-\d{4}"
    rf"|(?P<cusip>{CUSIP})|(?P<odd>\b(?=\w{{7,12}}\b)(?:[a-z]{{0,6}}\d){{4}}\w*)|\b\d?[a-z]\w*"
    rf"|(?P<item>(?<!\S)\d\) (?={LEG_START}))|(?P<figure>{NUMBER})|(?P<broken>\d[\d.,]*)"
)
_OPENS_AS_TERM = rx(rf"[\s,;:]{{0,3}}(?!{ANY_DATE}|\d?[a-z])(?:\$ ?)?\.?\d")
_NOTE = rx(r"\bnotes?\b|^[*(]")
_STRAY_ITEM = rx(rf"(?<!\S)\(?(\d)\) (?={LEG_START})[^\n]{{0,120}}")
_NO_ADJUSTMENT = rx(r"\bno (?:contract )?adjustments?\b|\bnot (?:be )?adjust(?:ed)?\b")
_UNLISTED = rx(r"\b(?:contingent|CVRs?|rights?|warrants?|non-electing)\b")
_SYMBOLS = rx(r"(?:option|futures?) symbols? ?:")
_UNREAD_TERMS = rx(r"new deliverable(?: per contract)? ?:|strike divisor ?:")


def account_for_remarks(memo: Memo, body: Body, ledger: Ledger) -> None:
    """A remark may repeat a figure of the reading. Any other figure in it is an error."""
    known = _figures_of(memo)
    cusips = {leg.cusip for series in memo.series for leg in series.legs}
    told = None
    for remark in ledger.remarks:
        if _OPENS_AS_TERM.match(remark.text) or _is_a_step(remark, memo):
            ledger.doubt("unused", f"The reading does not use {remark.quoted}.", remark)
            continue
        for found in _FIGURE.finditer(remark.text):
            if found.lastgroup is None or (found["cusip"] or "").upper() in cusips:
                continue
            if found["figure"] and figure(found["figure"]) in known:
                continue
            source = _around(remark, found.start(), found.end())
            message = f"The reading does not use the {found[0].strip()} in {source.quoted}."
            told = told or {value for p in body.prose() for value in figures_in(p.text)}
            # A note may recall the narrative, as when it says what the deliverable leaves out.
            if (
                found["figure"]
                and figure(found["figure"]) in told
                and _NOTE.search(remark.text, 0, 20)
            ):
                ledger.caution("unused", message, source)
            else:
                ledger.doubt("unused", message, source)
                break
    _find_stray_items(body, ledger)


def _is_a_step(remark: Passage, memo: Memo) -> bool:
    """A change of symbol that ended up under another label, as after a page break."""
    step = STEP.match(remark.text)
    roots = {root for series in memo.series for root in series.roots}
    return bool(
        step
        and step["new"]
        and step["new"].isupper()
        and " to " in step[0]
        and "change" in step[0]
        and step["old"] not in roots
    )


def _around(remark: Passage, start: int, end: int) -> Passage:
    if len(remark.text) <= 160:
        return remark
    return remark.cut(remark.text.rfind(" ", 0, max(0, start - 60)) + 1, end + 60)


def _figures_of(memo: Memo) -> set[Decimal]:
    known = {ONE, HUNDRED}
    for series in memo.series:
        shares, cash = holdings(series)
        sizes = [
            *shares.values(),
            cash,
            *(size for leg in series.legs for size in (leg.size, leg.fee)),
        ]
        known.update(value for size in sizes if size for value in (size, size / HUNDRED))
        known.update((series.strike_divisor, series.contract_multiplier, series.strike_reduction))
        known.update(figures_in(" ".join([series.formula, *(leg.working for leg in series.legs)])))
        known.add(series.multiplier or ONE)
    return known


def _find_stray_items(body: Body, ledger: Ledger) -> None:
    """A later item of the deliverable, cut off from its list by a heading or a page's foot."""
    after_terms = False
    for section in body.sections:
        after_terms = after_terms or section.kind == "deliverable"
        if after_terms and section.kind not in ("deliverable", "quoted", "cusip", "allocation"):
            found = _STRAY_ITEM.search(section.value.text)
            if found and found[1] != "1":
                source = section.value.part(found)
                ledger.doubt("unused", f"The reading does not use {source.quoted}.", source)


def check_tickers(memo: Memo, ledger: Ledger) -> None:
    """Shares that can be delivered have a ticker, so one without has been misread."""
    for index, series in enumerate(memo.series):
        for place, leg in enumerate(series.legs):
            if leg.kind == "security" and not leg.ticker and not _UNLISTED.search(leg.name or ""):
                report = ledger.caution if memo.anticipated else ledger.doubt
                message = f'No ticker was found for "{leg.name}".'
                report("no_ticker", message, None, f"series.{index}.legs.{place}.ticker")


def check_terms_found(memo: Memo, header: Header, body: Body, ledger: Ledger) -> None:
    if memo.series:
        return
    kinds = kinds_in_title(header.event)
    moved = any(move.new != move.old for move in header.moves) and Kind.CONSOLIDATION not in kinds
    announced = promises_terms(kinds) and bool(header.moves or header.issuer or _SYMBOLS.search(body.whole.text))
    unread = _UNREAD_TERMS.search(body.whole.text) and bool(header.moves or not header.title)
    if moved or announced or unread:
        message = f'The subject is "{header.title}", but no terms or deliverable were found.'
        ruled_out = _NO_ADJUSTMENT.search(f"{header.title} {body.whole.text}") and not (
            moved or unread
        )
        (ledger.caution if ruled_out else ledger.doubt)(
            "no_terms", message, header.source, "subject"
        )


def check_subject(memo: Memo, header: Header, ledger: Ledger) -> None:
    if not memo.series:
        return
    for move in header.moves:
        reached = {move.old}
        for series in memo.series:
            if series.old_symbol in reached:
                reached.add(series.symbol or "")
        own = [index for index, one in enumerate(memo.series) if one.old_symbol == move.old]
        if not own and not any(one.symbol == move.old == move.new for one in memo.series):
            message = f"The subject names {move.old}, but the body gives it no terms."
            ledger.doubt("subject_symbol", message, move.source, "subject")
        elif own and move.new and move.new not in reached:
            given = memo.series[own[-1]].symbol or "an undecided symbol"
            message = f"The subject changes {move.old} to {move.new}, but the body to {given}."
            ledger.doubt("subject_symbol", message, move.source, f"series.{own[-1]}.symbol")
        elif own and move.date and move.new != move.old and not memo.anticipated:
            if move.date not in (days := [memo.series[index].symbol_date for index in own]):
                message = (
                    f"The subject changes {move.old} on {move.date}, but the body on {days[-1]}."
                )
                ledger.doubt("subject_date", message, move.source, f"series.{own[-1]}.symbol_date")
    named = {base_root(symbol) for symbol in header.symbols}
    products = {move.product for move in header.moves}
    for index, series in enumerate(memo.series):
        if series.product in products and not named.intersection(map(base_root, series.roots)):
            message = (
                f"The body gives terms for {series.old_symbol}, which the subject does not name."
            )
            ledger.doubt("subject_symbol", message, header.source, f"series.{index}.old_symbol")
    days = [day for one in memo.series for day in (one.effective_date, one.symbol_date) if day]
    if header.effective and days and header.effective not in days and not memo.cash_in_lieu:
        message = f"The subject gives the date {header.effective}, but the body gives {days[0]}."
        ledger.doubt("subject_date", message, header.effective_source, "series.0.effective_date")

"""The safety net: nothing among the terms goes unread."""

import re
from collections import Counter
from decimal import Decimal

from adjustments.money import HUNDRED, ONE
from adjustments.pricing import holdings
from adjustments.printed import figure, figures_in
from adjustments.terms import Leg, Memo, Series
from memos.reading.parse.grammar.body import Body
from memos.reading.parse.grammar.legs import NOUN
from memos.reading.parse.grammar.prose import beside_formulas
from memos.reading.parse.grammar.security_types import DERIVED
from memos.reading.parse.layout.sections import TERMS
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import ANY_DATE, MONTH_DAY
from memos.reading.text.passage import Passage, Span
from memos.reading.text.patterns import CUSIP, NUMBER, ROOT, TICKER, part, rx, words
from memos.reading.text.shapes import LEG_START

_COUNT_WORD = part(
    r"\b(?:one|two|three|four|five|six|seven|eight|nine|ten|twenty|fifty|hundred|half)\b", "two"
)
_MORE_IN_WORDS = rx(
    r"\balso (?:deliver|receive|include|get)s?\b|\b(?:is|are|be) added to the deliverable",
    "also receive",
)
_IN_WORDS = part(
    rf"{_COUNT_WORD} (?:[a-z]+ ){{0,3}}(?:dollars?|cents|warrants?|rights?|shares|units)\b",
    "two more shares",
)
_WHEN = part(
    rf"{ANY_DATE}|{MONTH_DAY}|(?<![$.,\d])\b(?:19|20)\d\d\b(?![.,]\d)|\d{{1,2}}:\d\d|\bT ?\+ ?\d",
    "in 2024",
    "5:30",
    "T+1",
)
_CITATION = part(
    r"(?:#|\b(?:memos?|rules?|sections?|chapter|article|page|form|series|tranche) #?)"
    r"\d{1,9}[a-z]?\b(?:(?:,| and| or) #?\d{1,9}[a-z]?\b){0,9}",
    "Memos 90301 and 90302",
    "Rule 807",
)
_NO_AMOUNT = part(
    r"\b1/\d{1,3}(?:,000)?th\b|\$0?\.01\b|\b(?:1-)?\d{3}-\d{3}-\d{4}",
    "1/40th",
    "$.01",
    "1-800-555-0100",
)
_LOST_LABEL = part(r"(?<=\n)(?:strike|multiplier|divisor)[a-z\x20]{0,20}:", "\nStrike Factor:")
_NEAR_CUSIP = part(r"\b(?=\w{7,12}\b)(?:[a-z]{0,6}\d){4}\w*", "99101A20")
_STEP = part(rf"(?-i:{ROOT}) (?:changes to|becomes) (?P<new>(?-i:{ROOT}))", "ACME becomes ACME1")
_COUNT = part(
    rf"(?P<count>{NUMBER})(?=(?: [^.()\d]{{1,60}}\((?P<ticker>(?-i:{TICKER}))\))?)",
    "25 Acme (ACME)",
)
# What matches no named group is a date, a citation or a word, and harmless.
_FIGURE = rx(
    rf"{_WHEN}|{_NO_AMOUNT}|{_CITATION}|(?P<label>{_LOST_LABEL})|(?P<cusip>{CUSIP})"
    rf"|(?P<near_cusip>{_NEAR_CUSIP})|(?P<in_words>{_IN_WORDS})|(?P<step>{_STEP})|\b\d?[a-z]\w*"
    rf"|(?P<item>(?<!\S)\d\) (?={LEG_START}))|(?P<dollars>\$ ?{NUMBER})|{_COUNT}"
    r"|(?P<broken>\d[\d.,]*)",
    "$3.17",
)
_WORTH_A_LOOK = rx(rf"[\d:]|changes to|becomes|doubled|tripled|{_IN_WORDS}", "doubled")
_OPENS_AS_TERM = rx(
    rf"[\s,;:)]{{0,3}}(?:(?!{ANY_DATE}|\d?[a-z])(?:\$ ?)?\.?\d"
    r"|doubled|tripled|(?:adjusted|reduced) by)",
    ", $5.00",
    "reduced by",
)
_PAGE_NUMBER = rx(r"(?<=\n)(?<!\s\d\n)(?<!\s\d\n\n)[1-9](?:\n|$)", "Shares\n2\n")
_CITES_A_RULE = rx(
    r"\b(?:interpretations?|rules?|by-? ?laws?|polic(?:y|ies)|guidelines?|threshold)\b",
    "Interpretation .08",
)
_OF_A_POSITION = rx(
    rf"{NUMBER} (?:calls?|puts?)\b|\ba position of\b|^example\b|(?:^|, )for example,|\billustrat",
    "The holder of a 100 call",
    "As an illustration",
)
_FULL_STOP = rx(r"(?<!e\.g)\. ")
_CHANGES_TERMS = rx(
    r"\b(?:add(?:s|ed)?|also|plus|include[sd]?|receives?|delivers?|extra|reduce[sd]|deducted"
    r"|divided by)\b",
    "$3.00 is added",
)
_ADRIFT = rx(
    rf"(?:^|(?<=\n))(?:(?:\$?{NUMBER}\x20?){{2,8}}(?=\n|$)|\$ ?{NUMBER} cash"
    rf"|{NUMBER} [^\n(]{{1,60}}\((?-i:{TICKER})\))",
    "180.00 45.00",
    "$5.00 Cash",
)
_LEG_ALONE = rx(
    rf"(?<=\.\n)(?:\$ ?{NUMBER} cash|{NUMBER} [^\n(]{{1,60}}\((?-i:{TICKER})\)[^\n.]{{0,30}}{NOUN})"
    r"(?=\n(?-i:[A-Z\n])|$)",
    "It splits.\n$5.00 Cash",
)
_NOTE = rx(r"\bnotes?\b|^[*(]")
_OF_AN_ELECTION = rx(r"^[^$]{0,250}non-? ?electing", "the non-electing dividend")
_STRAY_ITEM = rx(rf"(?<!\S)\(?(\d)\) (?={LEG_START})[^\n]{{0,120}}", "4) 7 Gum Corp. (GUM) Shares")
_LONE_CUSIP = rx(rf"\n(?:{TICKER}(?: \(new\))?: )?(?P<cusip>{CUSIP})(?=\n|$)", "\nACME: 99101A206")
_COMPANY_TICKER = rx(
    rf"(?<!\S)(?P<name>(?:[^\s()]{{1,30}} ){{1,6}})\(\"?(?P<ticker>{TICKER})\"?\)",
    "ACME CORP. (ACME)",
)


class _Known:
    """What the reading holds, and a remark may therefore repeat."""

    def __init__(self, memo: Memo) -> None:
        self.names: set[str | None] = {None, *memo.symbols}
        self.counts: set[Decimal | None] = {ONE, HUNDRED}
        self.dollars: set[Decimal | None] = set()
        for series in memo.series:
            shares, cash = holdings(series)
            amounts = [cash, *(value for leg in series.legs for value in (leg.amount, leg.fee))]
            sizes = [*shares.values(), *(leg.quantity for leg in series.legs)]
            for known, values in ((self.dollars, amounts), (self.counts, sizes)):
                known.update(each for value in values if value for each in (value, value / HUNDRED))
            for leg in series.legs:
                self.dollars.update(set(figures_in(leg.working)) - {HUNDRED})
                self.names.update((leg.ticker, leg.cusip))
            self.dollars.add(series.strike_reduction)
            self.counts.update(
                (series.strike_divisor, series.contract_multiplier, series.multiplier)
            )
            self.counts.update(figures_in(series.formula))

    def covers(self, found: re.Match[str]) -> bool:
        if found["dollars"]:
            return figure(found["dollars"].lstrip("$ \n")) in self.dollars
        if found["count"]:
            value = figure(found["count"])
            return (value in self.counts or value in self.dollars) and found["ticker"] in self.names
        if name := found["cusip"] or found["new"]:
            return name.upper() in self.names
        return found.lastgroup is None


def account_for_remarks(memo: Memo, body: Body, ledger: Ledger) -> None:
    """A remark may repeat a figure of the reading. Any other figure in it is an error."""
    _find_stray_items(body, ledger)
    _find_stray_cusips(memo, body, ledger)
    _find_stray_figures(body, ledger)
    remarks = [one for one in ledger.remarks if _WORTH_A_LOOK.search(one.text)]
    if not remarks:
        return
    known, whole = _Known(memo), body.whole
    told = {value for passage in body.prose() for value in figures_in(passage.text)}
    for remark in remarks:
        if page := _PAGE_NUMBER.match(whole.text, remark.start - whole.start):
            remark = remark.cut(len(page[0]))
        if _OPENS_AS_TERM.match(remark.text):
            ledger.doubt("unused", f"The reading does not use {remark.quoted}.", remark)
            continue
        for found in _FIGURE.finditer(remark.text):
            in_note = bool(_NOTE.search(remark.text, 0, 20) or _OF_AN_ELECTION.search(remark.text))
            if _is_aside(_sentence_at(remark.text, found.start())):
                continue
            # Outside a note, a quantity with a name and a ticker is a leg, whoever else holds it.
            if known.covers(found) and (in_note or not found["ticker"]):
                continue
            source = _around(remark, found.start(), found.end())
            message = f"The reading does not use the {words(found[0])[:40]} in {source.quoted}."
            # A note may recall the narrative, as when it says what the deliverable leaves out.
            recalled = (found["dollars"] or found["count"]) and told.issuperset(
                figures_in(found[0])
            )
            if not recalled or not in_note:
                ledger.doubt("unused", message, source)
                break
            ledger.caution("unused", message, source)


def _sentence_at(text: str, at: int) -> str:
    before, after = text[max(0, at - 600) : at], text[at : at + 600]
    return _FULL_STOP.split(before)[-1] + _FULL_STOP.split(after)[0]


def _is_aside(sentence: str) -> bool:
    """Whether it changes no contract, but cites a rule or works an example."""
    tells = _CITES_A_RULE.search(sentence) or _OF_A_POSITION.search(sentence)
    return bool(tells) and not _CHANGES_TERMS.search(sentence)


def _find_stray_figures(body: Body, ledger: Ledger) -> None:
    """A leg or a row of strikes that has come adrift, and would otherwise pass as prose."""
    for section in body.sections if body.series else ():
        if section.kind in ("table", "pricing"):
            places = [(each, _ADRIFT) for each in beside_formulas(section.value, ledger)]
        else:
            # A value's own wording may have swallowed a sentence.
            places = [(section.value, _MORE_IN_WORDS if section.kind in TERMS else _LEG_ALONE)]
        for passage, pattern in places:
            if found := pattern.search(passage.text):
                source = passage.part(found)
                ledger.doubt("unused", f"The reading does not use {source.quoted}.", source)


def _around(remark: Passage, start: int, end: int) -> Passage:
    if len(remark.text) <= 160:
        return remark
    return remark.cut(
        remark.text.rfind(" ", max(0, start - 90), max(0, start - 60)) + 1 or start, end + 60
    )


def _find_stray_items(body: Body, ledger: Ledger) -> None:
    """A later item of the deliverable, cut off from its list by a heading or a page's foot."""
    last = body.sections[-1]
    if last.kind == "deliverable" and rx(r"1\) [^)]*(?:\(\w+\)[^)]*){0,3}$").match(last.value.text):
        message = f"The deliverable's list stops at {last.value.quoted}. Is the memo cut off?"
        ledger.doubt("missing_leg", message, last.value)
    after_terms = False
    for section in body.sections:
        after_terms = after_terms or section.kind == "deliverable"
        if after_terms and section.kind not in ("deliverable", "quoted", "cusip", "allocation"):
            found = _STRAY_ITEM.search(section.value.text)
            if found and found[1] != "1":
                source = section.value.part(found)
                ledger.doubt("unused", f"The reading does not use {source.quoted}.", source)


def _find_stray_cusips(memo: Memo, body: Body, ledger: Ledger) -> None:
    """A security with no CUSIP, while one stands unused on a line by itself."""
    cusips = {leg.cusip for one in memo.series for leg in one.legs if leg.kind == "security"}
    for found in _LONE_CUSIP.finditer(body.whole.text) if None in cusips else ():
        if found["cusip"].upper() not in cusips:
            source = body.whole.part(found)
            ledger.doubt("stray_cusip", f"The reading does not use {source.quoted}.", source)
            return


def _is_derived(leg: Leg, body: Body, span: Span | None) -> bool:
    """Whether the words after the ticker make the leg a right or a warrant on that stock."""
    if span is None or leg.kind != "security":
        return False
    words_read = body.whole.text[span[0] - body.whole.start : span[1] - body.whole.start]
    return bool(rx(r"\) [a-z\s-]{0,40}\b(?:rights|warrants)\b").search(words_read))


def _check_unlisted(
    leg: Leg, series: Series, story: str, at: str, memo: Memo, ledger: Ledger
) -> None:
    """Shares go by their name, unless the memo gives their company a ticker that no leg has."""
    if leg.quantity is None or leg.security_type in DERIVED:
        return
    name = (leg.name or "").upper()
    listed = {
        found["ticker"]
        for found in _COMPANY_TICKER.finditer(story)
        if name.split()[:1]
        and name.split()[0].strip(",.") in found["name"].replace(",", " ").split()
    }
    missed = listed - {each.ticker for each in series.legs} or "(" in name
    report = ledger.doubt if missed and not memo.anticipated else ledger.caution
    report("no_ticker", f'No ticker was found for "{leg.name}".', None, at)


def check_securities(memo: Memo, body: Body, ledger: Ledger) -> None:
    """Signs that a leg was read wrongly, although every word of it was used."""
    text = body.whole.text.upper()
    mentions = Counter(re.findall(r"[A-Z0-9]+", text))
    mentions.update([*memo.symbols, *re.findall(r"\( ?\"?([A-Z0-9]+)", text)])
    story = words(" ".join([memo.subject, *(passage.text for passage in body.prose())])).upper()
    for index, series in enumerate(memo.series):
        for place, leg in enumerate(series.legs):
            at, name = f"series.{index}.legs.{place}", leg.name or ""
            if leg.kind == "security" and not leg.ticker:
                _check_unlisted(leg, series, story, f"{at}.ticker", memo, ledger)
            elif leg.ticker == series.old_symbol and _is_derived(leg, body, ledger.spans.get(at)):
                message = (
                    f"{leg.ticker} is the stock's ticker, but the leg is a right or a warrant."
                )
                ledger.doubt("no_ticker", message, None, f"{at}.ticker")
            elif leg.ticker and mentions[re.split(r"\W", leg.ticker)[0]] < 2:
                message = f"{leg.ticker} was read as a ticker, but the memo names it nowhere else."
                ledger.doubt("no_ticker", message, None, f"{at}.ticker")
            if (numbered := re.match(r"(?:[\d,.]+|[a-z]+) \S+", name)) and numbered[
                0
            ].upper().strip(",.") not in story:
                message = f'"{leg.quantity} {name}" does not look like a quantity and a name.'
                ledger.doubt("unread", message, None, f"{at}.quantity")

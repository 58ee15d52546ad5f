"""The grammar of one leg: a security, cash in lieu of a fraction, or cash."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from adjustments.printed import figure
from adjustments.terms import Leg
from memos.reading.text.patterns import ABOUT, DOLLARS, NUMBER, TICKER, UNDECIDED, part, rx, words

Parsed = tuple[Leg, int]
NON_ELECTING = "Non-electing consideration"

NOUN = part(
    r"(?:shares?|stock|units?|warrants?|rights?|receipts?|AD[SR]s?|GD[SR]s?|CVRs?|ETFs?|ETNs?"
    r"|notes|bonds|debentures|interests?|securities|certificates?|entitlements?)\b",
    "Shares",
    "ADSs",
)
_OF_SHARES = part(
    r"(?:class|series|tranche) \w{1,2}(?:-\d)?|common|ordinary|registered|subordinated?|variable"
    r"|(?:non-?)?voting|tracking|capital|when[-\s]issued",
    "Class A",
    "Non-Voting",
)
_OF_RECEIPTS = part(r"american|global|depos[ia]t[ao]ry|registry|new york|sponsored", "Depositary")
_OF_UNITS = part(
    r"limited|partner(?:ship)?|liability|company|trust|beneficial|exchange[-\s]traded|fund"
    r"|L\.?P\.?|LLC",
    "Partnership",
)
_OF_RIGHTS = part(
    r"contingent|value|subscription|purchase|(?:non-?)?transferr?able", "Non-Transferable"
)
_OF_PREFERRED = part(
    r"preferred|preference|redeemable|(?:non-)?cumulative|perpetual|(?:mandatory )?convertible"
    rf"|exchangeable|{NUMBER} ?%",
    "6.5%",
    "Mandatory Convertible",
)
_CLASS_WORD = (
    rf"(?:{_OF_SHARES}|{_OF_RECEIPTS}|{_OF_UNITS}|{_OF_RIGHTS}|{_OF_PREFERRED}"
    rf"|representing|of|in|to|\(new\)|new|{NOUN})(?!\w)"
)
_CLASS = rx(
    rf"(?:,? ?{_CLASS_WORD}){{0,14}}(?<!\sof)(?<!\sin)(?<!\sto)(?<!\snew)"
    r"(?: ?\((?:AD[SR]|CVR|new)s?\))?",
    "Class A Common Shares",
)
CLASS_WORDS = rx(
    rf"(?<![\w.])(?!of\b|in\b|to\b){_CLASS_WORD}(?:,? {_CLASS_WORD}){{0,13}}", "Series A Warrants"
)
_NOUN = rx(rf"\b{NOUN}")
_WRAPPED_TICKER = rx(
    r"\( ?(?:(?:NYSE|NASDAQ|OTC\w*|symbol|ticker)[\w\s]{0,10}: ?)?"
    rf"\"?({TICKER}|{UNDECIDED})\"? ?\)",
    "(ACME)",
    "(NYSE: ACME)",
)
_BARE_TICKER = rx(rf"(?:\(?new\)? )?({TICKER})(?!\w)", "(New) ACME")
_ABBREVIATION = rx(
    r"(?:shares?|receipts?|rights?) ?\(\"?(?:AD[SR]|GD[SR]|CVR)s?\"?\)$", "Shares (ADS)"
)
_NAMES_ITSELF = rx(r"right|warrant|CVR|prefer|notes|bonds|debentures", "Series A Preferred Shares")
_NOT_TICKERS = {"NEW", "THE", "OLD"}
_QUANTITY = rx(
    rf"(?P<about>{ABOUT} ?)?(?P<quantity>{NUMBER})\**(?: |(?=\()|(?-i:(?=[A-Z][a-z]{{2}})))"
    r"(?!x |times |%)",
    "100 Acme",
    "approximately 33 Acme",
    "11* Acme",
)
_NAME_END = rx(
    r"[$;=]|\bnote ?:|\*(?!\w)| (?-i:less|plus|or) "
    r"|(?-i:(?<=[a-z]{3})\. (?:The|This|If|OCC|Once)\b)"
    r"|(?<=hares|units|ights|rants)\.? (?:the|this|if|OCC|all|settlement|pursuant)\b",
    " less fees",
    "Shares. The",
)
_NAME_LEAD = rx(
    r"^(?:(?:\(new\)|whole) ?|[a-z\s]{0,40}\b(?:shares|units|ADSs?) of (?!beneficial))+",
    "common shares of Acme",
)
_WORKING = part(
    r"\((?P<working>(?:[^()]|\((?:[^()]|\([^()]{0,99}\)){0,200}\)){1,300})\)",
    "(($4.24 + $7.09) x 100)",
)
_CASH_OF = part(r"cash (?:in the amount of|amount of|of|equal to) |cash ?: ?", "Cash equal to $5")
_AMOUNT = part(
    rf"(?P<dollars>{DOLLARS})(?! ?(?:x|per (?!contract))\b)|(?P<bare>{NUMBER})(?= (?:USD )?cash\b)",
    "$510.00",
    "510.00 USD Cash",
)
_CURRENCY = part(r" ?\(?(?:USD|U\.S\. dollars)\)?", " (USD)")
_IN_CASH = part(r" ?(?:in )?(?:net |gross )?cash(?! in lieu)", " in net cash")
_CASH = rx(
    rf"(?:(?P<lead>100 x {DOLLARS}|{DOLLARS} x 100) ?= ?)?{_CASH_OF}?(?P<about>{ABOUT} ?)?{_AMOUNT}"
    rf"{_CURRENCY}?{_IN_CASH}?(?: per contract)?\*{{0,2}}(?:,? ?{_WORKING})?(?: cash\b)?",
    "Approximately $510.00 Cash ($5.10 x 100)",
    "100 x $5.10 = $510.00",
)
_FIXED_FRACTION = rx(
    rf" ?(?:\(?cash )?in lieu of (?:{ABOUT} )?(?:{NUMBER} )?fractional (?:\S+ )?",
    " in lieu of 0.5 fractional ACME shares",
)
IN_LIEU = rx(
    rf"cash[-\s]+in[-\s]+lieu(?:, if any,)? (?:of|for) (?:the |an? |any )?(?P<about>{ABOUT} ?)?"
    rf"(?:(?P<quantity>{NUMBER})(?![/%])|(?=fraction))(?: ?of (?:an?|one)\b)?"
    r"(?: ?fraction(?:al|s)?\b)?"
    r"(?: (?:shares? )?of(?: an?\b)?)? ?",
    "Cash in lieu of approximately 0.74 fractional",
)
_FEE = rx(
    rf",? ?\(?(?:less|minus|net of) (?:an? |the )?(?:[a-z\s]{{0,40}}fees? of )?(?P<fee>{DOLLARS})"
    r"(?! ?(?:per (?!contract)|x\b))(?:(?: (?!per\b)[a-z/]{1,15}){0,4}? fees?)?"
    r"(?: per contract)?\)?(?! per\b)",
    ", less a $2.00 fee",
)
_UNKNOWN_CASH = rx(
    rf"(?:(?:an? |the )?(?:amount of |net |pro-? ?rata )*(?:cash|proceeds)\b|\$ ?(?={UNDECIDED})"
    r"|100 (?:x|times) (?:the |any )?(?=[a-z\s-]{0,60}\b(?:cash|proceeds|liquidat|net asset)))"
    r"(?:(?!\. |\bnote ?:|\$ ?[\d.]).){0,400}",
    "The cash proceeds of the sale",
)
_UNKNOWN_SIGNS = rx(
    rf"{UNDECIDED}|proceeds|100 (?:x|times)|x 100|liquidat|equivalent|equal to|value of", "equal to"
)
_WORTH = part(
    rf"(?:value of|valued at|worth|{ABOUT}) (?:{ABOUT} )?{DOLLARS}|{DOLLARS}(?= (?:per|a) share)",
    "a value of approximately $3.10",
)
_NON_ELECTING = rx(
    rf"(?:(?!\. |\bnote ?:|\$).){{0,250}}?non-? ?electing(?>{_WORTH}|(?!\. |\.$|\bnote ?:|\$ ?[\d.]"
    r"|(?<!holder\sof\s)\b100\b(?![ -]share deliverable)).){0,300}",
    "The consideration paid to non-electing holders",
)
_UNKNOWN_QUANTITY = rx(
    rf"(?:an? |the )?(?:(?:undetermined |unknown )?(?:number|amount|quantity)(?: {UNDECIDED})? of"
    rf"|{UNDECIDED}) ",
    "An undetermined number of Acme",
)


def parse_leg(text: str, earlier: Sequence[Leg]) -> Parsed | None:
    """The leg that `text` opens with, and how far it reaches."""
    return _cash_in_lieu(text, earlier) or _cash(text) or _security(text) or _unknown(text)


def _cash(text: str) -> Parsed | None:
    found = _CASH.match(text)
    if not found:
        return None
    amount = dollar_figure(found["dollars"] or found["bare"])
    working, end = words(found["working"] or ""), found.end()
    if working and not rx(r"\d.*(?:[-+*/x]|less|plus|times|minus).*\d").search(working):
        working, end = "", found.start("working") - 1
    working = working or words(found["lead"] or "")
    about = bool(found["about"] or rx(ABOUT).search(working))
    if fixed := _FIXED_FRACTION.match(text, end):
        end = fixed.end()
    return Leg("cash", amount=amount, approximate=about, working=working), end


def dollar_figure(text: str) -> Decimal:
    return figure(re.sub(r"[^\d.]", "", text))


def _cash_in_lieu(text: str, earlier: Sequence[Leg]) -> Parsed | None:
    found = IN_LIEU.match(text)
    if not found:
        return None
    rest = text[found.end() :]
    ticker, name, end = _describe(rest) or (None, "", 0)
    securities = [leg for leg in earlier if leg.kind == "security"]
    if ticker is None:
        said = rest[: end or 12].upper()
        tokens = set(re.findall(r"[A-Z0-9]+(?:\.[A-Z]+)*", said))
        named = [
            leg
            for leg in securities
            if leg.ticker in tokens or (leg.name and name.upper().startswith(leg.name.upper()))
        ]
        owners = named or ([] if name else securities)
        ticker = owners[0].ticker if len(owners) == 1 else None
        if not end and named and (bare := _BARE_TICKER.match(rest)):
            end = bare.end()
    fee = _FEE.match(rest, end)
    leg = Leg(
        "cash_in_lieu",
        ticker,
        quantity=figure(found["quantity"]) if found["quantity"] else None,
        fee=dollar_figure(fee["fee"]) if fee else None,
        approximate=bool(found["about"]),
    )
    return leg, found.end() + (fee.end() if fee else end)


def _security(text: str) -> Parsed | None:
    found = _QUANTITY.match(text) or _UNKNOWN_QUANTITY.match(text)
    described = found and _describe(text[found.end() :])
    if not found or not described or not any(described[:2]):
        return None
    ticker, name, end = described
    leg = Leg("security", ticker, name or None)
    if found.re is _QUANTITY:
        leg = replace(leg, quantity=figure(found["quantity"]), approximate=bool(found["about"]))
    if ticker is None:
        leg = replace(leg, name=words(_NAME_LEAD.sub("", text[found.end() : found.end() + end])))
    return leg, found.end() + end


def _describe(text: str) -> tuple[str | None, str, int] | None:
    """The ticker, name and length of `Acme Inc. (ACME) Common Shares` or of `ACME shares`."""
    stop = _NAME_END.search(text, 0, 250)
    text = text[: stop.start() if stop else 250]
    if wrapped := _wrapped_ticker(text):
        ticker = None if rx(UNDECIDED).match(wrapped[1]) else words(wrapped[1]).upper()
        name = words(_NAME_LEAD.sub("", text[: wrapped.start()])).strip(", ")
        return ticker, name, _class_end(text, wrapped.end())
    if (
        (whole := _CLASS.match(text))
        and _NOUN.search(whole[0])
        and not rx(" of ").match(text, whole.end())
    ):
        return (
            None,
            words(whole[0]) if _NAMES_ITSELF.search(whole[0]) else "",
            whole.end(),
        )
    lead = _NAME_LEAD.match(text)
    bare = _BARE_TICKER.match(text, lead.end() if lead else 0)
    if bare and bare[1].isupper():
        end = _class_end(text, bare.end())
        plain = rx(r"contingent|CVR").search(text, 0, end) is None
        if plain and (_NOUN.search(text, 0, end) or not text[end:].strip(",. \n")):
            return words(bare[1]).upper(), "", end
    noun = _NOUN.search(text, lead.end() if lead else 0)
    return (None, words(text[: noun.start()]), _class_end(text, noun.start())) if noun else None


def _wrapped_ticker(text: str) -> re.Match[str] | None:
    """A name may hold brackets too, as in `Acme (UK) plc (ACME)`: the ticker is the last."""
    chosen = None
    for found in _WRAPPED_TICKER.finditer(text):
        symbol = found[1]
        if not (symbol.isupper() or rx(UNDECIDED).match(symbol)):
            continue
        if _ABBREVIATION.search(text, 0, found.end()) and (chosen or "CVR" in symbol.upper()):
            continue
        if symbol.upper() in _NOT_TICKERS and (chosen or not found.start()):
            continue
        # `Acme (ACME) Warrants (ACMEW)` names the issuer first and the security after. Other
        # words after the noun belong to a note.
        named = chosen and _NOUN.search(text, chosen.end(), found.start())
        if chosen and named and text[_class_end(text, chosen.end()) : found.start()].strip():
            break
        chosen = found
    return chosen


def _class_end(text: str, start: int) -> int:
    found = _CLASS.match(text, start)
    return found.end() if found else start


def _unknown(text: str) -> Parsed | None:
    """What is promised with no figure yet. Its own figures are still accounted for."""
    if found := _NON_ELECTING.match(text):
        return Leg("security", name=NON_ELECTING), found.end()
    if found := rx(rf"{UNDECIDED}\.?$").match(text):
        return Leg("security", name="To be determined"), found.end()
    if (found := _UNKNOWN_CASH.match(text)) and _UNKNOWN_SIGNS.search(found[0]):
        return Leg("cash"), found.end()
    return None

"""The grammar of one leg: a security, cash in lieu of a fraction, or cash."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from adjustments.printed import figure
from adjustments.terms import Leg
from memos.reading.text.patterns import ABOUT, DOLLARS, NUMBER, TICKER, UNDECIDED, rx, words

Parsed = tuple[Leg, int]

NOUN = (
    r"(?:shares?|stock|units?|warrants?|rights?|receipts?|AD[SR]s?|GD[SR]s?|CVRs?|ETFs?|ETNs?"
    r"|notes|interests?|securities|certificates?|entitlements?)\b"
)
_CLASS_WORD = (
    r"(?:(?:class|series|tranche) \w{1,2}(?:-\d)?|common|ordinary|preferred|preference|american"
    r"|global|depos[ia]t[ao]ry|registry|registered|new york|sponsored|subordinated?|variable"
    r"|(?:non-?)?voting|limited|partner(?:ship)?|liability|company|trust|beneficial|tracking"
    r"|capital|contingent|value|subscription|purchase|(?:non-?)?transferr?able|redeemable"
    r"|(?:non-)?cumulative|perpetual|(?:mandatory )?convertible|exchangeable|exchange[-\s]traded"
    rf"|fund|when[-\s]issued|representing|of|in|to|\(new\)|new|{NUMBER} ?%|L\.?P\.?|LLC|{NOUN})"
    r"(?!\w)"
)
_CLASS = rx(
    rf"(?:,? ?{_CLASS_WORD}){{0,14}}(?<!\sof)(?<!\sin)(?<!\sto)(?<!\snew)"
    r"(?: ?\((?:AD[SR]|CVR|new)s?\))?"
)
_NOUN = rx(rf"\b{NOUN}")
_WRAPPED_TICKER = rx(
    r"\( ?(?:(?:NYSE|NASDAQ|OTC\w*|symbol|ticker)[\w\s]{0,10}: ?)?"
    rf"\"?({TICKER}|{UNDECIDED})\"? ?\)"
)
_BARE_TICKER = rx(rf"(?:\(?new\)? )?({TICKER})(?!\w)")
_ABBREVIATION = rx(r"(?:shares?|receipts?|rights?) ?\(\"?(?:AD[SR]|GD[SR]|CVR)s?\"?\)$")
_NOT_TICKERS = {"NEW", "THE", "OLD"}
_QUANTITY = rx(
    rf"(?P<about>{ABOUT} ?)?(?P<quantity>{NUMBER})\**(?: |(?=\()|(?-i:(?=[A-Z][a-z]{{2}})))"
    r"(?!x |times |%)"
)
_NAME_END = rx(
    r"[$;=]|\bnote ?:|\*(?!\w)| (?-i:less|plus|or) "
    r"|(?-i:(?<=[a-z]{3})\. (?:The|This|If|OCC|Once)\b)"
    r"|(?<=hares|units|ights|rants)\.? (?:the|this|if|OCC|all|settlement|pursuant)\b"
)
_NAME_LEAD = rx(
    r"^(?:(?:\(new\)|whole) ?|[a-z\s]{0,40}\b(?:shares|units|ADSs?) of (?!beneficial))+"
)
_WORKING = r"\((?P<working>(?:[^()]|\((?:[^()]|\([^()]{0,99}\)){0,200}\)){1,300})\)"
_CASH = rx(
    rf"(?:(?P<lead>100 x {DOLLARS}|{DOLLARS} x 100) ?= ?)?"
    rf"(?:cash (?:in the amount of|amount of|of|equal to) |cash ?: ?)?(?P<about>{ABOUT} ?)?"
    rf"(?:(?P<dollars>{DOLLARS})(?! ?(?:x|per (?!contract))\b)|(?P<bare>{NUMBER})"
    r"(?= (?:USD )?cash\b))"
    r"(?: ?\(?(?:USD|U\.S\. dollars)\)?)?(?: ?(?:in )?(?:net |gross )?cash(?! in lieu))?"
    rf"(?: per contract)?\*{{0,2}}(?:,? ?{_WORKING})?(?: cash\b)?"
)
_FIXED_FRACTION = rx(rf" ?(?:\(?cash )?in lieu of (?:{ABOUT} )?(?:{NUMBER} )?fractional (?:\S+ )?")
_IN_LIEU = rx(
    rf"cash[-\s]+in[-\s]+lieu(?:, if any,)? (?:of|for) (?:the |an? |any )?(?P<about>{ABOUT} ?)?"
    rf"(?:(?P<quantity>{NUMBER})(?![/%])|(?=fraction))(?: ?of (?:an?|one)\b)?"
    r"(?: ?fraction(?:al|s)?\b)?"
    r"(?: (?:shares? )?of(?: an?\b)?)? ?"
)
_FEE = rx(
    rf",? ?\(?(?:less|minus|net of) (?:an? |the )?(?:[a-z\s]{{0,40}}fees? of )?(?P<fee>{DOLLARS})"
    r"(?! ?(?:per (?!contract)|x\b))(?:(?: (?!per\b)[a-z/]{1,15}){0,4}? fees?)?"
    r"(?: per contract)?\)?(?! per\b)"
)
_UNKNOWN_CASH = rx(
    rf"(?:(?:an? |the )?(?:amount of |net |pro-? ?rata )*(?:cash|proceeds)\b|\$ ?(?={UNDECIDED})"
    r"|100 (?:x|times) (?:the |any )?(?=[a-z\s-]{0,60}\b(?:cash|proceeds|liquidat|net asset)))"
    r"(?:(?!\. |\bnote ?:|\$ ?[\d.]).){0,400}"
)
_UNKNOWN_SIGNS = rx(
    rf"{UNDECIDED}|proceeds|100 (?:x|times)|x 100|liquidat|equivalent|equal to|value of"
)
_NON_ELECTING = rx(
    r"(?:(?!\. |\bnote ?:|\$).){0,250}?non-? ?electing(?:(?!\. |\.$|\bnote ?:|\$ ?[\d.]"
    r"|\b100\b(?![ -]share deliverable)).){0,300}"
)
_UNKNOWN_QUANTITY = rx(
    rf"(?:an? |the )?(?:(?:undetermined |unknown )?(?:number|amount|quantity)(?: {UNDECIDED})? of"
    rf"|{UNDECIDED}) "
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
    found = _IN_LIEU.match(text)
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
            words(whole[0]) if rx("right|warrant|CVR").search(whole[0]) else "",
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
        return Leg("security", name="Non-electing merger consideration"), found.end()
    if found := rx(rf"{UNDECIDED}\.?$").match(text):
        return Leg("security", name="To be determined"), found.end()
    if (found := _UNKNOWN_CASH.match(text)) and _UNKNOWN_SIGNS.search(found[0]):
        return Leg("cash"), found.end()
    return None

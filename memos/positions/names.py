"""What a column's name says of it. Names are read by their words, whichever broker chose them."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

Role = Literal[
    "symbol", "root", "underlying", "description", "expiry", "right", "strike", "multiplier",
    "year", "month", "day", "fraction", "quantity", "long", "short", "side", "value", "status",
]  # fmt: skip


class Meaning(NamedTuple):
    """Of two columns with one role, that of the lower `rank` is the likelier."""

    role: Role
    rank: int = 0


_COUNT = r"(?:quantity|qty|positions?|pos|contracts|shares|units|lots|size|held|holdings?)"
_ITS = r"(?:option|opt|contract|occ|osi|security|position|pos)"
_WHEN = r"(?:open|current|total|end(?:ing)?|closing|eod)"
# Beside "quantity", these make it something other than all that is held.
_NOT_HELD = (
    "prior|prev|begin|start|change|chg|closed|fill|order|avail|pledge|loan|pend|price|type|mult"
    "|opening|orig|traded|exercis|assign|expir|buy|bought|sell|sold|long|short|call|put"
)
_CODED = r"(?:ind\w*|flag|code|type)?"
# For each role, patterns of a name with its words run together: the likeliest first.
_NAMES: dict[Role, list[str]] = {
    "side": [
        rf"(?:{_ITS}|{_COUNT})?(?:side|longshort|shortlong|ls|direction|buysell|bs|sign){_CODED}"
        r"|holderwriter|sens|richtung|drcr|crdr|debitcredit|isshort|short(?:flag|ind|indicator)",
        r"(?:position|pos|holding)type",
    ],
    "long": [rf"{_WHEN}?{_COUNT}?long{_COUNT}{{0,2}}"],
    "short": [rf"{_WHEN}?{_COUNT}?(?:short|written){_COUNT}{{0,2}}"],
    "quantity": [
        r"(?:net|signed)?(?:quantity|qty|position|pos|contracts|ctr?s){1,2}(?:net)?"
        r"|(?:number|no|num)?of(?:contracts|options)|(?:contract|option)(?:count|quantity|qty)"
        r"|anzahl|menge|stuck(?:zahl)?|cantidad|quantit[ea]|quantidade|aantal|antal|bestand"
        r"|kontrakte|contrats|contratos",
        rf"(?!lots$)(?:{_WHEN}|net)?{_COUNT}{{1,2}}|net",
        r"(?:settled?|trade|td|sd|sumof)(?:date)?(?:quantity|qty|position)",
        rf"(?!\w*(?:{_NOT_HELD}))\w*(?:quantity|qty)\w*",
        r"lots",  # It may count tax lots, as "Number of lots" too often does to be taken at all.
    ],
    "expiry": [
        rf"{_ITS}?(?:exp(?:iry|iration|ires)?|maturity|verfall|contract(?=date))(?:date|dt)?"
    ],
    "year": [r"(?:exp\w*|series|contract|maturity)?(?:year|yr)"],
    "month": [r"(?:exp\w*|series|contract|maturity)?(?:month(?:year)?|mo)"],
    "day": [r"(?:exp\w*|series|contract|maturity)?day"],
    "fraction": [r"(?:strike|strk)\w*(?:dec(?:imals?)?|frac(?:tion)?)"],
    "right": [rf"{_ITS}?(?:put(?:or)?call|call(?:or)?put|pc|cp|right){_CODED}"],
    "strike": [r"(?!\w*(?:curr|ccy))\w*(?:strike|strk)\w*|exerciseprice|basispreis|k"],
    "multiplier": [r"(?:contract)?mult(?:iplier)?|contractsize"],
    "value": [r"(?:market|mkt|current|position)?val(?:ue)?|netliq"],
    "status": [r"(?:position|trade)?(?:status|state)|openclosed?"],
    "root": [rf"\w*root\w*|{_ITS}?class(?:sym(?:bol)?)?|tradingclass|chainsymbol"],
    "symbol": [
        rf"osi|occ|{_ITS}{{1,2}}(?:sym(?:bol)?|code|ticker|key)|localsymbol",
        r"sym(?:boo?le?)?(?:cusip|isin)?|ticker(?:symbol)?|contract|option|ric|kontrakt",
        r"(?:financial)?instrument|security(?:id)?|product|code",
    ],
    "underlying": [
        r"(?:underlying|underlier|undl?|stock|basiswert)(?:sym(?:bol)?|ticker|security)?"
    ],
    "description": [r"\w*desc(?:ription)?|(?:security|investment|instrument|product)?name"],
}
_MEANINGS = [
    (re.compile(pattern), Meaning(role, rank))
    for role, patterns in _NAMES.items()
    for rank, pattern in enumerate(patterns)
]
_NOT_CONTRACTS = re.compile(r"(?i)\$|underlying|equiv|notional|delta")
_DATE_FORM = re.compile(r"\b(?:dd\W?mm\W?yy|mm\W?dd\W?yy|y{2,4}\W?mm\W?dd)")
_OF_TRADES = re.compile(
    r"(?:run|activity)date|(?:transaction|trans|activity)(?:type|date|code|id)"
    r"|(?:exec|execution|date|fill)time|(?:trade|order)id|proceeds|poseffect|action"
)
DATED = "what look like trades"
_OF_RESULTS = re.compile(r"prior(?:quantity|qty)|realized(?:total|st\w+|lt\w+)")
_OF_LEDGERS = re.compile(r"date|time|\w*balance|\w*fees|commissions?")
_OF_LISTINGS = re.compile(r"listingexch\w*|deliverymonth|ticksize")
_TITLES = {
    "": re.compile(r"\b(?:positions?|holdings?)\b"),
    "trades": re.compile(r"\b(?:trades|transactions?|orders?|history|transfers|exercises)\b"),
    "results": re.compile(r"\bperformance\b|\bprofits? and loss"),
    "reference data": re.compile(r"\b(?:instrument|contract|security) (?:information|details)\b"),
}


def key_of(name: str) -> str:
    """Only letters count. "Qty (Quantity)" goes by its first part, but not "Qty (Short)"."""
    plain = unicodedata.normalize("NFKD", name[:80].lower()).removeprefix("instrument.")
    return re.sub(r"(?<=.)\((?!long\)|short\)).*|[^a-z]", "", plain)


@lru_cache(2000)
def _meaning(key: str) -> Meaning | None:
    return next((meaning for pattern, meaning in _MEANINGS if pattern.fullmatch(key)), None)


def meaning_of(name: str) -> Meaning | None:
    meaning = _meaning(key_of(name))
    counts = meaning and meaning.role in ("quantity", "long", "short")
    return None if (counts and _NOT_CONTRACTS.search(name[:80])) or "%" in name else meaning


def date_order(names: list[str]) -> str:
    """The hint that a name such as "Expiry (DD/MM/YY)" states."""
    for name in names:
        if meaning_of(name) == ("expiry", 0) and (found := _DATE_FORM.search(name[:80].lower())):
            return {"d": "day-first", "m": "month-first", "y": "year-first"}[found[0][0]]
    return ""


def other_than_holdings(title: str, names: list[str]) -> str:
    """What a table lists, where its title or its columns show that it is not positions."""
    for what, pattern in _TITLES.items():
        if pattern.search(title.lower()):
            return what
    keys = [*map(key_of, names)]
    if any(map(_OF_RESULTS.fullmatch, keys)):
        return "results"
    roles = {meaning.role for meaning in map(meaning_of, names) if meaning}
    if not roles & {"quantity", "long", "short"}:
        if any(map(_OF_LISTINGS.fullmatch, keys)):
            return "reference data"
        if sum(map(bool, map(_OF_LEDGERS.fullmatch, keys))) > 1:
            return "movements of cash"
    if any(map(_OF_TRADES.fullmatch, keys)):
        return "trades"
    dated = {"tradedate", "settlementdate", "settledate"} & {*keys}
    return DATED if dated and not re.search(r"\b(?:options?|calls|puts)\b", title.lower()) else ""


def flags_short(name: str) -> bool:
    """Whether "yes" in a column of this name means short."""
    return "short" in name.lower() and "long" not in name.lower()

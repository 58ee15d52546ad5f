"""Which legs of a deliverable some words speak of, as in "the ACME WS component"."""

import re

from adjustments.terms import Leg, SecurityType, Series
from memos.reading.text.patterns import TICKER, rx, words

_NOUNS: dict[SecurityType, str] = {
    "contingent_value": r"contingent (?:value|payment) rights?|CVRs?",
    "warrant": r"warrants?",
    "right": r"rights?",
    "preferred": r"preferred",
    "unit": r"units",
}
_FRACTION = rx(
    rf"\b(?:lieu of|fractional) (?:[\d.]+ |any |the |fractional ){{0,3}}(?:(?-i:{TICKER}) )?"
    r"(?:[a-z]{1,12} ){0,2}?(?:shares?|warrants?|rights?|units?)\b",
    "cash in lieu of fractional ACME shares",
)
# These say whose deliverable is meant, and name no part of it.
WHOSE = rx(
    r"\b(?:of|for|in) (?:the |all )?(?:adjusted )?(?-i:[A-Z\d/]{1,40}) "
    r"(?:deliverable|options?|contracts?|exercise|futures)",
    "of the ACME1 deliverable",
)
_MONEY = rx(r"\bcash\b|\$", "the cash portion")


def legs_named(phrase: str, series: Series) -> list[Leg]:
    """The legs that a phrase names by ticker, type or name, or as cash."""
    named = [leg for leg in series.legs if leg.kind != "security" and _MONEY.search(phrase)]
    left = _FRACTION.sub(" ", WHOSE.sub(" ", words(phrase)))
    for pattern, legs in _ways_to_name(series).items():
        left, count = re.subn(rf"(?<!\w)(?:{pattern})(?!\w)", " ", left)
        named += legs if count else []
    return named


def _ways_to_name(series: Series) -> dict[str, list[Leg]]:
    """Patterns, and the legs that each names. An earlier one takes its words from the later.

    So "ACME WS" and "ACME warrants" do not also name the shares of ACME.
    """
    securities = [leg for leg in series.legs if leg.kind == "security"]
    derived = [leg for leg in securities if leg.security_type in _NOUNS]
    by_length = sorted(securities, key=lambda leg: -len(leg.ticker or ""))
    # A warrant may be called by its company's ticker or name.
    companies = [r"[A-Z.]{1,7}", *(f"(?i:{re.escape(leg.name)})" for leg in securities if leg.name)]
    ways: dict[str, list[Leg]] = {}
    for leg in (each for each in by_length if each in derived and each.ticker):
        ways[rf"{re.escape(leg.ticker or '')}\)?(?i: (?:{_noun(leg)}))?"] = [leg]
    for leg in derived:
        ways.setdefault(rf"(?:(?:{'|'.join(companies)}) )?(?i:{_noun(leg)})", []).append(leg)
    for leg in (each for each in by_length if each.ticker):
        ways.setdefault(re.escape(leg.ticker or ""), [leg])
    for leg in (each for each in securities if each.name and each not in derived):
        ways.setdefault(f"(?i:{re.escape(leg.name or '')})", []).append(leg)
    # With no ticker to go by, a company is often called by the first word of its name.
    for leg in (each for each in securities if not each.ticker and each not in derived):
        if first := re.match(r"[A-Z][\w&]{2,}(?= )", leg.name or ""):
            ways.setdefault(f"(?i:{first[0]})", []).append(leg)
    return ways


def _noun(leg: Leg) -> str:
    return _NOUNS[leg.security_type] if leg.security_type else ""

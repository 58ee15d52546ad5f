"""The words that tell what type of security a leg is."""

from adjustments.terms import Leg, SecurityType
from memos.reading.parse.grammar.legs import NOUN
from memos.reading.text.patterns import part, rx, words

# The first that fits is taken: a contingent value right is no subscription right.
TYPES: dict[SecurityType, str] = {
    "contingent_value": part(r"contingent|\bCVRs?\b", "Contingent Value Rights"),
    "warrant": part(r"\bwarrants?\b", "Warrants"),
    "right": part(r"\brights?\b", "Subscription Rights"),
    "preferred": part(r"\bprefer(?:red|ence)\b", "Series A Preferred Shares"),
    "depositary": part(r"deposit[ao]ry|\b[AG]D[SR]s?\b|registry", "American Depositary Shares"),
    "fund": part(r"\b(?:ET[FNP]s?|fund|exchange[-\s]traded)\b", "Gannet Miners ETF"),
    "unit": part(r"\bunits?\b", "Common Units"),
    "common": part(r"\b(?:common|ordinary)\b", "Class A Common Shares"),
}
# What a company issues beside its stock, and a memo may call by the stock's ticker.
DERIVED: frozenset[SecurityType] = frozenset({"contingent_value", "warrant", "right", "preferred"})


def type_named(text: str) -> SecurityType | None:
    return next((kind for kind, pattern in TYPES.items() if rx(pattern).search(text)), None)


def description(leg: Leg, said: str) -> str:
    """The words after the ticker. Those before it are a company's name."""
    name, _, after = words(said).rpartition(f"({leg.ticker})")
    # `Acme Warrants (ACMEW)` has nothing after it.
    if not after.strip() and rx(rf"\b{NOUN}(?: \(\w+\))? ?$").search(name):
        return " ".join(name.split()[-4:])
    return after


def type_of(leg: Leg, said: str) -> SecurityType | None:
    """The type of a security, from the words that it was read from. A name tells only of a fund."""
    if leg.quantity is None and leg.ticker is None:
        return None
    after = description(leg, said)
    fits = (kind for kind in TYPES if rx(TYPES[kind]).search(said if kind == "fund" else after))
    return next(fits, None)

"""Which events a memo is about."""

from collections.abc import Sequence

from adjustments.terms import Kind, Series
from memos.reading.parse.grammar.topics import on_topic
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import part, rx

_CASH_SETTLED = part(
    r"(?:cash |special )?(?:distribution|dividend)(?: amount)? settlement"
    r"|settlement of (?:the )?(?:cash |special )?(?:distribution|dividend)",
    "Cash Distribution Settlement",
)
_IN_TITLE = {
    Kind.DETERMINATION: rf"determination of|deliverable determin|{_CASH_SETTLED}",
    Kind.ELECTION: r"\belection\b|non-electing",
    Kind.CASH_MERGER: r"cash settlement|cash merger",
    Kind.MERGER: r"merger|acquisition|arrangement",
    Kind.REVERSE_SPLIT: r"reverse (?:\w+ )?split|(?:share|stock|unit) consolidation",
    Kind.SPLIT: r"split(?!-off)",
    Kind.STOCK_DIVIDEND: r"(?:stock|share|unit|scrip|ADS|ADR) dividend|bonus (?:issue|share)"
    r"|% (?:stock|share) distribution",
    Kind.SPECIAL_DIVIDEND: r"(?:cash|capital gains?|liquidat\w+) (?:distribution|dividend)s?"
    r"|return of capital|dividend",
    Kind.RIGHTS: r"(?:rights?|warrants?)(?: distribution| offering)|\brights\b|\bwarrants\b",
    Kind.SPIN_OFF: r"spin-? ?off|distribution",
    Kind.CANCELLATION: r"(?:shares?|stock) cancell?(?:ed|ation)|cancell?ation of (?:shares|stock)",
    Kind.NAME_CHANGE: r"\bname\b(?=.{0,30}change)",
    Kind.SYMBOL_CHANGE: r"\bsymbol\b(?=.{0,30}change)",
    Kind.CUSIP_CHANGE: r"\bcusip\b(?=.{0,30}change)",
    Kind.FURTHER_ADJUSTMENT: r"further adjustment",
    Kind.CASH_IN_LIEU: r"cash[-\s]+in[-\s]+lieu",
    Kind.ACCELERATION: r"accelerat",
    Kind.BROKER_TO_BROKER: r"broker[-\s]+to[-\s]+broker",
    Kind.CONSOLIDATION: r"consolidation",
    Kind.ADJUSTMENT: r"adjustment|mandatory exchange|reclassification|conversion|liquidation"
    r"|ratio change",
}
# The earlier pattern takes the words, so a reverse split is not also a split.
_TITLE = rx("|".join(f"(?P<{kind.name}>{pattern})" for kind, pattern in _IN_TITLE.items()))
_MERGER = rx(
    r"\bmerge[rd]\b|\bacqui(?:red|sition of|sition by)\b|arrangement|business combination",
    "was acquired",
)
_PUT_TO_A_VOTE = rx(r"\b(?:vote on|approve) the (?:proposed )?merger", "vote on the merger")
_NON_ELECTING = rx(r"non-? ?electing")
_WITHOUT_TERMS = {
    Kind.ACCELERATION,
    Kind.BROKER_TO_BROKER,
    Kind.CONSOLIDATION,
    Kind.CUSIP_CHANGE,
    Kind.ELECTION,
    Kind.NAME_CHANGE,
    Kind.NOTICE,
}


def kinds_in_title(event: str) -> tuple[Kind, ...]:
    kinds = {Kind[found.lastgroup or ""] for found in _TITLE.finditer(event)}
    return _ordered(kinds)


def settles_cash(event: str) -> bool:
    """Whether it fixes cash that was only an estimate."""
    return bool(rx(_CASH_SETTLED).search(event))


def promises_terms(kinds: Sequence[Kind]) -> bool:
    return not _WITHOUT_TERMS.issuperset(kinds)


def kinds_of(event: str, narrative: str, series: Sequence[Series]) -> tuple[Kind, ...]:
    """A title often says only "Contract Adjustment"; the body then tells what happened."""
    kinds = set(kinds_in_title(event))
    if series and kinds <= {Kind.ADJUSTMENT, Kind.ACCELERATION, Kind.FURTHER_ADJUSTMENT}:
        told = " ".join(each.text for each in on_topic([Passage(narrative)], [Kind.MERGER]))
        if _MERGER.search(told) or _PUT_TO_A_VOTE.search(narrative):
            legs = [leg for one in series for leg in one.legs]
            all_cash = all(leg.kind == "cash" for leg in legs)
            kinds.add(Kind.CASH_MERGER if legs and all_cash else Kind.MERGER)
        if _NON_ELECTING.search(narrative):
            kinds.add(Kind.ELECTION)
        kinds.add(Kind.ADJUSTMENT)
    if any(one.accelerated_to for one in series):
        kinds.add(Kind.ACCELERATION)
    return _ordered(kinds) or (Kind.NOTICE,)


def with_kind(kinds: Sequence[Kind], kind: Kind) -> tuple[Kind, ...]:
    return _ordered({*kinds, kind} - {Kind.NOTICE})


def _ordered(kinds: set[Kind]) -> tuple[Kind, ...]:
    if kinds - {Kind.ADJUSTMENT, Kind.ACCELERATION, Kind.ELECTION} - _WITHOUT_TERMS:
        kinds = kinds - {Kind.ADJUSTMENT}
    return tuple(kind for kind in Kind if kind in kinds)

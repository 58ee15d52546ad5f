"""What a sentence is about. Only one about the memo's own event or its contracts may decide."""

from collections.abc import Collection, Iterable

from adjustments.terms import Kind
from memos.reading.parse.grammar.sentences import sentences
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import part, rx

_REACH = 500
RIGHTS = part(
    r"\b(?<!patent\s)(?<!voting\s)(?<!mineral\s)(?<!licensing\s)(?<!appraisal\s)(?<!marketing\s)"
    r"(?:right|warrant|CVR)s?\b(?! (?:plan|agreement)\b)",
    "The rights",
)
_CONTRACTS = part(
    r"\b(?<!employee\s)(?<!supply\s)(?:options|option (?:symbol|contract|class|root)|futures"
    r"|(?:all|each|open|the|these|later|outstanding|adjusted) contracts\b|series\b(?! [A-Z]\b)"
    r"|(?:each|every) (?:contract|option|class)|classes|calls and puts"
    r"|deliverable|strikes?\b|(?-i:[1-4]?[A-Z]{1,6}\d[A-Z]?\b(?<!\bQ\d)))",
    "All later series",
    "ACME1",
)
ADJUSTMENT = part(
    r"\b(?:adjust(?:ment|ed)\b(?! (?:earnings|ebitda|net|income|guidance))|memos?\b|effective date"
    r"|ex[-\s]{1,2}(?:\w{1,12} )?date|(?:go|goes|trade) ex\b)",
    "The ex-distribution date",
)
# A date that is of nothing else is that of the event.
_ITS_DATE = part(
    r"\b(?:(?:an?|the|no|its) (?:new|revised)|another) (?:date|day)\b(?! (?:for|of)\b)"
    r"|^(?:it|this|that) (?:is|was|has (?:now )?been|will (?:now|not|be))\b|^(?:new|revised) date",
    "No new date has been set",
    "It is postponed",
)
# So is an expiry that is of nothing else that of the contracts.
_THEIR_EXPIRY = part(
    r"(?:^|\n)(?:they\b|(?:(?:the|their|all|any|new|later|accelerated) ){0,3}"
    r"(?:expir|matur)\w++(?: dates?)?+(?! (?:of|for)\b))",
    "The new expiration date is",
    "They expire early",
)
# These adjust no contract. A dividend in shares does, however regular.
_ORDINARY_DIVIDEND = part(
    r"\b(?:(?:regular|ordinary|quarterly|monthly)(?: cash)?|preferred(?: stock)?) "
    r"(?:dividend|distribution)|\bdividends? on (?:\w+ ){0,4}?preferred",
    "quarterly cash dividend",
    "dividend on its Series A preferred",
)
# The event is only what something else is about.
_IN_PASSING = rx(
    r"\b(?:about|regarding|concerning|(?:vote|report|call|meeting|briefing|hearing) on"
    r"|to (?:discuss|approve|consider|explain)|(?:un)?related to|apart from) (?:the|its|this) "
    r"(?:(?:proposed|pending|planned|reverse|stock|special|cash|rights) ){0,3}[\w-]+"
    r"|\b(?:an unrelated|a separate|an earlier|last year's) (?:\w+ )?[\w-]+"
    rf"|{_ORDINARY_DIVIDEND}",
    "to discuss the reverse split",
    "an unrelated merger",
)
_TAKEOVER = part(
    r"\b(?:(?:acquired|merged?) (?:by|with|into)|(?:is|was|be|been) (?:acquired|merged)"
    r"|acquired (?-i:[A-Z])\w|acquisition (?:of|by) (?-i:[A-Z])\w|merger"
    r"|business combination|(?:agree\w+|plans?|intends?) to merge|will merge"
    r"|takeover|(?:plan|scheme) of arrangement|(?-i:[A-Z]{1,6}\"?\)) (?:has |have )?merged"
    r"|the (?:proposed |pending )?(?:transaction|deal|arrangement|acquisition\b(?! of an?\b)))",
    "the proposed acquisition",
)
_PAYMENT = part(
    r"\b(?:dividend|distribution)\b(?! (?:reinvestment|agreement|center|policy))"
    r"|\bthe payment\b(?! of)",
    "the special dividend",
)
_SPLIT = part(r"\bsplit\b|\b(?:share|stock|unit) consolidation", "the reverse split")
_SPIN_OFF = part(rf"\bspin|\bseparation\b|{_PAYMENT}", "the spin-off")
_RENAME = part(r"\b(?:name|symbol|ticker|cusip) change|\bthe change\b(?! (?:of|in))", "name change")
_EVENTS: dict[Kind, str] = {
    **dict.fromkeys((Kind.MERGER, Kind.CASH_MERGER, Kind.ELECTION), _TAKEOVER),
    **dict.fromkeys((Kind.SPLIT, Kind.REVERSE_SPLIT), _SPLIT),
    **dict.fromkeys((Kind.STOCK_DIVIDEND, Kind.SPECIAL_DIVIDEND), _PAYMENT),
    **dict.fromkeys((Kind.NAME_CHANGE, Kind.SYMBOL_CHANGE, Kind.CUSIP_CHANGE), _RENAME),
    Kind.SPIN_OFF: _SPIN_OFF,
    Kind.RIGHTS: part(rf"{RIGHTS}|\bthe offering|{_PAYMENT}", "the offering"),
    Kind.CONSOLIDATION: part(r"\bconsolidat|\bpositions?\b|(?-i:FLEX)", "the consolidation"),
}


def event_pattern(kinds: Collection[Kind] = ()) -> str:
    """The words for an event of these kinds, or for any event where they tell of none."""
    own = [pattern for kind, pattern in _EVENTS.items() if kind in kinds]
    return "|".join(dict.fromkeys([*(own or _EVENTS.values()), r"\bthe proposal\b"]))


def _is_on_topic(sentence: str, kinds: Collection[Kind] = ()) -> bool:
    """Whether it names the event, its date, its adjustment or the contracts."""
    topic = rx(f"{event_pattern(kinds)}|{ADJUSTMENT}|{_CONTRACTS}|{_ITS_DATE}|{_THEIR_EXPIRY}")
    return bool(topic.search(_IN_PASSING.sub("", sentence)))


def on_topic(prose: Iterable[Passage], kinds: Collection[Kind] = ()) -> list[Passage]:
    return [each for each in sentences(prose) if _is_on_topic(each.text, kinds)]


def is_aside(prose: Passage, at: int) -> bool:
    """Whether the sentence `at` that place is about neither the event nor the contracts."""
    near = sentences([prose.cut(max(0, at - _REACH), at + _REACH)])
    return any(
        each.start <= prose.start + at < each.end and not _is_on_topic(each.text) for each in near
    )


def about_contracts(prose: Iterable[Passage]) -> list[Passage]:
    """The sentences that name the contracts or their expiry."""
    topic = rx(f"{_CONTRACTS}|{_THEIR_EXPIRY}")
    return [each for each in sentences(prose) if topic.search(each.text)]

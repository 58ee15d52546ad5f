"""A memo that moves all of an adjusted root's contracts into another root."""

import datetime as dt
from collections.abc import Sequence

from adjustments.symbols import base_root, flex_prefix, is_adjusted
from adjustments.terms import Directive, Kind, Memo
from memos.reading.parse.grammar.header import Header
from memos.reading.parse.grammar.sentences import root_words
from memos.reading.parse.grammar.timing import date_in_prose
from memos.reading.parse.grammar.topics import on_topic
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import dates_in
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import rx

_MOVES = rx(
    r"consolidat|\b(?:merge|fold|combine|move|convert|change|become|transfer|roll|join)",
    "will be folded",
)
_LEADS_TO = rx(
    r"\b(?:into|to|with|under|becomes?|as|join)(?: (?:the|those|of|in|standard|regular|existing"
    r"|corresponding|matching|adjusted|options?|symbol|root|class|series|positions?|contracts?)"
    r"|(?-i: [a-z,-]+)){0,6} \(?$",
    "into the standard symbol ",
)


def consolidations(
    memo: Memo, header: Header, told: Sequence[Passage], ledger: Ledger
) -> list[Directive]:
    """The directives that move adjusted roots into another root."""
    told = on_topic(told, [Kind.CONSOLIDATION])
    moving = [each for each in told if _MOVES.search(each.text)]
    if not (olds := _old_roots(header, moving)):
        return []
    paired = {move.old: move.new for move in header.moves if move.new not in (None, move.old)}
    targets = {base_root(root or "") for root in paired.values()} or _targets(olds, moving, told)
    day = _day(memo, header, moving, told, ledger)
    if len(targets) != 1 or day is None:
        what = "on which date" if len(targets) == 1 else "into which root"
        message = f"The memo consolidates {olds[0]}, but it is not clear {what}."
        ledger.doubt("no_terms", message, header.source, "directives")
        return []
    [target] = targets
    return [
        Directive("consolidate", old, day, paired.get(old) or flex_prefix(old) + target)
        for old in dict.fromkeys(olds)
        if base_root(old) != target
    ]


def _old_roots(header: Header, moving: list[Passage]) -> list[str]:
    """The subject's adjusted roots, or else the first in the sentences that tell of a move."""
    if header.moves:
        return [move.old for move in header.moves if is_adjusted(move.old)]
    named = (word[0] for each in moving for word in root_words(each.text))
    return [root for root in named if is_adjusted(root)][:1]


def _targets(olds: list[str], moving: list[Passage], told: Sequence[Passage]) -> set[str]:
    """The roots that the contracts are said to go into, or else any other that is named."""
    led_to = {
        base_root(word[0])
        for each in moving
        for word in root_words(each.text)
        if _LEADS_TO.search(each.text[max(0, word.start() - 80) : word.start()])
    }
    named = {base_root(word[0]) for each in told for word in root_words(each.text)}
    sources = {*map(base_root, olds)}
    return led_to - sources or named - sources


def _day(
    memo: Memo, header: Header, moving: list[Passage], told: Sequence[Passage], ledger: Ledger
) -> dt.date | None:
    days = {day for each in moving for day in dates_in(each.text)}
    day = date_in_prose(moving, ledger).day or (days.pop() if len(days) == 1 else None)
    if memo.series:
        return day  # The memo's other dates are those of its terms.
    return header.effective or day or date_in_prose(told, ledger).day

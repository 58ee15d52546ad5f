"""A memo that moves all of an adjusted root's contracts into another root."""

from collections.abc import Sequence

from adjustments.symbols import base_root, flex_prefix, is_adjusted
from adjustments.terms import Directive, Memo
from memos.reading.parse.grammar.directives.sentences import root_words, sentences
from memos.reading.parse.grammar.header import Header
from memos.reading.parse.grammar.timing import date_in_prose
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
    """A FLEX consolidation moves only the series that it lists, and so no root."""
    if rx(r"\bflex\b").search(header.title):
        return []
    moving = [each for each in sentences(told) if _MOVES.search(each.text)]
    named = [word[0] for each in moving for word in root_words(each.text)]
    olds = [move.old for move in header.moves if is_adjusted(move.old)]
    if not header.moves:
        olds = [root for root in named if is_adjusted(root)][:1]
    if not olds:
        return []
    led_to = {
        base_root(word[0])
        for each in moving
        for word in root_words(each.text)
        if _LEADS_TO.search(each.text[max(0, word.start() - 80) : word.start()])
    }
    paired = {move.old: move.new for move in header.moves if move.new not in (None, move.old)}
    sources = {*map(base_root, olds)}
    targets = {base_root(root or "") for root in paired.values()} or led_to - sources
    if not targets:
        targets = {base_root(word[0]) for each in told for word in root_words(each.text)} - sources
    days = {day for each in moving for day in dates_in(each.text)}
    day = date_in_prose(moving, ledger).day or (days.pop() if len(days) == 1 else None)
    day = day if memo.series else header.effective or day or date_in_prose(told, ledger).day
    if len(targets) != 1 or day is None:
        what = "on which date" if len(targets) == 1 else "into which root"
        message = f"The memo consolidates {olds[0]}, but it is not clear {what}."
        ledger.doubt("no_terms", message, header.source, "directives")
        return []
    [target] = targets
    olds = [old for old in dict.fromkeys(olds) if base_root(old) != target]
    return [
        Directive("consolidate", old, day, paired.get(old) or flex_prefix(old) + target)
        for old in olds
    ]

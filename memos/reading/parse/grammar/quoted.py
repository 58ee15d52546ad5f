"""An earlier deliverable, as a later memo's narrative recalls it."""

from collections.abc import Sequence

from adjustments.terms import Leg
from memos.reading.parse.grammar.deliverable import read_deliverable
from memos.reading.parse.ledger import Ledger
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import rx

_MAX_QUOTE = 1500
_QUOTED = rx(
    r"deliverable(?: per contract)?(?: for [\w/]{1,30}(?: options)?)? "
    r"(?:became|was|is currently):? (?=[\d$(]|cash in lieu)",
    "the deliverable became 100 Acme",
)
# A full stop ends the quotation, unless it belongs to a company's name or an item's number.
_QUOTE_END = rx(
    r"\(see\b|\bonly\b|\.(?<!\binc\.)(?<!\bcorp\.)(?<!\bltd\.)(?<!\bco\.)(?<!\.[A-Z]\.)"
    r"(?<![\s(]\d\.)(?:\s|$)(?!\(|common|class)",
    "Cash. ",
    "(see memo 90301)",
)


def quoted_deliverable(prose: Sequence[Passage]) -> list[Leg]:
    """The last one quoted. It serves only to check others, so one not wholly read is left out."""
    quotes = [
        (passage, found.end()) for passage in prose for found in _QUOTED.finditer(passage.text)
    ]
    if not quotes:
        return []
    passage, start = quotes[-1]
    end = _QUOTE_END.search(passage.text, start, start + _MAX_QUOTE)
    scratch = Ledger()
    legs = read_deliverable(passage.cut(start, end.start() if end else start + _MAX_QUOTE), scratch)
    return [] if scratch.doubts else [leg for leg, _ in legs]

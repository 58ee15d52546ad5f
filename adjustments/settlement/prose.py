"""A memo's prose, with what it says of settlement under a heading of its own."""

import re
from collections.abc import Collection

from adjustments.terms import Memo

_OF_SETTLEMENT = re.compile(
    r"(?i)\bNSCC\b|will (?:continue to )?delay settlement|settled by OCC|broker.to.broker"
)
_OF_A_DELAY = re.compile(r"(?i)\bdelay")


def prose_sections(memo: Memo, shown: Collection[str] = ()) -> dict[str, list[str]]:
    """The paragraphs by heading, less those that are already `shown`."""
    paragraphs = [each for each in memo.background.split("\n\n") if each and each not in shown]
    if memo.generated or not memo.series:
        return {"Notice": paragraphs} if paragraphs else {}
    settlement = [each for each in paragraphs if _OF_SETTLEMENT.search(each)]
    delays = not memo.cash_in_lieu and any(map(_OF_A_DELAY.search, settlement))
    sections = {
        "Delayed settlement" if delays else "Settlement": settlement,
        "Background": [each for each in paragraphs if each not in settlement],
    }
    return {heading: found for heading, found in sections.items() if found}

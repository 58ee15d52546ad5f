"""Daily files, reduced to the runs of days over which they say the same of a root."""

import datetime as dt
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from adjustments.daily_files.reported import Says

# The source of a span is this, or else a product group of the directory.
SETTLEMENTS = "settlements"


class Span(NamedTuple):
    """From the file of `first` until that of `until`, the next to say something else or nothing."""

    first: dt.date
    until: dt.date
    says: Says = ()


def said_on(spans: Sequence[Span], day: dt.date) -> Says | None:
    at = bisect_right(spans, day, key=lambda span: span.first)
    return spans[at - 1].says if at and day < spans[at - 1].until else None


def spliced(spans: Iterable[Span], first: dt.date, until: dt.date, says: Says | None) -> list[Span]:
    """The spans with these days saying something else or, for None, not listing the root."""
    parts = [] if says is None else [Span(first, until, says)]
    for span in spans:
        parts += [span._replace(until=min(span.until, first))]
        parts += [span._replace(first=max(span.first, until))]
    joined: list[Span] = []
    for span in sorted(each for each in parts if each.first < each.until):
        if joined and (joined[-1].until, joined[-1].says) == (span.first, span.says):
            span = span._replace(first=joined.pop().first)
        joined.append(span)
    return joined


class Runs:
    """The `spans` of each root, from one source's files as they are added in order of date."""

    def __init__(self) -> None:
        self.spans: dict[str, list[Span]] = defaultdict(list)
        self._before: Mapping[str, Says] = {}

    def add(self, day: dt.date, roots: Mapping[str, Says]) -> None:
        for root in {*self._before, *roots}:
            if self._before.get(root) != roots.get(root):
                spans = self.spans[root]
                if root in self._before:
                    spans[-1] = spans[-1]._replace(until=day)
                if root in roots:
                    spans.append(Span(day, dt.date.max, roots[root]))
        self._before = roots

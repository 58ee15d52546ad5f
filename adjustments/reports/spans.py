"""Daily files, reduced to the runs of days over which they say the same of a root."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from adjustments.reports.reported import Says

# The source of a span is this, or else a product group of the directory.
SETTLEMENTS = "settlements"


class Span(NamedTuple):
    """From the file of `first` until that of `until`, the next to say something else or nothing."""

    first: dt.date
    until: dt.date
    says: Says = ()


def said_on(spans: Iterable[Span], day: dt.date) -> Says | None:
    return next((span.says for span in spans if span.first <= day < span.until), None)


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


def spans_of(files: Iterable[tuple[dt.date, Mapping[str, Says]]]) -> dict[str, list[Span]]:
    """By root, from one source's files in order of date."""
    found: dict[str, list[Span]] = defaultdict(list)
    before: Mapping[str, Says] = {}
    for day, roots in files:
        for root in {*before, *roots}:
            if before.get(root) != roots.get(root):
                if root in before:
                    found[root][-1] = found[root][-1]._replace(until=day)
                if root in roots:
                    found[root].append(Span(day, dt.date.max, roots[root]))
        before = roots
    return dict(found)

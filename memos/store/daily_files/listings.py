"""What the daily files say of each root, stored once for each change and not for each day."""

import datetime as dt
import gzip
import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import lru_cache

from django.db.models import Q, QuerySet

from adjustments.calendar import DAY
from adjustments.daily_files.reported import Component, Reported, Says
from adjustments.daily_files.spans import SETTLEMENTS, Runs, Span, said_on, spliced
from adjustments.history.report_checks import Days
from adjustments.serial import scalar
from adjustments.symbols import is_adjusted
from memos.models import Listing, Report, ReportDays
from memos.reading.daily_files import read_report
from memos.store.records.documents import dumps

Roots = Mapping[str, Says]


def counting(at: dt.datetime | None = None) -> QuerySet[Report]:
    """The files that count, or did at the time."""
    if at is None:
        return Report.objects.filter(set_aside_at=None).exclude(counted_at=None)
    return Report.objects.filter(Q(set_aside_at=None) | Q(set_aside_at__gt=at), counted_at__lte=at)


def changed_since(at: dt.datetime) -> QuerySet[Report]:
    return Report.objects.filter(Q(counted_at__gt=at) | Q(set_aside_at__gt=at))


def waiting() -> QuerySet[Report]:
    return Report.objects.filter(counted_at=None, set_aside_at=None).order_by("day", "pk")


def original(report: Report) -> bytes:
    return gzip.decompress(report.content)


def precedence(report: Report) -> tuple[str, int, str]:
    """A sort key for the files of one day.

    Of one day's settlement reports, the last printed stands, whichever was loaded first.
    """
    return report.printed, report.roots, report.reading_sha256


def read_day(reports: Iterable[Report]) -> dict[str, Roots]:
    """What one day's files say together, by source. A directory bears only on adjusted roots."""
    found: dict[str, Roots] = {}
    for report in sorted(reports, key=precedence):
        for source, roots in read_report(original(report)).sources.items():
            if source != SETTLEMENTS:
                roots = {**found.get(source, {}), **dict.fromkeys(filter(is_adjusted, roots), ())}
            found[source] = roots
    return found


def says_text(says: Says) -> str:
    def row(each: Component) -> list[object]:
        cells = [each.security, each.units, scalar(each.percent), scalar(each.amount), each.held]
        # Only where it is so, which keeps the digests of other reports as they were stored.
        return [*cells, True] if each.broker_to_broker else cells

    return dumps([[each.count, *map(row, each.components)] for each in says])


@lru_cache(4096)
def says_from(text: str) -> Says:
    def component(
        name: str, units: int, percent: str, amount: str | None, *flags: bool
    ) -> Component:
        return Component(name, units, Decimal(percent), Decimal(amount) if amount else None, *flags)

    return tuple(
        Reported(count, tuple(component(*row) for row in rows)) for count, *rows in json.loads(text)
    )


def days_text(days: Days) -> str:
    first = days.days[0]
    return f"{first} {sum(1 << (day - first).days for day in days.days):x}"


@lru_cache(32)
def days_from(text: str) -> Days:
    start, digits = text.split()
    first, bits = dt.date.fromisoformat(start).toordinal(), reversed(f"{int(digits, 16):b}")
    return Days(tuple(dt.date.fromordinal(first + at) for at, on in enumerate(bits) if on == "1"))


def calendars() -> dict[str, Days]:
    """The days that have a file, by source. Empty on a site with no reports."""
    rows = ReportDays.objects.values_list("source", "days")
    return {source: days_from(text) for source, text in rows}


def spans_in(rows: QuerySet[Listing]) -> dict[str, dict[str, list[Span]]]:
    """The rows as spans, by root and then by source."""
    found: dict[str, dict[str, list[Span]]] = defaultdict(dict)
    columns = rows.order_by("first").values_list("root", "source", "first", "until", "says")
    for root, source, first, until, says in columns:
        found[root].setdefault(source, []).append(Span(first, until, says_from(says)))
    return found


def listed_on(source: str, day: dt.date) -> dict[str, Says]:
    """What the latest file on or before that day says of each root."""
    rows = Listing.objects.filter(source=source, until__gt=day, first__lte=day)
    return {root: says_from(says) for root, says in rows.values_list("root", "says")}


def rows_of(source: str, root: str, spans: Iterable[Span]) -> list[Listing]:
    return [
        Listing(source=source, root=root, first=first, until=until, says=says_text(says))
        for first, until, says in spans
    ]


def from_originals() -> tuple[list[Listing], list[ReportDays]]:
    """Everything derived from the files alone, by reading each again."""
    days: dict[str, list[dt.date]] = defaultdict(list)
    runs: dict[str, Runs] = defaultdict(Runs)
    for day in sorted(set(counting().values_list("day", flat=True))):
        for source, roots in read_day(counting().filter(day=day)).items():
            days[source].append(day)
            runs[source].add(day, roots)
    rows = [
        row
        for source, found in runs.items()
        for root, spans in found.spans.items()
        for row in rows_of(source, root, spans)
    ]
    return rows, [ReportDays(source, days_text(Days((*some,)))) for source, some in days.items()]


def restate(source: str, day: dt.date, roots: Roots | None) -> set[str]:
    """Make this what the source says on `day`, or with None nothing. Gives what roots change."""
    days = calendars().get(source, Days())
    others = set(days.days) - {day}
    if after := tuple(sorted(others if roots is None else {*others, day})):
        ReportDays.objects.update_or_create({"days": days_text(Days(after))}, source=source)
    else:
        ReportDays.objects.filter(source=source).delete()
    if roots is None:
        roots = listed_on(source, day - DAY)
    until = days.earliest(day + DAY)
    near = Listing.objects.filter(source=source, until__gte=day, first__lte=until)
    stored = {root: sources[source] for root, sources in spans_in(near).items()}
    changed = {
        root for root in {*stored, *roots} if said_on(stored.get(root, ()), day) != roots.get(root)
    }
    near.filter(root__in=changed).delete()
    Listing.objects.bulk_create(
        row
        for root in sorted(changed)
        for row in rows_of(source, root, spliced(stored.get(root, ()), day, until, roots.get(root)))
    )
    return changed

"""All terms in force on a date, as one file."""

import datetime as dt
import json
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from itertools import chain, groupby, islice
from operator import itemgetter

from django.db.models import Q
from django.http import FileResponse, HttpResponseBase
from rest_framework.request import Request

from adjustments.describe import deliverable_text, legs_settle_text
from adjustments.history.cautions import cautions_json, holding
from adjustments.history.queries.answer import terms_on
from adjustments.history.steps import IN_FORCE, caution_from, step_from
from adjustments.pricing import pricing_of
from adjustments.serial import Json, date_from, series_from, series_json
from memos.api.base import PublicEndpoint
from memos.api.inputs import DayQuery, as_of
from memos.api.schema import described
from memos.api.shapes import TEXT
from memos.models import SymbolStep
from memos.positions.results import finished
from memos.spreadsheet import csv_pieces
from memos.store.database.streaming import streamed
from memos.store.records.documents import dumps

_HEAD = ("symbol", "as_of", "status", "memo")
_FROM_TERMS = (
    *("product", "old_symbol", "effective_date", "symbol_date", "multiplier"),
    *("contract_multiplier", "strike_divisor", "strike_reduction", "accelerated_to"),
)
COLUMNS = (
    *_HEAD,
    "conflicts",
    *_FROM_TERMS,
    "deliverable",
    "formula",
    "pending",
    "legs",
    "allocations",
    "cautions",
    "settlement",
)


def _records(day: dt.date) -> Generator[Json]:
    """Symbols in conflict are there too, with no terms: left out, they would pass for standard."""
    holds = Q(start__lte=day, until__gt=day, action__in=[*IN_FORCE, "conflict"])
    gaps = Q(action="gap") & ~Q(data__contains='"series_move":')
    questions = Q(action="anticipated", disputed=True)
    rows = SymbolStep.objects.filter(holds | gaps | questions).order_by("symbol", "position")
    # One query, so one moment's answer however long the writing takes.
    steps = map(json.loads, streamed(rows.values_list("data", flat=True)))
    for _, (step, *later) in groupby(steps, itemgetter("symbol")):
        if step["start"] is None:
            continue
        # In the order in which the terms route gives their cautions.
        later.sort(key=lambda each: each["action"] != "gap")
        doubts = (caution_from(each) for one in (step, *later) for each in one["cautions"])
        terms, cautions = step["terms"], holding(doubts, day, day)
        if terms and (cautions or _varies_by_day(step)):
            on_the_day = terms_on(step_from(step), day, cautions)
            terms = on_the_day and series_json(on_the_day, day)
        yield {
            "symbol": step["symbol"],
            "as_of": day.isoformat(),
            "status": "in_force" if step["terms"] else "conflict",
            "memo": step["memo"],
            "conflicts": [step["memo"], *step["others"]] if step["others"] else [],
            "cautions": cautions_json(cautions),
            "terms": terms,
        }


def _varies_by_day(step: Json) -> bool:
    """Whether the stored terms, which are those of the first day, may not hold as they are."""
    legs = step["terms"]["legs"]
    special = any(leg.get("lapses_on") or leg["via"] == "broker_to_broker" for leg in legs)
    return special or bool(step["settlement"])


def _row(record: Json) -> list[str]:
    row = [*(record[key] for key in _HEAD), " ".join(record["conflicts"])]
    settlement = ""
    if terms := record["terms"]:
        series = series_from(terms)
        row += [terms[key] or "" for key in _FROM_TERMS]
        row += [deliverable_text(series), pricing_of(series, date_from(record["as_of"])).written()]
        row += map(dumps, [bool(series.fractions), terms["legs"], terms["allocations"]])
        settlement = legs_settle_text(series)
    cautions = " ".join(each["message"] for each in record["cautions"])
    return [*row, *[""] * (len(COLUMNS) - len(row) - 2), cautions, settlement]


def _csv(records: Iterator[Json]) -> Iterator[str]:
    return csv_pieces(chain([COLUMNS], map(_row, records)))


def _lines(records: Iterator[Json]) -> Iterator[str]:
    while batch := [*islice(records, 200)]:
        # As ASCII, since some readers also break lines at U+2028.
        yield "".join(json.dumps(record, separators=(",", ":")) + "\n" for record in batch)


class _Export(PublicEndpoint):
    query = DayQuery
    throttle_scope = "bulk"

    def download(
        self, write: Callable[[Iterator[Json]], Iterator[str]], media_type: str, suffix: str
    ) -> HttpResponseBase:
        disposition = f'attachment; filename="terms-{as_of(self.params)}.{suffix}"'
        # Written whole and sent with its length, so that a cut export cannot pass for a short one.
        # The records hold a transaction open, which must end even if the writing fails.
        with closing(_records(as_of(self.params))) as records:
            response = FileResponse(finished(write(records)), content_type=media_type)
        response["Content-Disposition"] = disposition
        return response


class TermsCsv(_Export):
    @described("Export terms as CSV", "Terms", {(200, "text/csv"): TEXT}, DayQuery)
    def get(self, request: Request) -> HttpResponseBase:
        """A row for every symbol with terms in force, or in conflict, on the date."""
        return self.download(_csv, "text/csv; charset=utf-8", "csv")


class TermsLines(_Export):
    @described(
        "Export terms as JSON Lines", "Terms", {(200, "application/x-ndjson"): TEXT}, DayQuery
    )
    def get(self, request: Request) -> HttpResponseBase:
        """Each line has `symbol`, `as_of`, `status`, `memo`, `conflicts`, `cautions`, `terms`."""
        return self.download(_lines, "application/x-ndjson", "jsonl")

"""What happens to which symbol, day by day."""

import datetime as dt

from django.db.models import Q
from django.http import HttpResponseBase
from rest_framework.request import Request

from adjustments.history.symbol_events.event import event_json
from memos.api.base import PublicEndpoint, cleaned
from memos.api.inputs import EventQuery
from memos.api.schema import described
from memos.store.history.stored_events import event_from
from memos.store.queries.events import firm_events
from memos.store.records.documents import dumps

EVENTS_A_PAGE = 200


class EventList(PublicEndpoint):
    query = EventQuery

    @described("List events", "Terms", "EventPage", EventQuery, errors=[422])
    def get(self, request: Request) -> HttpResponseBase:
        """By date and then symbol, 200 a page.

        A symbol's status and terms never differ from one day to the next without an event on one
        of the two.
        """
        params = self.params or cleaned(self.query, {})
        rows = firm_events(params["from"], params.get("to", dt.date.max), params["types"])
        if "symbols" in params:
            rows = rows.filter(symbol__in=params["symbols"].upper().split(","))
        if "after" in params:
            day, symbol, position = params["after"]
            later = Q(date__gt=day) | Q(symbol__gt=symbol) | Q(symbol=symbol, position__gt=position)
            rows = rows.filter(later, date__gte=day)
        found = list(rows[: EVENTS_A_PAGE + 1])
        shown, following = found[:EVENTS_A_PAGE], None
        if len(found) > len(shown):
            last = shown[-1]
            following = self.link(after=f"{last.date.toordinal()}.{last.symbol}.{last.position}")
        results = [event_json(event_from(row)) for row in shown]
        return self.tagged(dumps({"results": results, "next": following}))

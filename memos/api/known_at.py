"""Answers as they were known at a time, which never wait for a writer."""

import datetime as dt
from typing import Any

from django.http import Http404
from rest_framework.request import Request

from adjustments.serial import Json
from memos.api.base import PublicEndpoint
from memos.store.history.settled import last_settled


class TakesKnownAt(PublicEndpoint):
    """An endpoint whose query may have `known_at`.

    The attribute `known_at` is the moment to answer for, which the header `Known-At` gives too.
    Where that is earlier than was asked, `earlier_than_asked` says so in words.
    """

    known_at: dt.datetime | None = None
    earlier_than_asked = ""

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if asked := self.params.get("known_at"):
            self.known_at = last_settled(asked)
            self.headers["Known-At"] = moment = _in_utc(self.known_at)
            if self.known_at != asked:
                self.earlier_than_asked = (
                    f"A change may be under way, so this is as known at {moment}, the last "
                    "settled moment. Ask again for the moment that you gave."
                )

    def cautioned(self, answer: Json) -> Json:
        """The answer, with one more caution if it is for an earlier moment than was asked."""
        if not self.earlier_than_asked:
            return answer
        caution = {"code": "write_under_way", "message": self.earlier_than_asked}
        return answer | {"cautions": [*answer.get("cautions", []), caution]}

    def handle_exception(self, exc: Exception) -> Any:
        if isinstance(exc, Http404) and self.earlier_than_asked:
            exc = Http404(f"{exc} {self.earlier_than_asked}")
        return super().handle_exception(exc)


def _in_utc(moment: dt.datetime) -> str:
    """With a Z, since a plus sign would not survive being pasted into a query."""
    return moment.astimezone(dt.UTC).isoformat().replace("+00:00", "Z")

"""One thing that happens to one symbol on one day."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal, get_args

from adjustments.history.cautions import Caution, cautions_json
from adjustments.serial import Json, scalar

EventType = Literal[
    "terms",
    "moved",
    "cash_fixed",
    "lapses",
    "expires_early",
    "restricted",
    "unrestricted",
    "ended",
    "series_moved",
    "cautions",
]
EVENT_TYPES: tuple[EventType, ...] = get_args(EventType)
# The rest change neither a root's status nor its terms.
MAIN_TYPES = tuple(each for each in EVENT_TYPES if each not in ("series_moved", "cautions"))
Certainty = Literal["firm", "proposed", "postponed", "cancelled"]


@dataclass(frozen=True, slots=True)
class SymbolEvent:
    """One thing that happens to one symbol on one day.

    Contracts leave for a `successor`, or arrive from the root that they `came_from`.

    `origin` is the first memo to have told of it. With the `name`, that identifies the event
    however later memos move it. FLEX twins share both, as do the two ends of a move.

    Only a calendar shows events that are not `firm`.
    """

    date: dt.date
    type: EventType
    symbol: str
    memo: str | None
    summary: str
    origin: str
    name: str
    successor: str | None = None
    came_from: str | None = None
    cautions: tuple[Caution, ...] = ()
    certainty: Certainty = "firm"

    @property
    def identity(self) -> tuple[str, str]:
        return self.origin, self.name

    @property
    def roots(self) -> tuple[str, ...]:
        """The old symbol, and then any new one."""
        return tuple(filter(None, [self.came_from, self.symbol, self.successor]))


def event_json(event: SymbolEvent) -> Json:
    return {
        "date": scalar(event.date),
        "type": event.type,
        "symbol": event.symbol,
        "successor": event.successor,
        "memo": event.memo,
        "summary": event.summary,
        "cautions": cautions_json(event.cautions),
    }

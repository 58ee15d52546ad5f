"""One symbol's life, as a list of steps."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from adjustments.calendar import DAY
from adjustments.describe import contract_changes, deliverable_text, listed
from adjustments.serial import (
    Json,
    cash_in_lieu_from,
    cash_in_lieu_json,
    date_from,
    scalar,
    series_from,
    series_json,
)
from adjustments.terms import CashInLieu, Series

Action = Literal["set", "arrive", "rename", "move", "end", "conflict", "anticipated", "superseded"]
IN_FORCE = ("set", "arrive", "rename")


@dataclass(frozen=True, slots=True)
class Step:
    """What one memo, or a retirement, does to one symbol.

    set          The symbol's own contracts get `terms`.
    arrive       Contracts come in from `terms.old_symbol`.
    rename       A security inside the deliverable changed its ticker.
    move         The contracts leave for `terms.symbol`.
    end          Early expiry; with no `memo`, retirement by staff.
    conflict     `memo` and `others` disagree, so there are no terms.
    anticipated  Proposed terms. No `start`: they are never in force.
    superseded   Terms that `others` replaced. No `start`.

    A step that is in force may have `others` too: memos that it does not follow from.
    """

    symbol: str
    action: Action
    start: dt.date | None
    memo: str | None
    terms: Series | None = None
    settlement: CashInLieu | None = None
    others: tuple[str, ...] = ()

    @property
    def pending(self) -> bool:
        """Whether a price for this symbol's fraction is still to come."""
        live = self.action in IN_FORCE or (self.action == "end" and self.memo is not None)
        terms = self.terms
        return bool(
            live and not self.others and terms and terms.fractions and terms.symbol == self.symbol
        )

    @property
    def disputed(self) -> bool:
        return bool(self.others) and self.action != "superseded"

    @property
    def adjusts_positions(self) -> bool:
        """Whether strikes and quantities change here. A later change of symbol does not again."""
        terms = self.terms
        return bool(self.action in ("set", "move") and terms and terms.effective_date == self.start)

    @property
    def summary(self) -> str:
        terms = self.terms
        if self.action == "conflict":
            return f"Memos {listed([self.memo or '', *self.others])} disagree."
        if self.action == "superseded":
            return f"Replaced by memo {listed(self.others)}."
        if self.action == "end" or terms is None:
            return "Contracts have expired early." if self.memo else "The root is retired."
        delivers = deliverable_text(terms)
        text = {
            "arrive": f"Contracts come from {terms.old_symbol} and deliver {delivers}",
            "move": f"Contracts become {terms.symbol} and deliver {delivers}",
            "rename": f"A ticker changes; contracts deliver {delivers}",
            "anticipated": f"As proposed, contracts would deliver {delivers}",
        }.get(self.action, f"Contracts deliver {delivers}")
        if self.settlement:
            text = f"Cash in lieu is fixed; contracts deliver {delivers}"
        return "; ".join([text, *contract_changes(terms)]) + "."


# Dated steps in order, then the undated ones. Empty where no memo has the symbol.
Timeline = Sequence[Step]
TimelineOf = Callable[[str], Timeline]


def position(timeline: Timeline, day: dt.date) -> int:
    """The index of the step that holds on `day`, or -1."""
    return sum(step.start is not None and step.start <= day for step in timeline) - 1


def step_before(timeline_of: TimelineOf, root: str, day: dt.date) -> Step | None:
    """The step that is in force for `root` on the eve of `day`."""
    steps = timeline_of(root)
    index = position(steps, day - DAY)
    return steps[index] if index >= 0 and steps[index].action in IN_FORCE else None


def step_json(step: Step) -> Json:
    return {
        "symbol": step.symbol,
        "action": step.action,
        "start": scalar(step.start),
        "memo": step.memo,
        "terms": series_json(step.terms) if step.terms else None,
        "settlement": cash_in_lieu_json(step.settlement),
        "others": list(step.others),
    }


def step_from(data: Json) -> Step:
    return Step(
        data["symbol"],
        data["action"],
        date_from(data["start"]),
        data["memo"],
        series_from(data["terms"]) if data["terms"] else None,
        cash_in_lieu_from(data["settlement"]),
        tuple(data["others"]),
    )

"""One symbol's life, as a list of steps."""

import datetime as dt
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, astuple, dataclass, field
from typing import Any, Literal

from adjustments.calendar import DAY, long_date
from adjustments.describe import contract_changes, deliverable_text, listed
from adjustments.history.cautions import Caution, in_words
from adjustments.history.generation import LINGERS, Generation
from adjustments.history.matching.occasion import NewLapseDay, Question
from adjustments.history.report_checks import (
    Check,
    Checked,
    Days,
    checked_on,
    checks_from,
    checks_json,
)
from adjustments.serial import (
    Json,
    cash_in_lieu_from,
    cash_in_lieu_json,
    date_from,
    scalar,
    series_from,
    series_json,
)
from adjustments.series_moves import SeriesMove, series_move_from, series_move_json
from adjustments.terms import CashInLieu, Series

Action = Literal[
    "set",
    "arrive",
    "rename",
    "accelerate",
    "move",
    "end",
    "conflict",
    "anticipated",
    "superseded",
    "gap",
]
IN_FORCE = ("set", "arrive", "rename", "accelerate")
_day = dt.date.fromisoformat


@dataclass(frozen=True, slots=True)
class Step:
    """What one memo, or a retirement, does to one symbol.

    set          The symbol's own contracts get `terms`.
    arrive       Contracts come in from `terms.old_symbol`.
    rename       A security inside the deliverable changed its ticker.
    accelerate   A list of early expiries names the root.
    move         The contracts leave for `terms.symbol`.
    end          Early expiry; with no `memo`, retirement by staff, or `why` the directory ended it.
    conflict     `memo` and `others` disagree, so there are no terms.
    anticipated  Proposed terms. No `start`: they are never in force.
    superseded   Terms that `others` replaced or `called_off`. No `start`.
    gap          Only `cautions`: missing memos, and restrictions. No `start`, and no `memo`.

    A step that is in force may have `others` too: memos that it does not follow from. `why` says
    how its memo came to have the last word, over those that it `replaces`. An arrival under a
    `new_ticker` is only a change of symbol, so the root had no other contracts.

    `origin` is the first memo of its occasion. Later memos may have `extended` its rights. An
    `opening` step has its terms from OCC's report, which does not say when or why they arose.

    A gap with a `series_move` holds one list of a FLEX consolidation, by which single series leave
    the symbol or come into it. The symbol's terms owe nothing to it.

    One more gap, the only step with `checks`, holds what OCC's daily files show. The `days` that
    have a report are not stored with it, or each report would rewrite every root.
    """

    symbol: str
    action: Action
    start: dt.date | None
    memo: str | None
    terms: Series | None = None
    settlement: CashInLieu | None = None
    others: tuple[str, ...] = ()
    generation: Generation | None = None
    cautions: tuple[Caution, ...] = ()
    why: str = ""
    replaces: tuple[str, ...] = ()
    question: Question | None = None
    called_off: bool = False
    checks: tuple[Check, ...] | None = None
    days: Days = field(default=Days(), compare=False, repr=False)
    series_move: SeriesMove | None = None
    new_ticker: bool = False
    origin: str = field(default="", compare=False)
    extended: tuple[NewLapseDay, ...] = ()
    opening: bool = False

    @property
    def delisted(self) -> bool:
        return self.action == "end" and self.memo is None and bool(self.why)

    @property
    def last_day(self) -> dt.date:
        """The latest expiry that a contract of its generation can have been listed with."""
        return self.generation.last_day(self.symbol) if self.generation else dt.date.max

    def gone_by(self, day: dt.date) -> bool:
        """Whether its contracts left or ended too long before `day` to be in OCC's report."""
        return self.action in ("move", "end") and day - (self.start or day) >= LINGERS

    def continues(self, earlier: "Step") -> bool:
        """Whether both are of one generation."""
        first, second = earlier.generation, self.generation
        return not (first and second) or first.born == second.born

    @property
    def explanation(self) -> str:
        """Why the step is there, and what it replaced."""
        replaced = f"It replaces memo {listed(self.replaces)}." if self.replaces else ""
        if self.memo is None:
            return self.why or "Staff recorded that the root has no open contracts."
        if self.opening and self.action == "set":
            return f"No memo here sets these terms, so {self.memo} takes them from OCC's report."
        usual = {
            "anticipated": "proposes these terms, and no memo here gives them a date",
            "superseded": f"never applied, since memo {listed(self.others)} has the last word",
            "end": "brought the last expiry forward",
            "rename": "renames a security that the root delivers",
            "accelerate": "lists the root among those that expire early",
            "conflict": "cannot be applied until staff say how these memos fit together",
        }.get(self.action, "is the latest word on its event")
        return " ".join(filter(None, [f"Memo {self.memo} {usual}.", self.why, replaced]))

    @property
    def pending(self) -> bool:
        """Whether a price for this symbol's fraction, or its estimated cash, is still to come."""
        live = self.action in IN_FORCE or (self.action == "end" and self.memo is not None)
        terms = self.terms
        return bool(
            live and not self.others and terms and terms.waits and terms.symbol == self.symbol
        )

    def holds_cash_on(self, day: dt.date) -> bool:
        """Whether it is a settlement whose delay still covers an exercise on that day."""
        through = self.settlement and (self.settlement.delayed_through or self.start)
        return bool(through and day <= through)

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
        if self.action == "gap":
            return self.series_move.summary if self.series_move else in_words(self.cautions)
        if self.action == "superseded":
            return (
                f"{'Called off' if self.called_off else 'Replaced'} by memo {listed(self.others)}."
            )
        if self.delisted:
            return "The root is no longer listed."
        if self.action == "end" or terms is None:
            return "Contracts have expired early." if self.memo else "The root is retired."
        delivers = deliverable_text(terms)
        if self.action == "accelerate" and terms.accelerated_to:
            day = long_date(terms.accelerated_to)
            return f"Expiries are brought forward to {day}; contracts deliver {delivers}."
        text = {
            "arrive": f"Contracts come from {terms.old_symbol} and deliver {delivers}",
            "move": f"Contracts become {terms.symbol} and deliver {delivers}",
            "rename": f"A ticker changes; contracts deliver {delivers}",
            "anticipated": f"As proposed, contracts would deliver {delivers}",
        }.get(self.action, f"Contracts deliver {delivers}")
        if self.settlement:
            what = "Cash in lieu" if self.settlement.prices else "The cash"
            text = f"{what} is fixed; contracts deliver {delivers}"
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
    step = steps[index] if index >= 0 else None
    return step if step and step.action in IN_FORCE and day - DAY <= step.last_day else None


def gaps_in(timeline: Timeline) -> list[Caution]:
    return [caution for step in timeline if step.action == "gap" for caution in step.cautions]


def restrictions_in(timeline: Timeline) -> list[Caution]:
    """Each period of broker-to-broker settlement, or without automatic exercise."""
    return [each for each in gaps_in(timeline) if each.is_restriction]


def moves_from(timeline: Timeline) -> list[SeriesMove]:
    """The lists by which single series leave the symbol, in order of date."""
    return [move for step in timeline if (move := step.series_move) and move.root == step.symbol]


def moves_into(timeline: Timeline) -> list[SeriesMove]:
    """The lists by which single series come into the symbol, in order of date."""
    return [move for step in timeline if (move := step.series_move) and move.root != step.symbol]


def without_series_moves(timeline: Timeline) -> list[Step]:
    return [step for step in timeline if step.series_move is None]


def report_cautions(timeline: Timeline) -> tuple[Caution, ...]:
    return timeline[-1].cautions if timeline and timeline[-1].checks is not None else ()


def checked_in(timeline: Timeline, day: dt.date) -> Checked | None:
    last = timeline[-1] if timeline else None
    return checked_on(last.checks, last.days, day) if last and last.checks else None


def questions_in(steps: Iterable[Step]) -> list[Question]:
    return list(dict.fromkeys(step.question for step in steps if step.question))


def step_json(step: Step) -> Json:
    return {
        "symbol": step.symbol,
        "action": step.action,
        "start": scalar(step.start),
        "memo": step.memo,
        "terms": series_json(step.terms) if step.terms else None,
        "settlement": cash_in_lieu_json(step.settlement),
        "others": list(step.others),
        "generation": step.generation and [*map(scalar, astuple(step.generation))],
        "cautions": [*map(caution_json, step.cautions)],
        "why": step.why,
        "replaces": list(step.replaces),
        "question": step.question and asdict(step.question),
        "called_off": step.called_off,
        **({} if step.checks is None else {"checks": checks_json(step.checks)}),
        **({"series_move": series_move_json(step.series_move)} if step.series_move else {}),
        **({"new_ticker": True} if step.new_ticker else {}),
        **({"opening": True} if step.opening else {}),
        "origin": step.origin,
        "extended": [[*map(scalar, astuple(each))] for each in step.extended],
    }


def caution_json(caution: Caution) -> list[Any]:
    return [*map(scalar, astuple(caution))]


def caution_from(data: Sequence[Any]) -> Caution:
    code, message, since, until, *refs = data
    return Caution(code, message, _day(since), _day(until), *refs)


def step_from(data: Json) -> Step:
    """The keys from `generation` on may be absent."""
    life, asked = data.get("generation"), data.get("question")
    return Step(
        data["symbol"],
        data["action"],
        date_from(data["start"]),
        data["memo"],
        series_from(data["terms"]) if data["terms"] else None,
        cash_in_lieu_from(data["settlement"]),
        tuple(data["others"]),
        Generation(_day(life[0]), date_from(life[1])) if life else None,
        tuple(map(caution_from, data.get("cautions", ()))),
        data.get("why", ""),
        tuple(data.get("replaces", ())),
        Question(**{**asked, "candidates": tuple(asked["candidates"])}) if asked else None,
        data.get("called_off", False),
        checks_from(data["checks"]) if "checks" in data else None,
        series_move=series_move_from(data["series_move"]) if "series_move" in data else None,
        new_ticker=data.get("new_ticker", False),
        opening=data.get("opening", False),
        origin=data.get("origin", ""),
        extended=tuple(
            NewLapseDay(ref, date_from(was), _day(now))
            for ref, was, now in data.get("extended", ())
        ),
    )

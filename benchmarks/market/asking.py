"""Puts one question to the site, and holds its answer against the model's."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from adjustments import osi
from adjustments.calculator import Calculation, calculate
from adjustments.flex_routes import contract_fate
from adjustments.history.queries.answer import Answer, answer, answer_json
from adjustments.history.queries.lineage import gaps_on
from adjustments.history.steps import TimelineOf
from adjustments.positions import Fate
from benchmarks.market.model.records import State
from benchmarks.market.questions import Query

_NO_TERMS = ("unknown", "upcoming", "superseded")
# A multiplier, and the size of each leg by its kind and ticker.
Figures = tuple[Decimal | None, dict[tuple[str, str | None], Decimal]]


@dataclass(frozen=True)
class Verdict:
    """`told` is whatever the site said to cast doubt on its own answer."""

    right: bool
    told: list[str]
    site: object
    truth: object
    # Whether it is about a root in that day's report, and got wrong what the root delivers.
    reportable: bool = False


def ask(timeline_of: TimelineOf, query: Query) -> Verdict:
    state = query.contract.on(query.day)
    if query.kind == "position":
        return _position(timeline_of, query, query.contract.on(query.start), state)
    if query.kind == "contract":
        return _contract(timeline_of, query, state)
    return _symbol(timeline_of, query, state)


def _cautions(value: Answer | Calculation | Fate) -> list[str]:
    return [caution.code for caution in value.cautions]


def _position(timeline_of: TimelineOf, query: Query, old: State, new: State) -> Verdict:
    contract = osi.Contract(old.root, old.expiry, "call", old.strike)
    fate = contract_fate(timeline_of, contract, query.start, query.day)
    truth = (new.root, new.strike, new.count / old.count, new.expiry)
    if fate.problem:
        return Verdict(False, [fate.problem], None, truth)
    site = (fate.root, fate.strike(old.strike), fate.times, min(old.expiry, fate.last_day))
    return Verdict(site == truth, _cautions(fate), site, truth)


def _contract(timeline_of: TimelineOf, query: Query, state: State) -> Verdict:
    contract = osi.Contract(state.root, state.expiry, "call", state.strike)
    done, figures = calculate(timeline_of, contract, query.day, {}), None
    if done.valuation:
        terms = done.valuation.terms
        figures = _figures(terms.multiplier, ((e.kind, e.ticker, e.size) for e in terms.legs))
    told = _cautions(done) + ["conflicts"] * (done.status == "conflict")
    return _terms(state, done.status, figures, told)


def _symbol(timeline_of: TimelineOf, query: Query, state: State) -> Verdict:
    # A symbol with no terms is a 404, which gives any such doubt in its message.
    told: list[str] = [each.code for each in gaps_on(timeline_of, state.root, query.day)]
    status, figures = "unknown", None
    if found := answer(timeline_of, state.root, query.day):
        data = answer_json(found)
        status, told = data["status"], _cautions(found) + ["conflicts"] * bool(data["conflicts"])
        if terms := data["terms"]:
            legs = (
                (leg["kind"], leg.get("ticker"), leg.get("quantity") or leg.get("amount"))
                for leg in terms["legs"]
            )
            figures = _figures(terms["multiplier"], legs)
    if query.kind == "ended":
        return Verdict(status == "ended", told + _unknown(state, status), status, "ended")
    return _terms(state, status, figures, told)


def _figures(
    multiplier: Decimal | str | None, legs: Iterable[tuple[str, str | None, Decimal | str | None]]
) -> Figures:
    sizes: dict[tuple[str, str | None], Decimal] = {}
    for kind, ticker, size in legs:
        sizes[kind, ticker] = sizes.get((kind, ticker), 0) + Decimal(
            "NaN" if size is None else size
        )
    return None if multiplier is None else Decimal(multiplier), sizes


def _unknown(state: State, status: str) -> list[str]:
    """Of a root that ends in a digit, the site says that it does not know."""
    return ["does not know"] * (status in _NO_TERMS and state.root[-1].isdigit())


def _terms(state: State, status: str, figures: Figures | None, told: list[str]) -> Verdict:
    truth = (state.terms.multiplier, state.terms.legs)
    if figures is None:
        right = state.standard and status in (*_NO_TERMS, "moved")
        told = told + _unknown(state, status)
    else:
        right = figures == truth and status != "ended"
    reportable = not state.standard and (figures is None or figures[1] != truth[1])
    expected = ("standard" if state.standard else "", truth)
    return Verdict(right, told, (status, figures), expected, reportable)

"""Example answers for the schema. They are worked out by the code that gives the real ones."""

import datetime as dt
from collections.abc import Sequence
from decimal import Decimal

from adjustments.calculator import calculate, calculation_json
from adjustments.history.queries.answer import answer, answer_json
from adjustments.history.steps import Step
from adjustments.history.timeline import timeline
from adjustments.osi import Contract
from adjustments.serial import Json, document_json, memo_json, series_json
from adjustments.settlement.exercises import settle
from adjustments.settlement.statement import exercise_json
from adjustments.terms import Kind, Leg, Memo, Series

_DAY = dt.date(2020, 10, 6)
_LEGS = (
    Leg("security", "CVX", "Chevron Corporation", Decimal(11), "166764100"),
    Leg("cash_in_lieu", "CVX", quantity=Decimal("0.91")),
)
_MEMO = Memo(
    number=47677,
    date=_DAY,
    issuer="Noble Energy, Inc.",
    subject="Noble Energy, Inc. - Contract Adjustment",
    kinds=(Kind.MERGER,),
    symbols=("NBL", "CVX1"),
    series=(Series("NBL", "CVX1", effective_date=_DAY, symbol_date=_DAY, legs=_LEGS),),
    ref="47677",
)


def _timeline_of(symbol: str) -> Sequence[Step]:
    return timeline(symbol, [_MEMO])


def examples() -> dict[str, Json]:
    found = answer(_timeline_of, "CVX1", _DAY)
    contract = Contract("CVX1", dt.date(2020, 12, 18), "call", Decimal("7.50"))
    worked = calculate(_timeline_of, contract, _DAY, {"CVX": Decimal("73.40")})
    record: Json = {
        "state": "published",
        "withdrawn_because": None,
        "standing": "current",
        "overtaken_by": None,
        "overruled": [],
        "version": 1,
        "source": "official",
        "edits": [],
    }
    refusal = {"code": "not_found", "message": "Memo 1 is not published here.", "details": []}
    return {
        "Series": series_json(_MEMO.series[0]),
        "Reading": memo_json(_MEMO),
        "Memo": {**document_json(_MEMO), **record, "published_at": f"{_DAY}T13:05:00+00:00"},
        "Terms": answer_json(found) if found else {},
        "Contract": calculation_json(worked, Decimal("1.50")),
        "Exercise": exercise_json(settle(_timeline_of, contract, "assigned", 10, _DAY)),
        "Error": {"error": refusal},
    }

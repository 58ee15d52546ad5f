"""Terms that were stated and do not apply: proposed, replaced or called off."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import replace

from adjustments.history.cautions.disputes import unsettled
from adjustments.history.matching.occasion import Occasion
from adjustments.history.statements import Statement
from adjustments.history.steps import Step


def not_applied(
    symbol: str, occasion: Occasion, retired: Sequence[dt.date]
) -> Iterator[tuple[Statement, Step]]:
    step = Step(symbol, "superseded", None, None, others=(occasion.latest.ref,), why=occasion.why)
    step = replace(step, origin=occasion.origin)
    yield from ((each, replace(step, called_off=occasion.called_off)) for each in occasion.replaced)
    if occasion.firm or occasion.called_off or any(day >= occasion.first.day for day in retired):
        return
    step = replace(step, action="anticipated", others=())
    if question := occasion.question:
        others = tuple({question.memo, *question.candidates} - {occasion.latest.ref})
        cautions = (replace(unsettled(question), since=occasion.first.day),)
        step = replace(step, others=tuple(sorted(others)), cautions=cautions, question=question)
    yield from ((each, step) for each in occasion.stages)

"""Stored answers against those worked out from the steps."""

import datetime as dt
import re

from adjustments.history.queries.answer import answer, answer_json
from memos.models import StoredAnswer, SymbolStep
from memos.store.history.stored_answers import stored_answer
from memos.store.history.timelines import Timelines
from memos.store.records.documents import dumps

_DATE = re.compile(r"\b20\d\d-\d\d-\d\d\b")


def assert_stored_answers_are_right():
    """Around every date in the steps of the symbol and its successor, and every half year after."""
    timeline_of, compared = Timelines(), 0
    for symbol in {*SymbolStep.objects.values_list("symbol", flat=True)}:
        if not (last := answer(timeline_of, symbol, dt.date.max)):
            assert not StoredAnswer.objects.filter(symbol=symbol).exists()
            continue
        rows = SymbolStep.objects.filter(symbol__in=[symbol, last.successor or ""])
        text = " ".join(rows.values_list("data", flat=True))
        named = {dt.date.fromisoformat(each) for each in _DATE.findall(text)}
        named |= {step.last_day for step in last.timeline} - {dt.date.max}
        first = (last.step and last.step.start) or dt.date(2000, 1, 1)
        days = {day + dt.timedelta(by) for day in named for by in (-1, 0, 1)}
        days |= {dt.date.max, *(first + dt.timedelta(by) for by in range(0, 7000, 183))}
        for day in days:
            if (stored := stored_answer(symbol, day)) or day >= first:
                assert stored == dumps(answer_json(answer(timeline_of, symbol, day))), (symbol, day)
                compared += 1
    return compared

"""What is only proposed, and what is in dispute."""

import datetime as dt
from collections.abc import Iterable

from django.db.models import QuerySet

from adjustments.history.matching.occasion import Question
from adjustments.history.steps import Step, questions_in
from memos.models import SymbolStep
from memos.store.history.timelines import parse_step


def _steps(rows: QuerySet[SymbolStep]) -> list[Step]:
    return [parse_step(data) for data in rows.values_list("data", flat=True)]


def _once(steps: Iterable[Step]) -> list[Step]:
    # A change of symbol is a step of both the old one and the new.
    return list({(step.memo, step.terms): step for step in steps}.values())


def taking_effect(first: dt.date, last: dt.date = dt.date.max) -> list[Step]:
    """Series whose terms apply from a day in this range. A released name: see `events`."""
    rows = SymbolStep.objects.filter(start__range=(first, last), action__in=["set", "move"])
    return [step for step in _steps(rows.order_by("start", "symbol")) if step.adjusts_positions]


def anticipated() -> list[Step]:
    return _once(_steps(SymbolStep.objects.filter(action="anticipated").order_by("symbol")))


def questions() -> list[Question]:
    """What staff have been asked and have yet to answer, each once for a root and its twins."""
    return questions_in(disputes())


def disputes() -> list[Step]:
    """Every step that memos disagree about, in the past too: it is still someone's answer."""
    rows = SymbolStep.objects.filter(disputed=True).order_by("-until", "symbol")
    return _steps(rows)

"""The roots that brokers' deliverables stand for."""

import datetime as dt

from django.db.models import FloatField
from django.db.models.functions import Cast

from adjustments.history.generation import LONGEST_LIFE
from adjustments.history.queries.answer import answer
from adjustments.history.queries.by_deliverable import RootFound, root_among
from adjustments.spelling.deliverables import ShownDeliverable
from memos.models import DeliverableLeg
from memos.store.history.timelines import Timelines
from memos.store.queries.holders import holders_of


def root_shown_as(
    shown: ShownDeliverable, ticker: str, expiration: dt.date, day: dt.date
) -> RootFound:
    """The root that delivers that on a day, or on the contract's last day if that is earlier.

    `ticker` is the stock's, and may be empty.
    """
    day = min(day, expiration)
    if security := ticker or next((name for name, _ in shown.others), ""):
        # After a cash merger, the stock's own root delivers none of it.
        answers, roots = holders_of(security, day), {security}
    else:
        answers, roots = [], _roots_with_figure(shown, day)
    timeline_of = Timelines(roots)
    answers += filter(None, (answer(timeline_of, root, day) for root in roots))
    return root_among(answers, shown, ticker, expiration, day)


def _roots_with_figure(shown: ShownDeliverable, day: dt.date) -> set[str]:
    """The roots of recent memos that have its cash, or else its shares, in a deliverable."""
    column, figure = ("amount", shown.cash) if shown.cash else ("quantity", shown.shares)
    legs = DeliverableLeg.objects.filter(series__effective_date__range=(day - LONGEST_LIFE, day))
    # A figure is stored as it was written, so 482.5 and 482.50 differ until they are cast.
    legs = legs.alias(size=Cast(column, FloatField())).filter(size=float(figure))
    pairs = legs.values_list("series__old_symbol", "series__symbol")
    return {root for pair in pairs for root in pair if root}

"""What history needs from staff: answers, and a look at what is in dispute or has changed."""

from adjustments.describe import listed
from adjustments.history.steps import Step, questions_in
from memos.desk.parts import SHOWN, Item, Panel, admin_url, panel
from memos.models import ChangedAnswer
from memos.store.queries import upcoming
from memos.workflow.putting_away import keys_put_away


def panels() -> list[Panel]:
    disputes = upcoming.disputes()
    return [_questions(disputes), _conflicts(disputes), _changed()]


def _questions(disputes: list[Step]) -> Panel:
    items = [
        Item(
            each.root,
            admin_url("decision_question", each.memo, each.root),
            f"Is memo {each.memo} about the same event as memo {' or '.join(each.candidates)}?",
        )
        for each in questions_in(disputes)
    ]
    return panel("questions", "Questions", items, urgent=True)


def _conflicts(disputes: list[Step]) -> Panel:
    items = [
        Item(
            step.symbol,
            admin_url("memo_conflict", step.symbol),
            f"Memos {listed([step.memo or '', *step.others])} disagree.",
        )
        for step in disputes
        if not step.question
    ]
    return panel("conflicts", "Conflicts", items, urgent=True)


def _changed() -> Panel:
    rows = ChangedAnswer.objects.filter(seen_at=None).exclude(pk__in=keys_put_away("changed"))
    url = f"{admin_url('changedanswer_changelist')}?seen=no"
    items = (
        Item(
            row.symbol,
            f"{url}&q={row.symbol}",
            (row.after or f"No longer: {row.before}")[:160],
            str(row.pk),
        )
        for row in rows.order_by("symbol")[:SHOWN]
    )
    title = "Answers changed by the upgrade"
    return panel("changed", title, items, url, count=rows.count(), usual=False)

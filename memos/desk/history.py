"""What history needs from staff: answers, and a look at what is in dispute or has changed."""

from dataclasses import replace

from adjustments.describe import listed
from adjustments.history.steps import Step, questions_in
from memos.desk.parts import SHOWN, Item, Panel, admin_url, panel
from memos.models import ChangedAnswer
from memos.store.queries import upcoming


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
    return panel("Questions", len(items), items, urgent=True)


def _conflicts(disputes: list[Step]) -> Panel:
    items = [
        Item(
            step.symbol,
            f"{admin_url('memo_changelist')}?q={step.symbol}",
            f"Memos {listed([step.memo or '', *step.others])} disagree. Correct, withdraw or "
            "supersede one, or retire a root that was reused.",
        )
        for step in disputes
        if not step.question
    ]
    return panel("Conflicts", len(items), items, urgent=True)


def _changed() -> Panel:
    rows = ChangedAnswer.objects.filter(seen_at=None).order_by("symbol")
    url = f"{admin_url('changedanswer_changelist')}?seen_at__isempty=1"
    items = (
        Item(row.symbol, f"{url}&q={row.symbol}", (row.after or f"No longer: {row.before}")[:160])
        for row in rows[:SHOWN]
    )
    return replace(panel("Answers changed by the upgrade", rows.count(), items, url), usual=False)

"""What waits for an approver."""

from memos.desk.parts import Item, Panel, admin_url, panel
from memos.models import Finalization, Memo, Proposal


def waiting() -> Panel:
    drafts = Memo.objects.drafts().exclude(submitted_by=None).order_by("pk")
    prices = Finalization.objects.filter(cancelled=False, job=None).order_by("pk")
    proposals = Proposal.objects.filter(state=Proposal.State.WAITING).order_by("pk")
    items = [
        Item(
            str(row),
            admin_url("proposal_change", row.pk),
            f"Asked for by {row.by}" + (f": {row.reason}" if row.reason else ""),
            f"request-{row.pk}",
        )
        for row in proposals.select_related("by")
    ]
    items += [
        Item(
            f"Price for {row}",
            admin_url("finalization_change", row.pk),
            f"Entered by {row.entered_by or 'a command'}",
            f"price-{row.pk}",
        )
        for row in prices.select_related("entered_by")
    ]
    items += [
        Item(
            str(row),
            admin_url("memo_change", row.pk),
            f"Submitted by {row.submitted_by}"
            + ("; approved, and ready to publish" if row.approved_by_id else ""),
            f"draft-{row.pk}-{row.edit}",
        )
        for row in drafts.select_related("submitted_by")
    ]
    return panel("waiting", "Waiting for approval", items)

"""A draft from its preparer to an approver, and back."""

from memos.models import Memo
from memos.store.database.lock import writing
from memos.workflow.audit_log import log
from memos.workflow.drafting.drafts import locked
from memos.workflow.drafting.review import refuse_empty_correction, review
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor, require
from memos.workflow.staff_notifications import tell_approvers, tell_author


def submit(draft: Memo, user: Actor, edit: int | None = None) -> Memo:
    """Hands a draft to the approvers.

    A draft with errors may be submitted too, since only an approver can overrule one.
    """
    require(user, "change_memo")
    with writing():
        row = locked(draft, edit)
        refuse_empty_correction(row, review(row, errors_only=True))
        if row.submitted_by is None:
            row.submitted_by, row.sent_back = user, ""
            row.save(update_fields=["submitted_by", "sent_back"])
            log(user, "submitted", row)
            tell_approvers("publish_memo", user, f"submitted “{row}” for approval.", row)
    return row


def send_back(draft: Memo, reason: str, user: Actor) -> Memo:
    require(user, "publish_memo")
    if not (reason := reason.strip()):
        raise ActionRefused("Say why you are sending it back.")
    with writing():
        row = locked(draft)
        if (author := row.submitted_by) is None:
            raise ActionRefused("Nobody has submitted this draft.")
        row.submitted_by, row.approved_by, row.sent_back = None, None, f"{user}: {reason}"
        row.save(update_fields=["submitted_by", "approved_by", "sent_back"])
        log(user, "sent back", row, note=reason)
        tell_author(author, user, f"sent “{row}” back: {reason}", row)
    return row

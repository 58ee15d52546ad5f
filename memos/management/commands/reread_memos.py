from typing import Any

from memos.management.base import StaffCommand
from memos.workflow.drafting.rereading import reread_all


class Command(StaffCommand):
    help = "Read every stored file again, and make a draft where its reading has changed."

    def handle(self, *, user: str | None, **_: Any) -> None:
        drafts = others = 0
        for name, changes, draft in reread_all(self.actor(user)):
            drafts, others = drafts + bool(draft), others + (draft is None)
            self.stdout.write(f"{name}: {f'draft {draft.pk}' if draft else 'no draft made'}")
            self.stdout.write("".join(f"  {change}\n" for change in changes))
        self.stdout.write(f"Drafts to review: {drafts}. Others to see to: {others}.")

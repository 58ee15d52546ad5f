"""Staff screens. They change nothing themselves: every action calls `memos.workflow`."""

from memos.admin import cash_in_lieu, hand_off, imports, memo, questions, records, reports, terms

__all__ = [
    "cash_in_lieu",
    "hand_off",
    "imports",
    "memo",
    "questions",
    "records",
    "reports",
    "terms",
]

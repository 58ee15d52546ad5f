"""Staff screens. They change nothing themselves: every action calls `memos.workflow`."""

from memos.admin import (
    cash_in_lieu,
    daily_files,
    hand_off,
    imports,
    memo,
    questions,
    records,
    terms,
)

__all__ = [
    "cash_in_lieu",
    "daily_files",
    "hand_off",
    "imports",
    "memo",
    "questions",
    "records",
    "terms",
]

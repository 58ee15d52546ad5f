"""Staff screens. They change nothing themselves: every action calls `memos.workflow`."""

from memos.admin import (
    audit_log,
    cash_in_lieu,
    daily_files,
    hand_off,
    imports,
    known_memos,
    memo,
    questions,
    records,
    terms,
)

__all__ = [
    "audit_log",
    "cash_in_lieu",
    "daily_files",
    "hand_off",
    "imports",
    "known_memos",
    "memo",
    "questions",
    "records",
    "terms",
]

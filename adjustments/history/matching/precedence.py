"""Whether one statement takes the place of another, asked of the two alone."""

from adjustments.history.matching.placement import occasions_of
from adjustments.history.statements import Announcement, Statement, contents

__all__ = ["Statement", "contents", "replaces"]


def replaces(new: Statement, old: Statement) -> bool:
    """Whether they are one occasion, in which `new` has the last word. Both have one old symbol."""
    announcements = [
        Announcement(each.memo, each.series.old_symbol, (each,)) for each in (old, new)
    ]
    first, *others = occasions_of(announcements)
    return not others and new.memo is not old.memo and first.latest is new.memo

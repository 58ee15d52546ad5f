"""Where a notice belongs in an agenda: after the memo that it settles, and with its contracts."""

from collections.abc import Callable
from dataclasses import replace

from adjustments.history.building.agenda import Adjustment, Ending
from adjustments.history.statements import Statement
from adjustments.history.steps import Step
from adjustments.symbols import is_adjusted

Entry = Adjustment | Ending


def in_order(agenda: list[Entry]) -> list[Entry]:
    """The agenda, with a notice after any memo of the same day that it settles."""
    told = {(each.day, each.statement.memo.ref) for each in agenda if isinstance(each, Adjustment)}

    def turn(entry: Entry) -> int:
        if isinstance(entry, Ending):
            return 2
        memo = entry.statement.memo
        return memo.generated and (entry.day, memo.settles) in told

    return sorted(agenda, key=lambda each: (each.day, turn(each)))


def followed(
    entry: Entry, last_step: Callable[[str], Step | None], roots: set[str]
) -> Entry | None:
    """The entry, under the root to which a notice's contracts had gone by its day.

    A notice may be written before the memo that moves them is published. None where they have gone
    beyond the `roots` that are being built.
    """
    if isinstance(entry, Ending) or not entry.statement.memo.generated:
        return entry
    root, left = entry.root, set()
    while (last := last_step(root)) and last.action == "move" and last.terms and root not in left:
        left.add(root)
        root = last.terms.symbol or root
    if not (left and is_adjusted(entry.root)):
        return entry
    series = replace(entry.statement.series, old_symbol=root, symbol=root)
    moved = replace(entry, root=root, statement=Statement(entry.statement.memo, series))
    return moved if root in roots else None

"""Which statements stand, and what those that were replaced leave behind."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator

from adjustments.history.precedence import (
    SAME_EVENT,
    Statement,
    contents,
    names,
    points_at,
    replaces,
)
from adjustments.terms import Memo

# Every statement, with the references of the memos that replace it.
Replacements = dict[Statement, tuple[str, ...]]


def replacements(stated: list[Statement], memos: list[Memo]) -> Replacements:
    by_root = defaultdict(list)
    for each in stated:
        by_root[each.series.old_symbol].append(each)
    found = {old: {memo.ref for memo in memos if names(memo, old.memo)} for old in stated}
    for new in stated:
        older = [old for old in by_root[new.series.old_symbol] if replaces(new, old)]
        refs = {old.memo.ref for old in older if points_at(new, old)}
        for old in older:
            if old.proposed or old.memo.ref in refs or not refs:
                found[old].add(new.memo.ref)
    return {old: tuple(sorted(refs)) for old, refs in found.items()}


def _replacers(old: Statement, replaced_by: Replacements) -> list[Statement]:
    """The firm statements for the same root that take its place."""
    return [
        new
        for new in replaced_by
        if new.memo.ref in replaced_by[old]
        and new.series.old_symbol == old.series.old_symbol
        and not (new.proposed or replaced_by[new])
    ]


def early_expiries(symbol: str, replaced_by: Replacements) -> Iterator[tuple[dt.date, Statement]]:
    """The latest word on each early expiry. An update that is silent on it leaves it standing."""
    told = [
        (day, each)
        for each in replaced_by
        if each.series.symbol == symbol and not each.proposed
        if (day := each.series.accelerated_to) and day < dt.date.max
        if not replaced_by[each] or any(map(_silent_on_expiry, _replacers(each, replaced_by)))
    ]
    for day, each in told:
        if not any(new.rank > each.rank and new.day - day <= SAME_EVENT for _, new in told):
            yield day, each


def _silent_on_expiry(statement: Statement) -> bool:
    series = statement.series
    return series.accelerated_to is None and all(leg.kind == "cash" for leg in series.legs)


def revisers_of_earlier_stage(stage: Statement, replaced_by: Replacements) -> tuple[str, ...]:
    """Memos that change the deliverable of another stage of this memo, but not of this one."""
    return tuple(
        new.memo.ref
        for old in replaced_by
        if old.memo is stage.memo and old.series.old_symbol in stage.series.roots
        for new in _replacers(old, replaced_by)
        if contents(new.series) != contents(old.series)
    )

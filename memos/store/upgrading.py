"""Around a migration: checking the database, and then working every answer out again."""

import datetime as dt
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

from django.core.management import CommandError
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from adjustments import terms
from adjustments.findings import errors_in
from adjustments.history.steps import Step, moves_from
from adjustments.symbols import is_adjusted
from memos.models import ChangedAnswer, Memo, SymbolStep, Upgrade
from memos.progress import with_progress
from memos.reading.files import read_file
from memos.reading.result import UnreadableFile
from memos.store.database.lock import writing
from memos.store.history import timelines
from memos.store.history.library import Library
from memos.store.rebuild import batches, every_symbol, rebuild_indexes, rebuild_listings
from memos.store.records import documents


def check_encoding(**_: Any) -> None:
    """Refuses a new PostgreSQL database that is not in UTF-8.

    A database that is already in use must still be able to upgrade.
    """
    if (
        connection.vendor != "postgresql"
        or Memo._meta.db_table in connection.introspection.table_names()
    ):
        return
    with connection.cursor() as cursor:
        cursor.execute("SHOW server_encoding")
        [encoding] = cursor.fetchone()
    if encoding != "UTF8":
        raise CommandError(
            f"The database is in {encoding}, and memos need UTF-8. Make it again with "
            "`createdb --encoding UTF8 --template template0`."
        )


def needs_migrating() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def finish_upgrades(**_: Any) -> bool:
    """Rebuilds everything derived, if a migration has asked for that. Says whether it did.

    Each batch commits by itself, so one that is interrupted goes on at the next call.
    """
    waiting = Upgrade.objects.filter(finished_at=None)
    if needs_migrating() or not waiting.exists():
        return False
    _read_directives()
    _read_flex_lists()
    rebuild_indexes()
    rebuild_listings()
    for symbols in with_progress(every_symbol(), "Working answers out again", "batches"):
        with writing():
            _rewrite(symbols)
    waiting.update(finished_at=timezone.now())
    return True


def _read_directives() -> None:
    """Format 1 could not hold them, so they are read from the files. No document changes."""
    rows = Memo.objects.exclude(original=None).exclude(document__contains='"directives":')
    for ids in batches(rows.filter(directives="[]"), "pk"):
        some = Memo.objects.filter(pk__in=ids)
        roots: dict[int, set[str]] = defaultdict(set)
        for pk, root in some.values_list("pk", "series__old_symbol"):
            roots[pk] |= {root} - {None}
        for pk, text in some.values_list("pk", "original__text"):
            if roots[pk] and not any(map(is_adjusted, roots[pk])):
                continue
            memo = _read_again(text)
            # Where staff gave it other roots than the file has, their word stands.
            if memo and roots[pk] == {series.old_symbol for series in memo.series}:
                some.filter(pk=pk).update(directives=documents.directives_text(memo))


def _read_flex_lists() -> None:
    """Format 2 took a FLEX consolidation for a notice. Here too, no document changes."""
    notices = Memo.objects.public().exclude(original=None).filter(directives="[]", series=None)
    for ids in batches(notices.filter(original__text__icontains="consolidat"), "pk"):
        some = Memo.objects.filter(pk__in=ids)
        for pk, text in some.values_list("pk", "original__text"):
            memo = _read_again(text)
            if memo and {each.kind for each in memo.directives} == {"move_series"}:
                some.filter(pk=pk).update(directives=documents.directives_text(memo))


def _read_again(text: str) -> terms.Memo | None:
    """The memo as it reads today, unless an error leaves its directives in doubt."""
    try:
        reading = read_file(text.encode())
    except UnreadableFile:
        return None
    unclear = any(each.field.startswith("directives") for each in errors_in(reading.findings))
    return None if unclear else reading.memo


def _rewrite(symbols: list[str]) -> None:
    old = defaultdict(list)
    rows = SymbolStep.objects.filter(symbol__in=symbols).order_by("position")
    for symbol, data in rows.values_list("symbol", "data"):
        old[symbol].append(timelines.parse_step(data))
    library = Library()
    timelines.refresh(symbols, library)
    for symbol in symbols:
        before, after = _facts(old[symbol]), _facts(library.timeline(symbol))
        if before.keys() != after.keys():
            ChangedAnswer.objects.create(
                symbol=symbol,
                before="\n".join(line for key, line in before.items() if key not in after),
                after="\n".join(line for key, line in after.items() if key not in before),
            )


def _facts(steps: Sequence[Step]) -> dict[Hashable, str]:
    """What the answers rest on, in words. A caution that is only reworded keeps its key."""
    applied = (_line(step) for step in steps if step.action not in ("superseded", "gap"))
    moves = (f"{move.day}: {move.summary} Memo {move.memo}." for move in moves_from(steps))
    facts: dict[Hashable, str] = {line: line for line in [*applied, *moves]}
    for step in steps:
        for caution in step.cautions:
            # Every adjusted root comes to this in time.
            if caution.code != "probably_expired":
                since = max(caution.since, step.start or dt.date.min)
                when = "" if since == dt.date.min else f"{since}: "
                facts[caution.code, since] = f"{when}Caution: {caution.message}"
    return facts


def _line(step: Step) -> str:
    memo = f" Memo {step.memo}." if step.memo and step.action not in ("conflict", "end") else ""
    dispute = " In dispute." if step.terms and step.disputed else ""
    return f"{step.start or 'Anticipated'}: {step.summary}{memo}{dispute}"

"""The full-text index: an FTS5 table on SQLite, and a GIN index on PostgreSQL.

Each holds the stems that `memos.words` gives and only compares them, so both find the same memos.
"""

from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db import models

from memos.models.memo import Memo
from memos.search_words import stems_in, wanted_by


class WordsField(models.TextField[str, str]):
    pass


class StemsField(models.TextField[str, str]):
    """The stems of the row's `body` in order, each between spaces."""

    def pre_save(self, model_instance: Any, add: bool) -> str:
        return _spaced(stems_in(model_instance.body))


def _spaced(stems: list[str]) -> str:
    return f" {' '.join(stems)} "


@WordsField.register_lookup
class Matches(models.Lookup[Any]):
    """The right-hand side is a query: words and phrases, all of which must be there."""

    lookup_name = "matches"

    def _phrases(self) -> list[list[str]]:
        if phrases := wanted_by(self.rhs):
            return phrases
        raise EmptyResultSet

    def as_sqlite(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        table = compiler.quote_name_unless_alias(self.lhs.alias)
        return f"{table}.stems MATCH %s", [" ".join(f'"{_spaced(p)}"' for p in self._phrases())]

    def as_postgresql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        table, phrases = compiler.quote_name_unless_alias(self.lhs.alias), self._phrases()
        # The index has no positions, so it only narrows. See its migration for the "*".
        every = " & ".join(f"'{stem}'" for phrase in phrases for stem in phrase)
        # As one test, or the planner would take common words for rare and sort all their memos.
        places = ", ".join([f"strpos({table}.stems, %s)"] * len(phrases))
        sql = f"({table}.vector @@ %s::tsquery AND least({places}) > 0)"
        return sql, [f"{every} | '*'", *map(_spaced, phrases)]


class SearchEntry(models.Model):
    """The words of a memo's latest version. A migration gives the table its real form."""

    # FTS5 can walk its matches backwards by rowid, and so stop at the end of a page.
    sort_key = models.BigIntegerField(primary_key=True, db_column="rowid")
    memo = models.ForeignKey(
        Memo, models.DO_NOTHING, related_name="search", db_constraint=False, db_index=False
    )
    body = WordsField()
    stems = StemsField(default="")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.body[:80]

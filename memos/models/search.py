"""The full-text index: an FTS5 table on SQLite, and a tsvector with a GIN index on PostgreSQL."""

from typing import Any

from django.db import models

from memos.models.memo import Memo


class WordsField(models.TextField[str, str]):
    pass


@WordsField.register_lookup
class Matches(models.Lookup[Any]):
    """The right-hand side is words in double quotes, which both databases read as phrases."""

    lookup_name = "matches"

    def as_sqlite(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        return f"{self.process_lhs(compiler, connection)[0]} MATCH %s", [self.rhs]

    def as_postgresql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        table = compiler.quote_name_unless_alias(self.lhs.alias)
        return f"{table}.vector @@ websearch_to_tsquery('english', %s)", [self.rhs]


class SearchEntry(models.Model):
    """The words of a memo's latest version. A migration gives the table its real form."""

    # FTS5 can walk its matches backwards by rowid, and so stop at the end of a page.
    sort_key = models.BigIntegerField(primary_key=True, db_column="rowid")
    memo = models.ForeignKey(
        Memo, models.DO_NOTHING, related_name="search", db_constraint=False, db_index=False
    )
    body = WordsField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.body[:80]

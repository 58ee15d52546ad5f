"""Give the search table the form that each database's own full-text search needs."""

from typing import Any

from django.db import migrations

STATEMENTS = {
    "sqlite": [
        "DROP TABLE memos_searchentry",
        "CREATE VIRTUAL TABLE memos_searchentry"
        " USING fts5(body, memo_id UNINDEXED, tokenize = 'porter unicode61')",
    ],
    "postgresql": [
        # Punctuation goes first, or the parser would take "Name/Symbol/CUSIP" for one file path.
        "ALTER TABLE memos_searchentry ADD COLUMN vector tsvector GENERATED ALWAYS AS (to_tsvector("
        "'english', regexp_replace(left(body, 200000), '[[:punct:]]+', ' ', 'g'))) STORED",
        "CREATE INDEX search_words ON memos_searchentry USING gin (vector) WITH (fastupdate = off)",
    ],
}


def use_full_text(apps: Any, schema_editor: Any) -> None:
    for statement in STATEMENTS[schema_editor.connection.vendor]:
        schema_editor.execute(statement)


class Migration(migrations.Migration):
    dependencies = [("memos", "0001_initial")]
    operations = [migrations.RunPython(use_full_text)]

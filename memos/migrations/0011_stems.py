"""Index the stems that Python gives, in place of each database's own idea of a word."""

from typing import Any

from django.db import migrations

import memos.models.search

STATEMENTS = {
    "sqlite": [
        "DROP TABLE memos_searchentry",
        # This tokenizer leaves stems as they are.
        "CREATE VIRTUAL TABLE memos_searchentry"
        " USING fts5(stems, body UNINDEXED, memo_id UNINDEXED, tokenize = 'ascii')",
    ],
    "postgresql": [
        "TRUNCATE memos_searchentry",
        "ALTER TABLE memos_searchentry DROP COLUMN vector, ADD COLUMN stems text NOT NULL",
        # A tsvector holds 1 MB. A text that might not fit gets "*", which every query asks for.
        "ALTER TABLE memos_searchentry ADD COLUMN vector tsvector GENERATED ALWAYS AS ("
        "array_to_tsvector(CASE WHEN octet_length(stems) > 1000000 THEN ARRAY['*']"
        " ELSE string_to_array(btrim(stems), ' ') END)) STORED",
        # A search never reads the body, so that is what should leave a full row.
        "ALTER TABLE memos_searchentry ALTER vector SET STORAGE MAIN, ALTER stems SET STORAGE MAIN",
        # With less, the planner takes a rare word for one in 200, and walks the table to find it.
        "ALTER TABLE memos_searchentry ALTER vector SET STATISTICS 400",
        "CREATE INDEX search_words ON memos_searchentry USING gin (vector) WITH (fastupdate = off)",
    ],
}


def index_stems(apps: Any, schema_editor: Any) -> None:
    for statement in STATEMENTS[schema_editor.connection.vendor]:
        schema_editor.execute(statement)
    # The entries are written again afterwards: see memos.store.upgrading.
    if apps.get_model("memos", "Memo").objects.exists():
        apps.get_model("memos", "Upgrade").objects.get_or_create(name="stems")


class Migration(migrations.Migration):
    dependencies = [("memos", "0010_reports")]
    operations = [
        migrations.SeparateDatabaseAndState(
            database_operations=[migrations.RunPython(index_stems)],
            state_operations=[
                migrations.AddField(
                    "searchentry", "stems", memos.models.search.StemsField(default="")
                )
            ],
        )
    ]

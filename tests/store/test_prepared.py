import pytest
from django.db import connection

from memos.models import Memo
from memos.store.database.prepared import Prepared
from memos.store.queries.lookup import stored_memo
from tests.support.actions import published
from tests.support.values import memo


@pytest.mark.django_db(transaction=True)
def test_a_read_survives_a_connection_that_was_cut():
    if connection.vendor != "postgresql":
        pytest.skip("SQLite has no connection to cut")
    published(memo(7, "2024-01-02"))
    with connection.copy().temporary_connection() as other:
        other.execute(
            "SELECT pg_terminate_backend(%s, 5000)", [connection.connection.info.backend_pid]
        )
    assert stored_memo("7").state == "published"


def test_an_argument_that_looks_like_part_of_the_query_is_only_a_value(db):
    published(memo(7, "2024-01-02"))
    assert [stored_memo(ref) for ref in ("?", "draft", "7' OR 1=1", "7\0")] == [None] * 4


def test_a_constant_is_written_into_the_query_as_it_is(db):
    odd = "100% 'sure' %s \\"
    published(memo(7, "2024-01-02", subject=odd))
    refs = Prepared(lambda ref: Memo.objects.filter(subject=odd, ref=ref).values_list("ref"), "?")
    assert (refs("7"), refs("8")) == ([("7",)], [])

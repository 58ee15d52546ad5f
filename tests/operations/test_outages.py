"""A real connection that is cut in the middle of a request, and a database that is not there."""

import os
from itertools import count

import psycopg
import pytest
from django.contrib.auth.models import User
from django.db import connection

from tests.support.members import adjusted
from tests.support.site import Site, free_port

PATHS = ["/", "/?q=deliverable", "/pending/", "/symbols/AB/", "/symbols/AB/feed.atom", "/memos/1/"]
PATHS += ["/api/v1/terms/?symbols=AB", "/api/v1/changes/", "/api/v1/export/terms.csv"]
PATHS += ["/admin/", "/admin/memos/memo/"]
needs_postgres = pytest.mark.skipif(not os.environ.get("DATABASE_URL"), reason="needs PostgreSQL")


class Cutter:
    """Has the server end the connection just before the query with this number."""

    def __init__(self, at):
        self.at, self.queries, self.has_cut = at, count(), False

    def __call__(self, execute, *arguments):
        if next(self.queries) == self.at:
            pid, self.has_cut = connection.connection.info.backend_pid, True
            with psycopg.connect(os.environ["DATABASE_URL"], autocommit=True) as server:
                server.execute("SELECT pg_terminate_backend(%s, 60000)", [pid])
        return execute(*arguments)


@needs_postgres
@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_a_read_outlives_a_cut_at_any_of_its_queries(client):
    adjusted(1, "AB", "5 C", "2021-03-01")
    client.force_login(User.objects.create_superuser("staff"))
    cuts = 0
    for path in PATHS:
        for at in count():
            with connection.execute_wrapper(cutter := Cutter(at)):
                assert client.get(path).status_code == 200, (path, at)
            if not cutter.has_cut:
                break
            cuts += 1
    assert cuts > len(PATHS)


@needs_postgres
@pytest.mark.django_db(transaction=True)
def test_a_write_is_not_sent_again(client):
    client.raise_request_exception = False
    with connection.execute_wrapper(Cutter(0)):
        response = client.post("/admin/login/", {"username": "staff", "password": "x"})
    connection.close()
    assert response.status_code == 503
    assert "Check first whether what you sent was saved." in response.text


@pytest.mark.slow
def test_a_database_that_is_down_gives_a_plain_503(tmp_path):
    site = Site(tmp_path, DATABASE_URL=f"postgres://nobody@127.0.0.1:{free_port()}/nothing")
    paths = [*PATHS[:-2], "/api/v1/terms/AB/", "/nowhere/"]
    said = site.python(
        "from django.test import Client\n"
        "client = Client(HTTP_HOST='localhost', raise_request_exception=False)\n"
        f"for got in map(client.get, {paths}):\n"
        "    plain = 'cannot reach its database' in got.text and 'nobody' not in got.text\n"
        "    print(got.status_code, got['Retry-After'], plain, got['Content-Type'][:9])"
    )
    kinds = ["applicati" if path.startswith("/api/") else "text/html" for path in paths]
    assert said.splitlines() == [f"503 30 True {kind}" for kind in kinds]

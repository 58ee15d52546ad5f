"""`known_at` near the present, while someone is publishing."""

import datetime as dt
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import pytest
from django.db import connection
from django.utils import timezone

from memos.store.database.lock import in_turn, write_under_way, writing
from memos.workflow.publishing import withdraw
from tests.support.actions import published_file
from tests.support.site import PATIENCE

pytestmark = pytest.mark.django_db(transaction=True)

CALL = "CVX1201218C00007500"
ROUTES = [
    "terms/CVX1/?as_of=2020-10-07",
    "terms/?symbols=CVX1&as_of=2020-10-07",
    "terms/?delivers=CVX&as_of=2020-10-07",
    f"contracts/{CALL}/?as_of=2020-10-07",
    f"exercises/{CALL}/?side=assigned&date=2020-10-07",
]


@contextmanager
def under_way(deed=lambda: None, lock=writing):
    """Another connection has done the deed, and commits only as the block ends."""
    done, may_commit = threading.Event(), threading.Event()

    def write():
        with closing(connection), lock():
            deed()
            done.set()
            assert may_commit.wait(PATIENCE), "A reader waited for the writer."

    with ThreadPoolExecutor(1) as thread:
        writer = thread.submit(write)
        assert done.wait(PATIENCE)
        try:
            yield
        finally:
            may_commit.set()
        writer.result()


def now():
    return f"{timezone.now():%Y-%m-%dT%H:%M:%S.%fZ}"


def answer_in(reply):
    return reply.json().get("results", [reply.json()])[-1]


@pytest.mark.parametrize("route", ROUTES)
def test_an_answer_during_a_write_is_for_the_last_settled_moment_and_says_so(client, route):
    url, memo = f"/api/v1/{route}", published_file("noble-adjustment")
    calm = client.get(f"{url}&known_at={(asked := now())}")
    assert (calm.json(), calm["Known-At"]) == (client.get(url).json(), asked)

    with under_way(lambda: withdraw(memo, "Mistaken", None)):
        during = client.get(f"{url}&known_at={(asked := now())}")
    answer, settled = answer_in(during), during["Known-At"]
    caution = answer["cautions"].pop()
    assert (caution["code"], settled in caution["message"]) == ("write_under_way", True)
    assert dt.datetime.fromisoformat(settled) == memo.published_at
    assert answer == answer_in(calm) == answer_in(client.get(f"{url}&known_at={settled}"))
    assert client.get(f"{url}&known_at={asked}").json() != calm.json()


def test_a_symbol_that_is_being_published_is_not_found_and_the_error_says_why(client):
    with under_way(lambda: published_file("noble-adjustment")):
        reply = client.get(f"/api/v1/terms/CVX1/?known_at={now()}")
        many = client.get(f"/api/v1/terms/?symbols=CVX1&known_at={now()}").json()
    assert (reply.status_code, reply["Known-At"] in reply.text) == (404, True)
    assert (many["not_found"], many["cautions"][0]["code"]) == (["CVX1"], "write_under_way")


def test_a_moment_that_is_settled_gets_no_caution_during_a_write(client):
    published_file("noble-adjustment")
    asked = now()
    published_file("general-notice")
    with under_way():
        reply = client.get(f"/api/v1/terms/CVX1/?known_at={asked}")
    assert (reply["Known-At"], "write_under_way" in reply.text) == (asked, False)


def test_the_page_says_so_too(client):
    published_file("noble-adjustment")
    with under_way():
        assert "last settled moment" in client.get(f"/symbols/CVX1/?known_at={now()}").text
    assert "last settled moment" not in client.get(f"/symbols/CVX1/?known_at={now()}").text


def test_a_heartbeat_is_no_write_under_way():
    with under_way(lock=in_turn):
        assert not write_under_way()

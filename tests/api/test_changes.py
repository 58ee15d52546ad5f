from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

import pytest
from django.db import connection

from memos.api import published as endpoint
from memos.models import Memo
from memos.store.records.rows import value_of
from memos.workflow.amending.retiring import reinstate, retire
from memos.workflow.change_feed import publishing_together
from memos.workflow.drafting.drafts import save_draft, start_correction
from memos.workflow.publishing import publish, withdraw
from tests.support.actions import published
from tests.support.members import adjusted
from tests.support.reports import reported
from tests.support.values import day, memo


def corrected(row, **changes):
    draft = start_correction(row, None)
    return publish(save_draft(draft, replace(value_of(draft), **changes), None), None)


def test_each_change_carries_the_memo_as_it_then_stood(client):
    first = adjusted(1, "A>A1", "5 A", "2021-01-04")
    reinstate(retire("A1", day("2022-01-03"), "No open interest.", None), None)
    withdraw(corrected(first, subject="Second"), "Wrong.", None)
    page = client.get("/api/v1/changes/").json()
    memos = [(each["action"], each["memo"]) for each in page["results"] if each["memo"]]
    assert [(action, m["subject"], m["state"], m["withdrawn_because"]) for action, m in memos] == [
        ("published", "Memo 1", "published", None),
        ("corrected", "Second", "published", None),
        ("withdrawn", "Second", "withdrawn", "Wrong."),
    ]
    retirements = [(c["action"], c["retirement"]["symbol"]) for c in page["results"][1:3]]
    assert retirements == [("retired", "A1"), ("reinstated", "A1")]
    caught_up = client.get("/api/v1/changes/", {"after": page["cursor"]}).json()
    assert caught_up == {"results": [], "next": None, "cursor": page["cursor"]}


def life_of_memos(writer):
    try:
        for number in range(writer * 100, writer * 100 + 8):
            row = adjusted(number, f"R{number}>S{number}", "5 A", "2021-01-04")
            if number % 2:
                row = corrected(row, subject="Corrected")
            if number % 3 == 0:
                withdraw(row, "Wrong.", None)
        corrected(published(memo(None, "2021-01-04")), number=writer)
    finally:
        connection.close()


@pytest.mark.django_db(transaction=True)
def test_a_mirror_built_during_concurrent_publishing_equals_the_source(client, monkeypatch):
    monkeypatch.setattr(endpoint, "CHANGES_A_PAGE", 3)
    mirror, cursor, done = {}, 0, False
    with ThreadPoolExecutor(4) as pool:
        writers = [pool.submit(life_of_memos, writer) for writer in range(1, 5)]
        while not done:
            done = all(writer.done() for writer in writers)
            page = client.get("/api/v1/changes/", {"after": cursor}).json()
            for change in page["results"]:
                mirror.pop(change["replaces"], None)
                mirror[change["ref"]] = change["memo"]
            cursor, done = page["cursor"], done and not page["next"]
            if not page["results"]:
                # Asking without a pause would starve the writers, which share this interpreter.
                wait(writers, timeout=0.01)
    assert [writer.exception() for writer in writers] == [None] * 4
    refs = Memo.objects.latest_versions().values_list("ref", flat=True)
    assert len(refs) == 36
    assert mirror == {ref: client.get(f"/api/v1/memos/{ref}/").json() for ref in refs}


def last_change(client):
    return client.get("/api/v1/changes/").json()["results"][-1]


def test_a_change_names_the_symbols_whose_answers_it_changed_and_no_others(client):
    adjusted(1, "Z>Z1", "5 Z", "2021-01-04")
    adjusted(2, "A>B1", "5 B", "2021-01-04")
    assert last_change(client)["symbols"] == ["A", "B1"]
    # It casts doubt on B1, which holds B, and so on A, which leads to B1.
    split = adjusted(3, "B", "100 B", "2021-06-01", contract_multiplier="2", strike_divisor="2")
    assert last_change(client)["symbols"] == ["A", "B", "B1"]
    split = corrected(split, background="Other words.")
    assert last_change(client)["symbols"] == []
    withdraw(split, "Wrong.", None)
    assert last_change(client)["symbols"] == ["A", "B", "B1"]
    adjusted(4, "B1", "5 B + $10", "2021-07-01")
    assert "B1" in last_change(client)["symbols"]
    assert "Z1" not in last_change(client)["symbols"]


def test_a_daily_file_is_a_change_only_where_it_changes_an_answer(client):
    adjusted(1, "A>A1", "5 A", "2021-01-04")
    reported("2021-01-05", A1="6 A")
    change = last_change(client)
    assert (change["action"], change["symbols"], change["memo"]) == (
        "daily_file",
        ["A", "A1"],
        None,
    )
    assert change["daily_file"] == {"kind": "settlements", "date": "2021-01-05"}
    reported("2021-01-06", A1="6 A")
    assert last_change(client) == change


def test_memos_that_are_published_together_share_out_their_symbols(client):
    adjusted(1, "A>B1", "5 B", "2021-01-04")
    with publishing_together():
        adjusted(2, "Z>Z1", "5 Z", "2021-01-04")
        adjusted(3, "B", "100 B", "2021-06-01", contract_multiplier="2", strike_divisor="2")
    changes = client.get("/api/v1/changes/").json()["results"]
    assert [each["symbols"] for each in changes[1:]] == [["Z", "Z1"], ["A", "B", "B1"]]


def test_a_change_of_an_earlier_release_gives_the_roots_that_it_names(client):
    adjusted(1, "A>B1", "5 B", "2021-01-04").changes.update(symbols=None)
    assert last_change(client)["symbols"] == ["A", "B1"]

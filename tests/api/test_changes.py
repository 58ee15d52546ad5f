from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

import pytest
from django.db import connection

from memos.api import published as endpoint
from memos.models import Memo
from memos.store.records.rows import value_of
from memos.workflow.amending.retiring import reinstate, retire
from memos.workflow.drafting.drafts import save_draft, start_correction
from memos.workflow.publishing import publish, withdraw
from tests.support.actions import published
from tests.support.members import adjusted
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

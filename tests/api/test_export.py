import json
from unittest.mock import Mock

import pytest
from django.db import OperationalError, connection

from memos.api import export
from tests.support.actions import finalized, published_file
from tests.support.members import adjusted, body, csv_rows


def test_the_export_is_what_each_symbol_answers_on_that_date(client):
    published_file("noble-adjustment")
    finalized()
    adjusted(1, "DGI>MDA1", "31 MDA + $1750", "2017-10-05", "2017-10-06")
    expected = {
        "2017-10-04": [],
        "2017-10-05": ["DGI"],
        "2020-10-13": ["1CVX1", "CVX1", "MDA1"],
        "2020-10-14": ["1CVX1", "CVX1", "MDA1"],
    }
    for day, symbols in expected.items():
        response = client.get("/api/v1/export/terms.jsonl", {"as_of": day})
        assert response.streaming
        lines = [json.loads(line) for line in body(response).splitlines()]
        assert [line["symbol"] for line in lines] == symbols
        for line in lines:
            answer = client.get(f"/api/v1/terms/{line['symbol']}/", {"as_of": day}).json()
            assert line.items() <= answer.items()


def test_csv_has_the_deliverable_and_marks_a_conflict(client):
    published_file("noble-adjustment")
    adjusted(1, "A", "100 A", "2021-01-04", strike_reduction="2.10")
    adjusted(2, "A", "100 A", "2021-01-04", strike_reduction="2.01")
    rows = {row["symbol"]: row for row in csv_rows(body(client.get("/api/v1/export/terms.csv")))}
    assert rows["CVX1"]["deliverable"] == "11 CVX + cash in lieu of 0.91 CVX"
    assert (rows["CVX1"]["formula"], rows["CVX1"]["pending"]) == ("0.1191 (CVX)", "true")
    assert [rows["A"][key] for key in ("status", "conflicts", "legs")] == ["conflict", "1 2", ""]


def test_an_export_has_its_length_and_one_that_fails_is_no_success(client, monkeypatch):
    for number in (1, 2):
        adjusted(number, f"A{'B' * number}", "5 C", "2021-03-01")
    whole = client.get("/api/v1/export/terms.csv")
    assert int(whole["Content-Length"]) == len(whole.getvalue())

    def cut(rows):
        yield rows[0]
        raise OperationalError("The cursor is gone.")

    monkeypatch.setattr(export, "streamed", cut)
    client.raise_request_exception = False
    assert client.get("/api/v1/export/terms.csv").status_code == 500


def test_an_export_that_cannot_be_written_leaves_no_transaction_open(client, monkeypatch):
    adjusted(1, "AB", "5 C", "2021-03-01")
    adjusted(2, "AC", "5 C", "2021-03-01")
    monkeypatch.setattr(export, "_row", Mock(side_effect=OSError("The disk is full.")))
    depth = len(connection.atomic_blocks)
    with pytest.raises(OSError, match="full") as still_held:
        client.get("/api/v1/export/terms.csv")
    assert len(connection.atomic_blocks) == depth, still_held

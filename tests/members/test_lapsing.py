"""A right counts through the day that it lapses, and not after."""

import csv
import json
from dataclasses import replace
from decimal import Decimal
from types import SimpleNamespace

import pytest

from adjustments.checks import check
from adjustments.events.adjust import adjust
from adjustments.events.event import Event
from adjustments.formats import for_digest
from adjustments.serial import memo_from, memo_json
from adjustments.terms import Kind
from memos.models import Memo, Original
from memos.store.records import originals
from memos.store.records.documents import dumps, sha256
from memos.store.records.provenance import edits_of
from memos.store.records.rows import completed, value_of
from memos.workflow.cash_in_lieu.notices import figures_digest
from tests.support.actions import drafted, finalized, published, terms_on
from tests.support.values import day, memo, series

pytestmark = pytest.mark.usefixtures("fresh_site")
NEW_KEYS = ',"security_type":null,"lapses_on":null'
WHY = "DNMWR lapsed after November 4, 2022, and no longer counts"


def rights(lapses="2022-11-04", more="", kind="right"):
    terms = series("DNMW>DNMW1", f"100 DNMW + 100 DNMWR{more}", "2022-10-11")
    shares, right, *rest = terms.legs
    right = replace(right, security_type=kind, lapses_on=day(lapses))
    return memo(1, "2022-10-06", replace(terms, legs=(shares, right, *rest)))


def contract(client, as_of, *prices):
    query = {"as_of": as_of, "price": prices}
    return client.get("/api/v1/contracts/DNMW1230120C00010000/", query).json()


def test_both_keys_go_through_the_rows_and_the_api(client):
    row = published(rights())
    assert value_of(row).series == rights().series
    leg = client.get("/api/v1/memos/1/").json()["series"][0]["legs"][1]
    assert (leg["security_type"], leg["lapses_on"]) == ("right", "2022-11-04")


def test_an_older_document_is_served_with_them(client):
    row = published(rights(None, kind=None))
    Memo.objects.filter(pk=row.pk).update(document=row.document.replace(NEW_KEYS, ""))
    served = client.get("/api/v1/memos/1/").json()
    assert served["series"] == json.loads(row.document)["series"]


@pytest.mark.parametrize(("keys", "edited"), [("", []), (NEW_KEYS, ["series.0.legs.1.lapses_on"])])
def test_only_a_day_that_differs_from_a_reading_with_days_is_an_edit(keys, edited):
    reading = dumps(memo_json(rights(None, kind=None))).replace(NEW_KEYS, keys)
    assert memo_from(json.loads(reading)).series == rights(None, kind=None).series
    row = Memo(original=Original.objects.create(content=b"", reading=reading))
    assert [each.path for each in edits_of(row, completed(rights()))] == edited


def test_a_file_is_known_by_its_reading_of_any_age():
    def reading(value):
        return SimpleNamespace(memo=value, doubts=(), media_type="text/plain", text="", spans={})

    row = drafted(rights())
    row.original = originals.keep(b"first", "memo.txt", reading(rights()))
    row.save()
    assert originals.memo_of(b"second", reading(rights())) == row
    assert originals.memo_of(b"second", reading(rights("2022-11-11"))) is None
    old = dumps(for_digest(memo_json(rights()), only=[]))
    Original.objects.update(reading=old, reading_sha256=sha256(old + "[]"))
    assert originals.memo_of(b"second", reading(rights())) == row


def test_it_counts_on_the_day_and_not_after(client):
    published(rights())
    prices = "DNMW:12", "DNMWR:0.50"
    assert contract(client, "2022-11-04", *prices)["deliverable_value"] == "1250.00"
    assert contract(client, "2022-11-04", "DNMW:12")["missing_prices"] == ["DNMWR"]
    for given in (prices, prices[:1]):
        found = contract(client, "2022-11-05", *given)
        names = ("deliverable_value", "underlying_price", "intrinsic_value", "parity_price")
        assert [found[name] for name in names] == ["1200.00", "12.00", "200.00", "10.00"]
        assert found["missing_prices"] == []
        assert found["terms"]["pricing"]["coefficients"] == {"DNMW": "1"}
        assert WHY in found["notes"][0]


@pytest.mark.parametrize(
    ("as_of", "counted", "codes"),
    [("2022-11-04", ["DNMW", "DNMWR"], []), ("2022-11-05", ["DNMW"], ["lapsed"])],
)
def test_terms_and_exports_give_the_formula_of_the_day(client, as_of, counted, codes):
    published(rights())

    def export(suffix):
        return client.get(f"/api/v1/export/terms.{suffix}?as_of={as_of}").getvalue().decode()

    for found in (terms_on("DNMW1", as_of), json.loads(export("jsonl"))):
        assert [*found["terms"]["pricing"]["coefficients"]] == counted
        assert [each["code"] for each in found["cautions"]] == codes
    [row] = csv.DictReader(export("csv").splitlines())
    assert row["formula"] == " + ".join(counted)


def test_pages_say_why(client):
    published(rights())
    published(memo(2, "2022-10-20", series("DNMW1", "100 DNMW + 100 DNMWR + $5", "2022-10-21")))
    for url in ("/symbols/DNMW1/?as_of=2022-11-05", "/memos/1/", "/memos/2/"):
        text = client.get(url).text
        assert WHY in text
        assert "+ DNMWR" not in text
        assert "DNMWR price" not in text


@pytest.mark.parametrize(
    ("move", "effective", "revision"),
    [("DNMW1", "2022-10-21", None), ("DNMW>DNMW1", "2022-10-11", "update")],
)
def test_a_later_memo_inherits_the_day(move, effective, revision):
    published(rights())
    terms = series(move, "100 DNMW + 100 DNMWR", effective)
    published(memo(2, "2022-10-20", terms, revision=revision, references=(1,)))
    found = terms_on("DNMW1", "2022-11-05")
    assert (found["memo"], found["terms"]["legs"][1]["lapses_on"]) == ("2", "2022-11-04")


def test_a_memo_may_leave_a_lapsed_right_out():
    published(rights())
    published(memo(2, "2022-11-07", series("DNMW1>DNMW", "100 DNMW", "2022-11-08")))
    assert [each["code"] for each in terms_on("DNMW1", "2022-11-07")["cautions"]] == ["lapsed"]


def test_a_notice_after_the_day_leaves_it_out_of_its_formula():
    published(rights(more=" + ~0.5 XYZ"))
    assert value_of(finalized("DNMW1", "2022-11-08", XYZ="10")).series[0].formula == "DNMW + 0.05"


def test_the_composer_carries_a_right_until_it_lapses():
    [before], event = rights().series, Event(Kind.CASH_MERGER, "DNMW", (), (Decimal(3),))
    assert adjust(before, event, day("2022-11-04")).legs[0] == before.legs[1]
    assert [leg.kind for leg in adjust(before, event, day("2022-11-07")).legs] == ["cash"]


def test_a_day_before_the_effective_date_is_stopped():
    [found] = check(value_of(drafted(rights("2022-10-10"))))
    assert (found.code, found.field) == ("date_order", "series.0.legs.1.lapses_on")
    assert not check(value_of(drafted(rights("2022-10-11"))))


def test_digests_are_those_that_earlier_versions_stored():
    reading = SimpleNamespace(memo=rights(), doubts=())
    assert originals.digest(reading).startswith("f4e9a95cc6ea10df")
    assert originals.digest(reading, dated=False).startswith("674309c5d5d337ee")
    assert figures_digest(reading.memo).startswith("c1f92d296b8294db")

"""Restrictions on exercise, as they begin, follow the contracts and end."""

from dataclasses import replace
from itertools import permutations

import pytest

from adjustments.terms import Directive, Kind
from memos.positions.conversion import Conversion
from memos.store.rebuild import rebuild_derived
from memos.workflow.daily_files import import_report
from memos.workflow.errors import ActionRefused
from memos.workflow.publishing import withdraw
from tests.support.actions import published, terms_on
from tests.support.members import body, csv_rows, words
from tests.support.reports import report
from tests.support.values import day, memo, series

BTB, MANUAL = "broker_to_broker", "no_automatic_exercise"


def says(number, date, kind, root, on=None, **more):
    return memo(number, date, directives=(Directive(kind, root, day(on or date)),), **more)


def renamed(number, date, move):
    terms = series(move, f"100 {move.partition('>')[2]}", date)
    return memo(number, date, terms, kinds=(Kind.SYMBOL_CHANGE,))


def codes(client, root, date):
    reply = client.get(f"/api/v1/contracts/{root}241220P00010000/?as_of={date}").json()
    return [each["code"] for each in reply["cautions"]]


def vias(symbol, date):
    return [leg["via"] for leg in terms_on(symbol, date)["terms"]["legs"]]


CHAIN = [
    says(1, "2024-03-04", BTB, "OAK"),
    renamed(2, "2024-03-11", "OAK>OAKQ"),
    renamed(3, "2024-04-01", "OAKQ>ELM"),
    renamed(4, "2024-05-01", "ELM>FIR"),
]


@pytest.mark.parametrize("order", [*permutations(range(4))][::5], ids=str)
def test_it_follows_renames_in_any_order_of_upload(client, order):
    for at in order:
        published(CHAIN[at])
    published(says(5, "2024-06-03", "end_broker_to_broker", "FIR"))
    assert codes(client, "OAK", "2024-03-01") == []
    assert codes(client, "OAK", "2024-03-04") == codes(client, "2OAK", "2024-03-04") == [BTB]
    assert (vias("FIR", "2024-05-31"), vias("FIR", "2024-06-03")) == ([BTB], ["nscc"])
    assert client.get("/api/v1/terms/FIR/?as_of=2024-06-03").json()["cautions"] == []
    assert terms_on("FIR", "2024-06-03")["restrictions"] == [
        {"code": BTB, "from": "2024-05-01", "through": "2024-06-02", "memo": "1"}
    ]
    assert not any(rebuild_derived().values())


def test_withdrawing_its_memo_lifts_it_everywhere(client):
    first, *_ = map(published, CHAIN)
    withdraw(first, "Wrong company.", None)
    assert vias("FIR", "2024-05-02") == ["nscc"]


def test_it_stays_with_the_contracts_when_another_company_takes_the_root(client):
    for each in [*CHAIN[:2], renamed(9, "2024-09-03", "PINE>OAK")]:
        published(each)
    assert codes(client, "OAK", "2024-09-04") == []


def test_a_correction_moves_its_first_day(client):
    published(says(1, "2024-03-04", MANUAL, "OAK"))
    published(says(2, "2024-03-05", MANUAL, "OAK", on="2024-03-07", revision="correction"))
    assert (codes(client, "OAK", "2024-03-06"), codes(client, "OAK", "2024-03-07")) == (
        [],
        [MANUAL],
    )


def test_one_security_can_go_broker_to_broker_alone(client):
    terms = series("OAK>OAK1", "100 OAK + 5 ELM", "2024-03-04")
    marked = replace(terms, legs=(terms.legs[0], replace(terms.legs[1], via=BTB)))
    published(memo(1, "2024-03-01", marked))
    further = series("OAK1", "100 OAK + 5 ELM + $9.00", "2024-04-01")
    published(memo(2, "2024-03-28", further, kinds=(Kind.FURTHER_ADJUSTMENT,)))
    published(says(3, "2024-05-01", "end_broker_to_broker", "OAK1"))
    assert vias("OAK1", "2024-04-02") == ["nscc", BTB, "occ"]
    assert vias("OAK1", "2024-05-01") == ["nscc", "nscc", "occ"]
    assert BTB not in codes(client, "2OAK", "2024-03-01")


@pytest.mark.parametrize(
    ("expiry", "to", "cautioned"),
    [
        ("241220", "2024-03-20", True),
        ("241220", "2024-04-10", False),
        ("240315", "2024-04-10", True),
    ],
)
def test_a_position_is_told_of_what_holds_on_its_last_day(expiry, to, cautioned):
    published(says(1, "2024-03-04", MANUAL, "OAK"))
    published(says(2, "2024-04-01", "resume_automatic_exercise", "OAK"))
    book = f"symbol,quantity\nOAK{expiry}P00010000,3\n".encode()
    [(_, cells)] = Conversion(book, day("2024-03-01"), day(to)).rows()
    assert ("not exercised automatically" in cells[-1]) == cautioned


def test_pages_and_exports_say_it(client):
    for each in CHAIN[:2]:
        published(each)
    page = client.get("/symbols/OAK/?as_of=2024-03-05")
    assert "Members deliver to each other" in words(page)
    assert "Settles broker to broker" in words(client.get("/memos/2/"))
    [row] = csv_rows(body(client.get("/api/v1/export/terms.csv?as_of=2024-03-12")))
    assert row["settlement"] == "100 OAKQ broker to broker"


def test_a_typed_memo_that_announces_one_needs_it():
    with pytest.raises(ActionRefused) as refusal:
        published(memo(1, "2024-03-04", subject="Oak - Broker-to-Broker Settlement"))
    assert [each.code for each in refusal.value.findings] == ["no_restriction"]


def test_the_reports_mark_must_have_a_memo(client):
    published(memo(9, "2024-02-01", series("OAK>OAK1", "10 OAK", "2024-02-01")))
    marked = report("2024-03-05", {"OAK1": "10 OAK", "ELM": "100 ELM"}).replace(b"CNS", b"BTB")
    import_report(marked, "report.txt")
    assert (
        codes(client, "OAK1", "2024-03-05")
        == codes(client, "ELM", "2024-03-05")
        == ["report_differs"]
    )
    published(says(1, "2024-03-04", BTB, "OAK1"))
    assert terms_on("OAK1", "2024-03-05")["checked"]["result"] == "agrees"
    import_report(report("2024-03-06", {"OAK1": "10 OAK", "ELM": "100 ELM"}), "report.txt")
    assert terms_on("OAK1", "2024-03-06")["checked"]["result"] == "differs"
    assert not any(rebuild_derived().values())

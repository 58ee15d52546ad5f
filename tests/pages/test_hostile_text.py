"""Markup, a formula and a line break in every text field come out as text."""

import json
import re
from dataclasses import replace
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import html

from adjustments.terms import Leg
from memos.models import SiteSettings
from memos.workflow.drafting.drafts import overrule, save_draft, start_correction
from memos.workflow.drafting.review import review
from memos.workflow.publishing import publish, withdraw
from tests.support.actions import drafted, finalized
from tests.support.members import body, csv_rows, pdf_text, words
from tests.support.values import legs, memo, series

MARKUP = """"'><img src=evil onerror=evil()></textarea></title>&amp;{{7*7}}"""
HOSTILE = f"=SUM(1+1){MARKUP}\r\n@evil"


def hostile_memo(number, move, effective, subject=HOSTILE):
    named = Leg("security", "X", HOSTILE, Decimal(5))
    unlisted = Leg("security", None, HOSTILE, Decimal(1))
    cash = Leg("cash", amount=Decimal(1), working=HOSTILE)
    terms = replace(
        series(move, "", effective, formula=HOSTILE, example=HOSTILE),
        legs=(unlisted, named, cash, *legs("~0.5 X")),
    )
    return memo(number, effective, terms, subject=subject, issuer=HOSTILE, background=HOSTILE)


@pytest.fixture(autouse=True)
def hostile_site(approver):
    def forced(draft):
        for error in review(draft).errors:
            overrule(draft, error.code, error.message, HOSTILE, approver)
        return publish(draft, None)

    SiteSettings.objects.create(name=HOSTILE, contact=HOSTILE, disclaimer=HOSTILE)
    first = forced(drafted(hostile_memo(1, "A>A1", "2021-01-04", subject="Plain")))
    forced(save_draft(start_correction(first, None), hostile_memo(1, "A>A1", "2021-01-04"), None))
    forced(drafted(hostile_memo(2, "B>B1", "2099-01-05")))
    withdraw(forced(drafted(hostile_memo(3, "C>C1", "2021-01-04"))), HOSTILE, None)
    forced(drafted(hostile_memo(4, "D>D1", "2021-01-04")))
    finalized("D1", "2021-01-11", X="10")


def assert_inert(page):
    tree = html.fromstring(page.text)
    assert not tree.xpath("//img | //script | //*[@onerror] | //*[@style]")
    assert MARKUP in tree.find(".//main").text_content() + str(tree.xpath("//input/@value"))


def test_pages(client):
    paths = [
        *("/", "/?q=evil", "/upcoming/", "/pending/", "/symbols/A/", "/symbols/A1/"),
        *(f"/memos/{ref}/" for ref in ("1", "3", "4", "N-2021-0001", "1/versions", "1/versions/1")),
    ]
    for path in paths:
        assert_inert(client.get(path))
    priced = {"right": "call", "strike": "1", "price:X": "3", f"price:{HOSTILE}": "2"}
    assert_inert(chart := client.get("/symbols/A1/", priced))
    assert "<svg" in chart.text


def test_what_a_visitor_types(client):
    assert_inert(client.get("/symbols/A1/", {"contract": MARKUP}))
    assert_inert(client.get("/symbols/A1/", {"strike": MARKUP}))
    assert_inert(client.post("/positions/", {"pasted": MARKUP}))
    searched = html.fromstring(client.get("/", {"q": MARKUP}).text)
    assert (searched.xpath("//input[@name='q']/@value"), searched.xpath("//img")) == ([MARKUP], [])


@pytest.mark.parametrize("ref", ["1", "3", "N-2021-0001"])
def test_pdfs(client, ref):
    response = client.get(f"/memos/{ref}/pdf/")
    assert MARKUP.replace(" ", "") in pdf_text(response).replace(" ", "")
    assert not re.search(rb"/(Annot|JavaScript|XObject)\b", response.content)


def test_exports_and_json(client):
    assert client.get("/api/v1/memos/1/").json()["subject"] == HOSTILE
    lines = body(client.get("/api/v1/export/terms.jsonl")).splitlines()
    assert [json.loads(line)["terms"]["legs"][0]["name"] for line in lines] == [HOSTILE] * 2
    rows = csv_rows(body(client.get("/api/v1/export/terms.csv")))
    assert [HOSTILE in row["deliverable"] for row in rows] == [True] * 2
    assert not [cell for row in rows for cell in row.values() if cell.startswith(("=", "@"))]


def test_positions(client):
    def post(**more):
        text = '=head,Symbol,Qty\n"@a\nb",<img src=evil>,-1\n+1+1,A220121C5,-2\n'
        file = SimpleUploadedFile("p.csv", text.encode())
        return client.post(
            "/positions/", {"file": file, "start": "2021-01-01", "end": "2021-02-01", **more}
        )

    rows = csv_rows(body(post(download="1")))
    assert [(row["'=head"], row["Qty"]) for row in rows] == [("'@a\nb", "-1"), ("'+1+1", "-2")]
    assert "<img src=evil>" in words(post())

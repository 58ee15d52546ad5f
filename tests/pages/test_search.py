from dataclasses import replace

import pytest
from lxml import html

from adjustments.terms import Kind
from memos.pages.highlight import Highlighter
from memos.workflow.publishing import withdraw
from tests.support.actions import published, published_file
from tests.support.members import words
from tests.support.values import memo, series


@pytest.fixture(autouse=True)
def archive():
    published_file("noble-adjustment")
    proposed = memo(2, "2021-02-01", series("B>B1", "5 B"), anticipated=True, kinds=(Kind.SPLIT,))
    published(replace(proposed, background="Shareholders of Société Brune will vote on splitting."))
    withdraw(published(memo(3, "2021-03-01", subject="A vote on holidays")), "Wrong.", None)


def refs(page):
    return html.fromstring(page.text).xpath("//ol[@class='memos']//div[@class='when']/span/text()")


@pytest.mark.parametrize(
    ("q", "target"),
    [
        ("cvx1", "/symbols/CVX1/"),
        ("$NBL", "/symbols/NBL/"),
        ("#47677", "/memos/47677/"),
        ("memo 47677", "/memos/47677/"),
        ("OCC memo 47677", "/memos/47677/"),
        ("Information Memo #47677", "/memos/47677/"),
        ("occ infomemo no. 47677", "/memos/47677/"),
        ("CVX1 150 call", "/symbols/CVX1/?right=call&strike=150"),
        ("cvx1 $7.50P", "/symbols/CVX1/?right=put&strike=7.50"),
        ("CVX1 puts 10", "/symbols/CVX1/?right=put&strike=10"),
        ("CVX1 Jan 2021 7.50 call", "/symbols/CVX1/?right=call&strike=7.50"),
        ("CVX", "/?symbol=CVX"),
        ("166764100", "/?symbol=166764100"),
        ("O:CVX1201218C00010000", "/symbols/CVX1/?contract=CVX1++201218C00010000"),
    ],
)
def test_one_box_goes_to_the_answer(client, q, target):
    assert client.get("/", {"q": q})["Location"] == target
    assert client.get(target).status_code == 200


def test_a_contract_symbol_is_worked_out(client):
    page = client.get("/", {"q": ".CVX1201218C10"}, follow=True)
    assert "Exercising this call costs $1,000.00 and delivers 11 CVX" in words(page)


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ({}, ["3", "2", "47677"]),
        ({"q": "chevron"}, ["47677"]),
        ({"q": "votes"}, ["3", "2"]),
        ({"q": '"vote on holidays"'}, ["3"]),
        ({"q": '"holidays vote"'}, []),
        ({"q": "société"}, ["2"]),
        ({"q": "vote", "status": "withdrawn"}, ["3"]),
        ({"kind": "split"}, ["2"]),
        ({"status": "anticipated"}, ["2"]),
        ({"posted_from": "2021-02-01", "posted_to": "2021-02-01"}, ["2"]),
        ({"effective_from": "2020-10-05", "effective_to": "2020-10-05"}, ["47677"]),
        ({"q": 'NEAR( * " OR -'}, []),
        ({"q": "!!!"}, []),
    ],
)
def test_words_and_filters(client, query, found):
    assert refs(client.get("/", query)) == found
    assert [each["ref"] for each in client.get("/api/v1/memos/", query).json()["results"]] == found


def test_matches_are_highlighted_in_the_subject_or_an_excerpt(client):
    assert html.fromstring(client.get("/?q=votes").text).xpath("//mark/text()") == ["vote", "vote"]


def test_the_feed_link_carries_the_search(client):
    page = html.fromstring(client.get("/?q=vote&kind=split").text)
    assert page.xpath("//link[@rel='alternate']/@href") == ["/feed.atom?q=vote&kind=split"]


def test_a_bad_filter_names_its_field(client):
    page = client.get("/?posted_from=soon")
    assert (page.status_code, "Posted from: Enter a valid date" in words(page)) == (400, True)


@pytest.mark.parametrize(
    ("q", "text", "shown"),
    [
        ("credits", "<Crédit> creditor", "&lt;<mark>Crédit</mark>&gt; creditor"),
        ("Chevron's", "Macy's U.S. Chevron", "Macy&#x27;s U.S. <mark>Chevron</mark>"),
        ("gene", "Société Générale", "Société <mark>Géné</mark>rale"),
        ("sse", "Großes Haus", "<mark>Großes</mark> Haus"),
    ],
)
def test_marks_follow_the_words_of_the_index(q, text, shown):
    assert Highlighter(q).marked(text) == shown


@pytest.mark.parametrize("q", ["Chev", "Chevron Corp", "nobl", "Société Bru", "Tarnw"])
def test_part_of_a_name_finds_any_company_in_a_memo(client, q):
    bought = "Société Brune S.A. is to be bought by Tarnwell Mining (NYSE: TARN)."
    published(memo(4, "2021-04-01", background=bought))
    assert refs(client.get("/", {"q": q})) in (["47677"], ["4"])


@pytest.mark.parametrize("q", ["OCC memo 47677", "CVX1 7.50 call"])
def test_the_api_reads_a_memo_or_a_contract_in_words(client, q):
    assert [x["ref"] for x in client.get("/api/v1/memos/", {"q": q}).json()["results"]] == ["47677"]


@pytest.mark.parametrize(
    ("q", "said"),
    [
        ("OCC memo 49014", "No memo with the number 49014"),
        ("ZZZZ", "No memo here mentions ZZZZ"),
        ("CVX1 merger nonsense", "Try fewer words, or the symbol alone."),
    ],
)
def test_finding_nothing_claims_no_more_than_it_shows(client, q, said):
    assert said in words(client.get("/", {"q": q}))

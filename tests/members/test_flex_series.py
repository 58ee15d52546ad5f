"""FLEX consolidations, from a published memo to what members and staff are shown."""

import pytest
from django.utils import timezone

from adjustments.terms import Directive
from memos.alerts.news import changes, news_of
from memos.exercises.settling import Settlement
from memos.models import Memo
from memos.store.records.rows import value_of
from memos.web.screens import url_of
from memos.workflow.publishing import withdraw
from tests.support.actions import drafted, published
from tests.support.flex import consolidation
from tests.support.forms import notes_beside, submit
from tests.support.members import adjusted, body, csv_rows, pdf_text, words
from tests.support.positions import conversion
from tests.support.reports import reported
from tests.support.values import day, memo

LIST = consolidation(10, "2021-06-01", "2ABC>ABC", "220121C50", "220121P40")
LONG = consolidation(10, "2021-06-01", "2ABC>ABC", *(f"220121C{n}" for n in range(1, 301)))


def converted(symbol, start="2021-01-04", end="2021-12-31"):
    """The new symbol and quantity, the memos, the problem and the caution."""
    [(_, cells)] = conversion(f"{symbol},2", start, end).rows()
    return cells[-5:]


def back(symbol, end="2021-01-04"):
    return converted(symbol, "2021-12-31", end)


def split(number, date):
    adjusted(number, "ABC", "100 ABC", date, strike_divisor="2", contract_multiplier="2")


def test_positions_forwards():
    published(LIST)
    split(20, "2021-09-01")
    assert converted("2ABC220121C50") == ["ABC   220121C00025000", "4", "10 20", "", ""]
    assert converted("2ABC220121P50") == ["2ABC  220121P00025000", "4", "20", "", ""]


def test_positions_backwards():
    published(LIST)
    split(20, "2021-09-01")
    _, _, memos, problem, _ = back("ABC220121C25")
    assert (memos, "were ABC and 2ABC on January 4, 2021" in problem) == ("10 20", True)
    assert back("ABC220121C25", end="2021-06-01") == ["ABC   220121C00050000", "1", "20", "", ""]
    assert back("ABC220121C50") == ["ABC   220121C00100000", "1", "20", "", ""]


def test_a_moved_series_that_is_held_again_was_opened_since():
    published(LIST)
    assert back("2ABC220121P50") == ["2ABC  220121P00050000", "2", "", "", ""]
    assert "has since moved to ABC" in back("2ABC220121C50")[3]


def test_an_unread_list_is_a_caution_for_its_root_in_both_directions():
    published(consolidation(10, "2021-06-01", "2ABC>ABC"))
    for convert in (converted, back):
        assert "could not be read" in convert("2ABC220121C50")[4]
        assert convert("ABC220121C50") == ["ABC   220121C00050000", "2", "", "", ""]


def test_a_withdrawn_list_counts_only_as_it_was_known(client):
    row = published(LIST)
    then = timezone.now()
    withdraw(row, "Wrong", None)
    url = "/api/v1/contracts/2ABC220121C50/"
    assert client.get(url, {"as_of": "2021-07-01"}).json()["status"] == "unknown"
    known = client.get(url, {"as_of": "2021-07-01", "known_at": then.isoformat()}).json()
    assert (known["status"], known["successor"]) == ("moved", "ABC")


def test_terms_and_exports_are_as_they_were(client):
    split(5, "2021-03-01")
    urls = [f"/api/v1/terms/{root}/" for root in ("ABC", "2ABC")] + ["/api/v1/export/terms.csv"]
    before = [body(client.get(url)) for url in urls]
    published(LIST)
    assert [body(client.get(url)) for url in urls] == before


def test_the_symbol_page_tells_where_a_series_went(client):
    published(LIST)
    page = client.get("/symbols/2ABC/", {"contract": "2ABC220121C50"})
    assert page.status_code == 200
    assert "it is now the ABC $50.00 call" in words(page)
    assert "No memo published here sets terms for 2ABC" in words(page)


def test_a_file_of_exercises_tells_moved_series_from_the_rest():
    published(LIST)
    lines = "".join(f"2ABC220121C{strike},exercised,1,2021-07-01\n" for strike in (55, 50))
    result = Settlement(f"contract,side,quantity,date\n{lines}".encode()).csv()
    assert ["moved to ABC" in row["problem"] for row in csv_rows("".join(result))] == [False, True]


def test_a_list_that_was_replaced_says_so_wherever_it_is_shown(client):
    def warned(ref):
        [news] = news_of(list(changes().filter(memo__ref=ref)))
        page, pdf = (client.get(f"/memos/{ref}/{form}") for form in ("", "pdf/"))
        texts = (words(page), pdf_text(pdf), " ".join(news.paragraphs))
        return {"A later memo has replaced" in text for text in texts}

    published(LIST)
    published(consolidation(11, "2021-06-01", "2ABC>ABC", "220121C50", revision="update"))
    assert (warned("10"), warned("11")) == ({True}, {False})


def test_a_twin_with_lists_is_still_checked_against_the_terms_of_its_root():
    adjusted(5, "ABC>ABC1", "20 ABC", "2021-03-01")
    published(consolidation(10, "2021-06-01", "2ABC1>ABC1", "220121C50"))
    reported("2021-07-01", ABC1="20 ABC", _2ABC1="20 ABC")
    assert converted("2ABC220121C50") == ["ABC1  220121C00050000", "2", "5 10", "", ""]
    assert converted("2ABC220121C55") == ["2ABC1 220121C00055000", "2", "5", "", ""]
    reported("2021-07-02", ABC1="20 ABC", _2ABC1="25 ABC")
    assert "They differ" in converted("2ABC220121C55")[4]


def test_a_long_list_is_shown_compactly(client):
    published(LONG)
    summary = "300 series of 2ABC move to ABC on June 1, 2021"
    for text in (words(client.get("/memos/10/")), pdf_text(client.get("/memos/10/pdf/"))):
        assert (text.count("2ABC move"), summary in text, "$299.00" in text) == (1, True, True)
    [news] = news_of(list(changes()))
    assert news.paragraphs[-1].startswith(summary)
    assert news.paragraphs[-1].endswith("$10.00 call and 290 more.")


@pytest.mark.parametrize(
    "directives",
    [
        LONG.directives,
        (Directive("move_series", "2ABC"),),
        (Directive("extend", "ABC1", day("2021-06-15"), ticker="ABCR"),),
    ],
    ids=["long", "unread", "extension"],
)
def test_the_editor_saves_every_directive(client, approver, directives):
    client.force_login(approver)
    draft = drafted(memo(10, "2021-06-01", directives=directives))
    assert "The draft is saved" in submit(client, url_of(draft), action="save").text
    assert value_of(Memo.objects.get()).directives == directives


def test_the_editor_takes_any_spelling_of_a_series_and_shows_the_effect(client, approver):
    client.force_login(approver)
    typed = {"directives.0.contract": ".2abc220121c55", "directives.1.contract": "soon"}
    url = url_of(drafted(LIST))
    page = submit(client, url, typed, action="save")
    assert "not a standard contract symbol" in notes_beside(page, "directives.1.contract")
    page = submit(client, url, {"directives.1.remove": "on"}, action="save")
    assert "1 series of 2ABC moves to ABC on June 1, 2021: the January 21, 2022 $55.00" in page.text

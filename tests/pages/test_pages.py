import re
from dataclasses import replace

import pytest

from memos.models import SiteSettings
from memos.store.records.rows import value_of
from memos.workflow.drafting.drafts import save_draft, start_correction
from memos.workflow.publishing import publish, withdraw
from tests.support import EXAMPLES
from tests.support.actions import finalized, published, published_file
from tests.support.members import adjusted, words
from tests.support.values import memo, series


@pytest.fixture
def noble():
    return published_file("noble-adjustment")


def test_a_memo_shows_the_current_terms_once_they_have_changed(client, noble):
    assert "have since changed" not in words(client.get("/memos/47677/"))
    notice = finalized()
    text = words(client.get("/memos/47677/"))
    assert text.index("have since changed") < text.index("$66.39") < text.index("Terms as issued")
    assert "0.91 × $72.96 = $66.39" in words(client.get(f"/memos/{notice.ref}/"))


def test_a_correction_keeps_the_old_version_and_shows_the_difference(client, noble):
    draft = start_correction(noble, None)
    publish(save_draft(draft, replace(value_of(draft), subject="Mended"), None), None)
    assert "<ins>Mended</ins>" in client.get("/memos/47677/versions/").text
    assert "version 1, which has been corrected" in words(client.get("/memos/47677/versions/1/"))


def test_a_withdrawn_memo_says_why(client, noble):
    withdraw(noble, "Called off.", None)
    assert "Do not rely on these terms. Called off." in words(client.get("/memos/47677/"))


def test_the_original_is_a_download_that_cannot_run(client, noble):
    file = client.get("/memos/47677/original/")
    assert file.content == (EXAMPLES / "noble-adjustment.txt").read_bytes()
    assert file["Content-Disposition"].startswith("attachment")
    assert "sandbox" in file["Content-Security-Policy"]


def test_links_in_occs_form(client):
    assert client.get("/infomemos?number=047677")["Location"] == "/memos/47677/"
    assert client.get("/infomemos?number=x").status_code == 400


@pytest.mark.parametrize(
    ("path", "text"),
    [
        ("CVX1/", "One contract delivers 11 CVX + $66.39 cash."),
        ("CVX1/?as_of=2020-10-06", "fixed it on October 14, 2020 at $66.39"),
        ("CVX1/?as_of=2020-10-02", "No adjusted terms apply"),
        ("CVX1/?known_at=2020-01-01T00:00", "No memo published here sets terms"),
        ("CVX1/?as_of=never", "That date cannot be read"),
        ("nbl/?as_of=2021-01-04", "now trade as CVX1"),
        ("nbl/?as_of=2025-01-06", "became CVX1"),
        ("A1/", "No terms can be given. Memos 1 and 2 may or may not be about the same event"),
    ],
)
def test_a_symbols_page_leads_with_the_answer(client, noble, path, text):
    finalized()
    adjusted(1, "A>A1", "5 A", "2021-01-04")
    adjusted(2, "A>A1", "6 A", "2021-01-04")
    assert text in words(client.get(f"/symbols/{path}"))


@pytest.mark.parametrize("path", ["/memos/47677/", "/memos/1/", "/symbols/CVX1/", "/symbols/A/"])
def test_a_page_names_the_operator_as_it_is_now(client, noble, path):
    assert " · occsite</title>" in client.get(path).text
    SiteSettings.objects.create(name="Clearing desk", contact="Room 4", disclaimer="Our own words.")
    assert "Our own words. Clearing desk · Room 4" in words(client.get(path))


def test_a_memo_lists_those_that_cite_it_by_either_reference(client):
    first = published(memo(None, "2021-01-04", series("A>A1", "5 A"), anticipated=True))
    assert "Related memos" not in words(client.get(f"/memos/{first.ref}/"))
    later = memo(2, "2021-01-05", series("A>A1", "6 A", "2021-01-06"), supersedes=(first.ref,))
    published(later)
    draft = start_correction(first, None)
    publish(save_draft(draft, replace(value_of(draft), number=1), None), None)
    published(memo(3, "2021-01-07", series("B>B1", "6 B", "2021-01-08"), references=(2,)))
    assert "Related memos 2 " in words(client.get("/memos/1/"))
    assert "Related memos 3 " in words(client.get("/memos/2/"))


def test_a_symbols_page_lists_its_ten_newest_memos(client):
    for number in range(1, 12):
        assert "All of them" not in client.get("/symbols/A/").text
        published(memo(number, f"2021-01-{number:02}", symbols=("A",)))
    page = client.get("/symbols/A/").text
    assert re.findall(r'href="/memos/(\d+)/"', page) == [str(n) for n in range(11, 1, -1)]
    assert "All of them" in page


def test_upcoming_and_pending(client, noble):
    adjusted(1, "A>A1", "5 A", "2099-01-05")
    published(memo(2, "2021-01-04", series("B>B1", "6 B"), anticipated=True))
    upcoming = words(client.get("/upcoming/"))
    assert "deliver 5 A in place of 100 shares" in upcoming
    assert "Would deliver 6 B" in upcoming
    assert "cash in lieu of 0.91 CVX" in words(client.get("/pending/"))
    finalized()
    assert "Nothing is pending" in words(client.get("/pending/"))


@pytest.mark.parametrize("path", ["memos/1/", "memos/1/pdf/", "symbols/%00/", "nowhere/"])
def test_what_is_not_there_is_a_404_page(client, path):
    page = client.get(f"/{path}")
    assert (page.status_code, "<nav" in page.text) == (404, True)


@pytest.mark.parametrize(
    ("path", "queries"),
    [
        ("/", 2),
        ("/memos/47677/", 3),
        ("/symbols/CVX1/", 2),
        ("/symbols/CVX1/?contract=CVX1201218C10", 2),
        ("/upcoming/", 3),
        ("/pending/", 6),
    ],
)
def test_query_counts(client, noble, django_assert_max_num_queries, path, queries):
    with django_assert_max_num_queries(queries):
        assert client.get(path).status_code == 200


def test_a_root_that_has_probably_expired_is_not_tagged_in_force(client, noble):
    assert "CVX1 In force" in words(client.get("/symbols/CVX1/?as_of=2021-01-04"))
    assert "CVX1 Probably expired" in words(client.get("/symbols/CVX1/?as_of=2025-01-06"))

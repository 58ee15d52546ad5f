from decimal import Decimal

import pytest

from memos.workflow.publishing import withdraw
from tests.support import EXAMPLES
from tests.support.actions import finalized, published, published_file
from tests.support.members import adjusted, pdf_text
from tests.support.values import memo


def text_of(client, ref):
    return pdf_text(client.get(f"/memos/{ref}/pdf/"))


def test_a_notice_has_its_figures_and_says_that_it_was_generated(client):
    published_file("noble-adjustment")
    text = text_of(client, finalized().ref)
    for words in (
        "0.91 × $72.96 = $66.39",
        "CVX1, 1CVX1",
        "0.11 (CVX) + 0.6639",
        "not issued by OCC",
    ):
        assert words in text


def test_it_warns_of_what_has_happened_since(client):
    noble = published_file("noble-adjustment")
    finalized()
    assert "no longer stand for CVX1, 1CVX1" in text_of(client, 47677)
    withdraw(noble, "Called off.", None)
    assert "Withdrawn. Do not rely on these terms. Called off." in text_of(client, 47677)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.txt")), ids=lambda path: path.stem)
def test_every_kind_of_memo_can_be_set(client, path):
    row = published_file(path)
    text = text_of(client, row.ref)
    assert all(symbol in text for symbol in row.symbols)
    assert f"Memo {row.ref}" in text


def test_no_character_is_lost(client):
    published(memo(1, "2021-01-04", subject="Łódź Ωμέγα Жук € 中 א"))
    assert "Łódź Ωμέγα Жук € [U+4E2D] [U+05D0]" in text_of(client, 1)


def test_long_text_and_tables_run_over_pages(client):
    strikes = tuple((Decimal(old), Decimal(old - 1)) for old in range(2, 402))
    adjusted(1, "A", "100 A", "2021-01-04", strike_reduction="1", strikes=strikes)
    assert "401 → 400" in text_of(client, 1)
    long = "word " * 2000 + "last"
    published(memo(2, "2021-01-04", issuer=long, background="x" * 500 + " " + long))
    assert text_of(client, 2).count("word last") == 2

"""A file that is far too long for a memo is refused before it is parsed."""

import pytest

from memos.reading import sizes
from memos.reading.files import read_file
from memos.reading.parse import layout
from memos.reading.result import UnreadableFile
from tests.reading.documents import mail, word
from tests.support import EXAMPLES

NOBLE = (EXAMPLES / "noble-adjustment.txt").read_text()
TABLE = "A1,CVX1,10\n" * 100_000


@pytest.mark.parametrize("made", [str.encode, mail])
def test_a_long_text_is_never_laid_out(monkeypatch, made):
    monkeypatch.delattr(layout, "without_markup")
    with pytest.raises(UnreadableFile, match="limit is 1,000,000 characters"):
        read_file(made(TABLE))


def test_a_saved_page_counts_by_its_text_and_not_its_pictures():
    page = f'<html><img src="data:image/png;base64,{"A" * 2_000_000}"><pre>{NOBLE}</pre></html>'
    assert read_file(page.encode()).memo.number == 47677


@pytest.mark.parametrize("data", [word(NOBLE), f"<html>{'<p>' * 30}{NOBLE}".encode()], ids=len)
def test_a_document_of_too_many_tags_is_refused(monkeypatch, data):
    monkeypatch.setattr(sizes, "MAX_TAGS", 20)
    with pytest.raises(UnreadableFile, match="limit is 20 tags"):
        read_file(data)

"""On the page, a member's choices last as long as the positions that they were made for."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import html

from tests.support.members import body

DATES = {"start": "2021-01-01", "end": "2021-12-31"}
BOOK = "Symbol,Quantity,Settled\nA220121C85000,2,7\n"
CHOSEN = {"quantity_column": "Settled", "read_as": "thousandths"}
SEVEN = "A     220121C00085000,7,"


def file(text=BOOK):
    return SimpleUploadedFile("book.csv", text.encode())


def again(client, page, **changes):
    data = {}
    for name, value in html.fromstring(page.text).get_element_by_id("positions").form_values():
        data.setdefault(name, []).append(value)
    return client.post("/positions/", data | changes)


def test_they_hold_when_the_same_file_is_chosen_again(client):
    page = client.post("/positions/", {**DATES, **CHOSEN, "file": file()})
    assert SEVEN in body(again(client, page, file=file(), download="1"))


def test_they_outlast_a_slip_in_a_date(client):
    page = client.post("/positions/", {**DATES, **CHOSEN, "file": file()})
    slip = again(client, page, start="20211-01-01")
    assert slip.status_code == 400
    assert SEVEN in body(again(client, slip, start="2021-01-01", download="1"))


@pytest.mark.parametrize("first", ["pasted", "file"])
def test_other_positions_clear_them_and_say_so_before_any_download(client, first):
    content = BOOK if first == "pasted" else file()
    page = client.post("/positions/", {**DATES, **CHOSEN, first: content})
    other = file("Symbol,Quantity,Settled\nNDX220121C16000,2,7\n")
    page = again(client, page, pasted="", file=other, download="1")
    assert ("were cleared" in page.text, "1 could not be converted" in page.text) == (True, True)
    assert "$16,000.00" in body(again(client, page, download="1"))

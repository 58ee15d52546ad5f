"""UTF-8, UTF-16 and Windows-1252 read alike, and a mail may name another encoding."""

from email.message import EmailMessage

import pytest

from memos.reading.decoding import decode, decode_checked
from memos.reading.files.mail import open_mail
from memos.reading.result import UnreadableFile
from memos.reading.tables import read_rows
from tests.reading.corpus import CASES

SPLIT = "A 1–for–10 split of the “New” Company’s shares"
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize(
    "text", [CASES["reverse split that rounds up"][0], "Symbol,Quantity\nNBL210115C10,1\n"]
)
def test_one_odd_character_anywhere_reads_the_same(text, encoding):
    for odd in ("", *"é’–\xa0€½×Ü"):
        for at in range(0, len(text), len(text) // 4):
            written = text[:at] + odd + text[at:]
            assert decode_checked(written.encode(encoding)) == (written, ())


def test_every_line_end_is_one():
    assert decode(b"a\r\nb\rc\n") == "a\nb\nc\n"


@pytest.mark.parametrize(
    ("label", "encoding", "text"),
    [
        ("iso-8859-1", "cp1252", SPLIT),
        ("iso-8859-1", "utf-8", SPLIT),
        ("windows-1252", "cp1252", SPLIT),
        ("gb2312", "gb2312", "The “New” Company’s shares"),
        ("iso-2022-jp", "iso-2022-jp", "The “New” Company’s shares"),
        ("iso-8859-2", "iso-8859-2", "Łódź"),
    ],
)
def test_the_label_of_a_mail(label, encoding, text):
    head = f"Content-Type: text/plain; charset={label}\n\n"
    body = open_mail((head + text).encode(encoding)).body
    assert (body.text.endswith(text), body.doubts) == (True, ())


def test_the_html_of_a_mail_is_read_and_not_its_plain_copy():
    message = EmailMessage()
    message.set_content("111 $25.00")
    message.add_alternative("11<sup>1</sup> <s>$25.00</s>", "html")
    assert open_mail(message.as_bytes()).body.text.split() == ["Subject:", "11*"]


def test_a_long_table_is_utf8_wherever_its_characters_fall():
    for padding in range(12):
        text = f"{'x' * padding},b\n" + "“A”,Á\n" * 600
        assert [*read_rows(text.encode())][1:] == [["“A”", "Á"]] * 600


def test_a_table_that_fits_no_encoding_is_refused():
    with pytest.raises(UnreadableFile, match="Save it as UTF-8"):
        read_rows(f"number,title\n56688,A “split”{' of the shares' * 10}.".encode("cp932"))

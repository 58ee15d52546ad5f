"""Charset labels as browsers and mail programs take them, and files that have none."""

from email.message import EmailMessage

import pytest

from memos.reading.decoding import decode_checked
from memos.reading.files import read_file
from memos.reading.files.mail import open_mail
from memos.reading.result import Refused
from memos.reading.tables import read_rows
from tests.reading.corpus import CASES

SPLIT = "A 1–for–10 split of the “New” Company’s shares"


@pytest.mark.parametrize(
    ("label", "page", "text"),
    [
        ("iso-8859-1", "cp1252", SPLIT),
        ("us-ascii", "cp1252", SPLIT),
        ("iso-8859-9", "cp1254", f"{SPLIT} ğ"),
        ("x-mac-roman", "mac-roman", SPLIT),
        ("gb2312", "gbk", SPLIT),
        ("ks_c_5601-1987", "cp949", "1―for―10 한"),
        ("iso-8859-2", "iso-8859-2", "Łódź"),
        ("iso-8859-1", "utf-8", SPLIT),
        ("utf-8", "cp1252", SPLIT),
        ("no-such-page", "cp1252", SPLIT),
    ],
)
def test_a_label_in_a_mail_or_a_page(label, page, text):
    head = f"Content-Type: text/plain; charset={label}\n\n"
    body = open_mail((head + text).encode(page)).body
    assert (body.text.endswith(text), body.doubts) == (True, ())
    source = f'<meta charset="{label}">{text}'
    assert decode_checked(source.encode(page)) == (source, ())


def test_a_label_in_a_subject():
    data = b"MIME-Version: 1.0\nSubject: A =?iso-8859-1?Q?1=96for=9610?= split\n\nHello"
    assert open_mail(data).body.text == "Subject: A 1–for–10 split\n\nHello"


def test_an_attachment_keeps_the_meaning_of_its_label():
    message = EmailMessage()
    message.add_attachment("Łódź", charset="iso-8859-2", filename="a.txt")
    [(_, content)] = open_mail(message.as_bytes()).attachments
    assert decode_checked(content) == ("Łódź\n", ())


def test_the_html_of_a_mail_is_read_and_not_its_plain_copy():
    message = EmailMessage()
    message.set_content("111 $25.00")
    message.add_alternative("11<sup>1</sup> <s>$25.00</s>", "html")
    assert open_mail(message.as_bytes()).body.text.split() == ["Subject:", "11*"]


@pytest.mark.parametrize(
    ("text", "page", "severity"),
    [
        (SPLIT, "cp1250", None),
        (SPLIT, "mac-roman", None),
        (SPLIT, "gbk", None),
        ("A 1‐for‐10 “split”", "cp932", None),
        ("Société Générale", "cp1252", "warning"),
        ("Société Générale", "cp850", "warning"),
        ("Société Générale", "mac-roman", "warning"),
    ],
)
def test_an_undeclared_page_that_can_be_told(text, page, severity):
    decoded, doubts = decode_checked(text.encode(page))
    assert (decoded, [doubt.severity for doubt in doubts]) == (text, [severity] * bool(severity))


@pytest.mark.parametrize(("name", "page"), [("Łódź", "cp1250"), ("Газпром", "koi8-r")])
def test_one_that_cannot_be_told_is_an_error(name, page):
    text = f"{CASES['reverse split that rounds up'][0]}\n{name}"
    doubt = read_file(text.encode(page)).doubts[0]
    assert (doubt.severity, doubt.code) == ("error", "encoding")


def test_a_table_in_a_page_that_cannot_be_told_is_refused():
    with pytest.raises(Refused, match="code page"):
        read_rows("number,title\n56688,Газпром".encode("cp1251"))

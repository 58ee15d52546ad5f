"""Each kind of file, and each reason to refuse one."""

import json
import random
import shutil

import pytest

from memos.reading.command import main
from memos.reading.files import MAX_BYTES, read_file, unpack
from memos.reading.files.word import MEDIA_TYPE as WORD
from memos.reading.result import UnreadableFile
from tests.reading import documents
from tests.reading.corpus import CASES, LAYOUTS, ROOT, errors_of, summary

TEXT, EXPECTED = CASES["stock merger with options and futures"]
OTHER = CASES["reverse split that rounds up"][0]
TYPOGRAPHIC = LAYOUTS["typographic"](TEXT)
NOISE = random.Random(1).randbytes(3000)

FILES = {
    "markdown": (LAYOUTS["markdown"](TEXT).encode(), "text/markdown"),
    "html": (LAYOUTS["html"](TEXT).encode(), "text/html"),
    "lower case": (TEXT.lower().encode(), "text/plain"),
    "mangled dashes": (TYPOGRAPHIC.encode().decode("cp1252").encode(), "text/plain"),
    "pdf": (documents.pdf(TEXT), "application/pdf"),
    "pdf stored by column": (documents.pdf(TEXT, labels_first=True), "application/pdf"),
    "word": (documents.word(TEXT), WORD),
    "mail": (documents.mail(f"See below.\n\n{TYPOGRAPHIC}"), "message/rfc822"),
    "attachment": (
        documents.mail("See attached.", {"a.pdf": documents.pdf(TEXT), "b.txt": b"Lunch at one."}),
        "message/rfc822",
    ),
    **{
        encoding: (TYPOGRAPHIC.replace("\n", "\r\n").encode(encoding), "text/plain")
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
    },
}


@pytest.mark.parametrize("kind", FILES)
def test_a_memo_reads_the_same_from_any_file(kind):
    data, media_type = FILES[kind]
    reading = read_file(data, "misnamed.bin")
    assert errors_of(reading) == []
    assert (reading.memo.number, summary(reading.memo)) == (91001, EXPECTED)
    assert reading.media_type == media_type


REFUSALS = {
    "empty": (b" \r\n", "empty"),
    "binary": (NOISE, "binary"),
    "too_large": (b"a" * (MAX_BYTES + 1), "20 MB"),
    "not_a_memo": (b"Date: May 1, 2020\nSubject: Lunch\nShall we?", "not a memo"),
    "encrypted": (documents.pdf(TEXT, password="secret"), "encrypted"),
    "damaged": (documents.pdf(TEXT)[:400], "damaged"),
    "too_many_pages": (documents.pdf("x\n" * documents.LINES_PER_PAGE * 200), "201 pages"),
    "zip": (documents.zipped({"a.txt": TEXT.encode()}), "bulk import"),
    "unsupported": (b"{\\rtf1 Subject: options}", "RTF"),
    "several_memos": (
        documents.mail("Both.", {"a.txt": TEXT.encode(), "b.txt": OTHER.encode()}),
        "bulk import",
    ),
}


@pytest.mark.parametrize("code", REFUSALS)
def test_a_refusal_names_its_cause(code):
    data, cause = REFUSALS[code]
    with pytest.raises(UnreadableFile, match=cause) as refusal:
        read_file(data)
    assert refusal.value.code == code


@pytest.mark.parametrize("line_end", [b"\r", b" \r\n"])
def test_a_mail_with_changed_line_ends_is_refused(line_end):
    with pytest.raises(UnreadableFile, match="line ends"):
        read_file(documents.mail(TYPOGRAPHIC).replace(b"\n", line_end))


def test_unpack_gives_a_mails_memos_and_any_other_file_itself():
    locked = REFUSALS["encrypted"][0]
    files = {"a.txt": TEXT.encode(), "noise.bin": NOISE, "locked.pdf": locked}
    assert unpack(documents.mail("Hello.", files), "m.eml") == [
        ("a.txt", TEXT.encode()),
        ("locked.pdf", locked),
    ]
    for data in (documents.mail(TEXT), TEXT.encode(), NOISE):
        assert unpack(data, "file") == [("file", data)]


@pytest.mark.skipif(not shutil.which("tesseract"), reason="tesseract is not installed")
@pytest.mark.parametrize("file_format", ["PNG", "PDF"])
def test_a_scan_is_read_but_never_without_an_error(file_format):
    reading = read_file(documents.scan(OTHER, file_format))
    assert (reading.doubts[0].severity, reading.doubts[0].code) == ("error", "scanned")
    assert reading.memo.series[0].old_symbol == "DHLA"


@pytest.mark.parametrize(
    ("name", "status", "code"),
    [
        ("examples/memos/noble-adjustment.txt", 0, None),
        ("examples/faulty/cusip-check-digit.txt", 1, "cusip"),
        (".gitignore", 1, "not_a_memo"),
        ("no such file", 1, "unreadable"),
    ],
)
def test_the_command_prints_every_key_whatever_happens(name, status, code, capsys):
    assert main([str(ROOT / name)]) == status
    printed = json.loads(capsys.readouterr().out)
    assert printed.keys() == read_file(TEXT.encode()).as_json().keys()
    assert [finding["code"] for finding in printed["findings"]] == ([code] if code else [])

import io
import struct
import zipfile

import pytest

from memos.reading import zips
from memos.reading.result import UnreadableFile
from memos.reading.sizes import MAX_BYTES
from tests.reading.documents import word, zipped

DIRECTORY = b"PK\x01\x02"
FLAGS_AT, SIZE_AT = 8, 24


def with_directory_field(data: bytes, offset: int, value: bytes) -> bytes:
    at = data.index(DIRECTORY) + offset
    return data[:at] + value + data[at + len(value) :]


def first_member(data: bytes) -> bytes:
    file = io.BytesIO(data)
    entry = zips.list_entries(file)[0]
    return zips.read_entry(zipfile.ZipFile(file), entry)


def test_folders_and_hidden_files_are_left_out():
    names = ["2020/", "2020/a.txt", "__MACOSX/2020/._a.txt", ".DS_Store", ".git/x", "./b.pdf"]
    entries = zips.list_entries(io.BytesIO(zipped(dict.fromkeys(names, b"x"))))
    assert [entry.name for entry in entries] == ["2020/a.txt", "./b.pdf"]


def test_a_word_document_is_not_a_zip():
    document, archive = word("#1\nSubject: A"), zipped({"a.txt": b"x"})
    assert [zips.is_zip(one) for one in (archive, archive[:64], io.BytesIO(archive))] == [True] * 3
    assert [zips.is_zip(one) for one in (document, document[:64], b"text")] == [False] * 3
    assert first_member(zipped({"memo.docx": document})) == document


SMALL = zipped({"a.txt": b"x" * 1000})
BAD_ZIPS = {
    "10,001 files": zipped({f"{number}.txt": b"" for number in range(10_001)}),
    "2 GB": with_directory_field(SMALL, SIZE_AT, struct.pack("<I", 3 * 2**30)),
    "cut short": SMALL[:40],
    "zip inside a zip": zipped({"inner.bin": SMALL}),
    "encrypted": with_directory_field(SMALL, FLAGS_AT, b"\x01"),
    "20 MB": zipped({"big.txt": bytes(MAX_BYTES + 1)}),
    "damaged inside": with_directory_field(SMALL, SIZE_AT, struct.pack("<I", 10)),
    "not the size": with_directory_field(SMALL, SIZE_AT, struct.pack("<I", 5000)),
}


@pytest.mark.parametrize("cause", BAD_ZIPS)
def test_a_refusal_names_its_cause(cause):
    with pytest.raises(UnreadableFile, match=cause):
        first_member(BAD_ZIPS[cause])

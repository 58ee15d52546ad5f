"""OCC's daily files are read whole, or refused by line."""

import re
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from memos.reading.daily_files import is_report, read_report
from memos.reading.result import UnreadableFile
from memos.reading.sizes import MAX_BYTES
from tests.support import EXAMPLES, FAULTY
from tests.support.reports import DIRECTORY, SETTLEMENTS
from tests.support.values import day

REPORT, LISTED = (path.read_bytes().decode() for path in (SETTLEMENTS, DIRECTORY))


def refusal(text):
    assert is_report(text.encode())
    with pytest.raises(UnreadableFile) as caught:
        read_report(text.encode())
    return str(caught.value)


def test_the_report_gives_each_roots_components_across_pages():
    read = read_report(REPORT.encode())
    assert (read.day, read.printed) == (day("2021-09-08"), "2021-09-08 21:04:11")
    assert {root: said.text for root, [said] in read.sources["settlements"].items()} == {
        "GRDN1": "142 GRDN + 7 SPDL + $868.46 cash",
        "LNHU": "$3,345.00 cash",
        "OSSP1": "57 OSSP + 2 more that it leaves out",
        "TARN2": "50 TARN + 52 WLO",
        "ZEVR1": "10 ZEVR",
    }
    [tarn] = read.sources["settlements"]["TARN2"]
    assert [each.percent for each in tarn.components] == [Decimal(80), Decimal(20)]


def test_a_root_is_kept_once_where_its_product_groups_agree():
    [line] = [line for line in REPORT.splitlines(True) if "ZEVR1" in line]

    def groups(flex):
        text = REPORT.replace(line, line + flex.replace("EU", "EF")).replace("TOTAL 8", "TOTAL 9")
        return len(read_report(text.encode()).sources["settlements"]["ZEVR1"])

    assert (groups(line), groups(line.replace(" 10 ", " 20 "))) == (1, 2)


def test_the_directory_gives_its_roots_by_product_group():
    read = read_report(LISTED.encode())
    assert read.day is None
    assert {group: " ".join(roots) for group, roots in read.sources.items()} == {
        "EU": "GRDN GRDN1 HRWG TARN2 ZEVR ZEVR1",
        "EF": "1GRDN",
    }


SAVED = {
    "UTF-16": lambda text: text.encode("utf-16"),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "LF": lambda text: text.replace("\r\n", "\n").encode(),
    "CR": lambda text: text.replace("\r\n", "\r").encode(),
    "lower case": lambda text: text.lower().encode(),
    "trimmed": lambda text: "\n".join(map(str.strip, text.splitlines())).encode(),
    "blank lines": lambda text: f"\n{text}\x1a".replace("\n", "\n\n").encode(),
    "tabs as spaces": lambda text: text.expandtabs().encode(),
    "spaces as tabs": lambda text: re.sub("  +", "\t", text).encode(),
    "a code page": lambda text: text.replace("Gordian", "Gördian").encode("cp1252"),
}


@pytest.mark.parametrize("text", [REPORT, LISTED], ids=["report", "directory"])
@pytest.mark.parametrize("how", SAVED)
def test_however_it_was_saved_it_reads_the_same(text, how):
    assert is_report(SAVED[how](text))
    assert read_report(SAVED[how](text)) == read_report(text.encode())


@pytest.mark.parametrize(
    "row", ["{0}\t{1}\t{2}\t{3}\t25000000\t{4}\t", "{0}\t{4}\t", '{0},{1},"{2}",{3},{4},']
)
def test_the_directory_may_have_other_fields_or_come_from_a_spreadsheet(row):
    text = "\n".join(row.format(*line.split("\t")) for line in LISTED.splitlines())
    assert read_report(text.encode()) == read_report(LISTED.encode())


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("TOTAL 8", "TOTAL 9", "Line 17 gives a total of 9 components, and the file has 8"),
        (" 142 ", " 14Z ", 'Line 5 has "14Z" in place of a whole number of units'),
        ("8.684600", "8,684600", 'Line 7 has "8,684600" in place of an amount'),
        ("BTB", "   ", "Line 16 has 13 fields"),
        ("BTB", "XYZ", 'Line 16 has "XYZ" in place of CNS, MON or BTB'),
        ("CNS    95 ", "CNS    195", 'Line 5 has "195" in place of a percent'),
        ("03     02", "03     01", "Line 6 repeats component 1 of GRDN1"),
        ("03     02", "03     04", "Line 6 is component 4 of 3"),
        ("03     02", "02     02", "Line 6 is component 2 of 2, which does not fit GRDN1"),
        ("20210908  ", "20210907  ", "Line 5 is dated 20210907"),
        ("20210908     ", "20211308     ", 'Line 5 has "20211308" in place of a settlement date'),
        ("DATE 09/08/21   PROG", "DATE 09/09/21   PROG", "Line 5 is dated 20210908"),
        ("DATE 09/08/21   PROG", "DATE 19/08/21   PROG", "Line 2 has"),
        ("0706  LNHU", " 706  LNHU", "Line 8 is neither a heading nor a component"),
        ("0706  GRDN1", "0707  GRDN1", "Line 5 is neither a heading nor a component"),
    ],
)
def test_a_line_that_does_not_fit_is_refused_by_its_number(old, new, said):
    assert said in refusal(REPORT.replace(old, new, 1))


def test_a_report_that_is_cut_anywhere_is_refused():
    for end in range(40, len(REPORT.rstrip())):
        assert re.match(r"Line \d+ ", refusal(REPORT[:end]))
    assert "top of the file is missing" in refusal(REPORT.split("\n", 4)[4])
    assert "Line 17 is the total, yet the file goes on" in refusal(REPORT * 2)


def test_a_directory_that_is_cut_inside_a_line_is_refused():
    start = LISTED.index("ZEVR1")
    for end in range(start + 1, len(LISTED.rstrip())):
        assert refusal(LISTED[:end]).startswith("Line 7 ")


def test_a_directory_is_refused_without_its_roots_or_groups_or_with_a_stray_line():
    assert "without that field" in refusal(re.sub(r"E[UF]\t", "", LISTED))
    assert "seems to be the underlying" in refusal(re.sub(r"(?m)^\w+ *\t", "", LISTED))
    assert 'Line 4 begins with "<HTML>"' in refusal(LISTED.replace("HRWG  ", "<html>", 1))
    assert "Line 2 has 10 fields" in refusal(LISTED.replace("\r\n1GRDN", "1GRDN"))


def test_an_empty_download_is_refused_as_one():
    assert "the download is empty" in refusal("No data exists.\r\n")
    with pytest.raises(UnreadableFile, match="The file is empty"):
        read_report(b" \n")
    with pytest.raises(UnreadableFile, match="too large"):
        read_report(bytes(MAX_BYTES + 1))


def test_nothing_else_passes_for_a_report():
    others = [path.read_bytes() for path in (*EXAMPLES.iterdir(), *FAULTY.iterdir())]
    others += [
        b"Number\tPost Date\tTitle\n47677\t10/02/2020\tNoble\n",
        b"Symbol,Qty\nCVX1,5\n",
        b"",
    ]
    assert not [data for data in others if is_report(data)]
    with pytest.raises(UnreadableFile, match="neither"):
        read_report(others[0])


@given(st.sampled_from([REPORT, LISTED]), st.integers(0, 2400), st.binary(max_size=8))
def test_damage_is_refused_and_never_a_crash(text, at, junk):
    data = text.encode()
    try:
        assert read_report(data[:at] + junk + data[at + 3 :]).sources
    except UnreadableFile as refused:
        assert refused.message.isprintable()  # noqa: PT017

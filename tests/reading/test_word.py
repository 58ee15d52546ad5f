"""What a Word document strikes out, hides or raises never becomes a figure."""

import io

import docx
import openpyxl
import pytest
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml

from memos.reading import zips
from memos.reading.files import read_file, word
from memos.reading.tables import read_rows
from tests.reading import documents
from tests.reading.corpus import CASES, errors_of, summary

W = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
STYLES = """
<w:style w:styleId="Struck"><w:rPr><w:strike/></w:rPr></w:style>
<w:style w:styleId="Heir"><w:basedOn w:val="Struck"/></w:style>
<w:style w:styleId="Hidden"><w:rPr><w:vanish/></w:rPr></w:style>
<w:style w:styleId="Mark"><w:rPr><w:vertAlign w:val="superscript"/></w:rPr></w:style>
"""
PICTURE = '<w:r><anchor><extent cx="{side}" cy="{side}"/><pic/></anchor></w:r>'
UP = '<w:vertAlign w:val="superscript"/>'


def run(text, properties=""):
    return f"<w:r><w:rPr>{properties}</w:rPr><w:t>{text}</w:t></w:r>"


def field(code, result):
    begin, separate, end = (
        f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end")
    )
    return begin + code + separate + result + end


def shown(runs, styles=STYLES):
    document, file = docx.Document(), io.BytesIO()
    document.element.body[:0] = parse_xml(f"<w:body {W}><w:p>{runs}</w:p></w:body>")
    document.styles.element.extend(parse_xml(f"<w:styles {W}>{styles}</w:styles>"))
    if "footnoteReference" in runs:
        note = f"<w:footnote><w:p><w:r><w:footnoteRef/></w:r>{run(' Net')}</w:p></w:footnote>"
        notes = f"<w:footnotes {W}>{note}</w:footnotes>".encode()
        part = Part(PackURI("/word/footnotes.xml"), CONTENT_TYPE.WML_FOOTNOTES, notes)
        document.part.relate_to(part, RELATIONSHIP_TYPE.FOOTNOTES)
    document.save(file)
    return word.show(zips.open_package(file.getvalue()))


@pytest.mark.parametrize(
    ("runs", "text"),
    [
        *(
            (run("11") + run("9", properties), text)
            for properties, text in {
                "<w:strike/>": "11",
                "<w:dstrike/>": "11",
                "<w:vanish/>": "11",
                '<w:strike w:val="false"/>': "119",
                "<w:rPrChange><w:rPr><w:strike/></w:rPr></w:rPrChange>": "119",
                UP: "11*",
                '<w:position w:val="6"/>': "11*",
                '<w:position w:val="3pt"/>': "11*",
                '<w:position w:val="1"/>': "119",
            }.items()
        ),
        (run("11") + PICTURE.format(side=914_400), "11"),
        (run("1") + run("s", UP) + run("t", UP), "1st"),
        (run("33") + run("1", UP) + run("/3"), "33 1/3"),
        (f"<w:del>{run('9')}</w:del><w:ins>{run('11')}</w:ins>", "11"),
        (f"<w:hyperlink>{run('1')}</w:hyperlink><w:smartTag>{run('1')}</w:smartTag>", "11"),
        (run("11") + f"<w:r><w:pict><w:p>{run('12')}</w:p></w:pict></w:r>", "11 12"),
        (
            run("11")
            + '<w:r><w:rPr><w:rStyle w:val="Mark"/></w:rPr><w:footnoteReference/></w:r></w:p><w:p>'
            + run("Disclaimer"),
            "11* * Net Disclaimer",
        ),
        (run("1") + '<w:r><w:sym w:font="Symbol" w:char="F0B4"/></w:r>' + run("2"), "1×2"),
        (run("\uf02d", '<w:rFonts w:ascii="Symbol"/>'), "−"),
        (run("Deliver") + "<w:r><w:softHyphen/></w:r>" + run("able"), "Deliverable"),
        (field("<w:r><w:instrText>REF 9</w:instrText></w:r>", run("11")), "11"),
    ],
)
def test_what_is_shown(runs, text):
    seen = shown(runs)
    assert (" ".join(seen.text.split()), seen.doubts) == (text, ())


@pytest.mark.parametrize(
    ("runs", "cause"),
    [
        (run("$25") + run("50", UP), "cents"),
        *((run("9", f'<w:rStyle w:val="{name}"/>'), "style") for name in ("Hidden", "Mark")),
        ('<w:pPr><w:pStyle w:val="Heir"/></w:pPr>' + run("9"), "strikes out"),
        (PICTURE.format(side=5 * 914_400), "large picture"),
        ("<w:r><w:fldChar><w:ffData><w:ddList/></w:ffData></w:fldChar></w:r>", "drop-down"),
        ("<w:r><w:object/></w:r>", "embedded object"),
        (field("<w:r><w:instrText>EQ \\f(1,2)</w:instrText></w:r>", ""), "equation"),
    ],
)
def test_what_cannot_be_told_is_an_error(runs, cause):
    [doubt] = shown(runs).doubts
    assert (doubt.severity, cause in doubt.message) == ("error", True)


def test_a_documents_main_part_may_have_any_name():
    text, expected = CASES["stock merger with options and futures"]
    data = documents.renamed(documents.word(text), "document.xml", "Memo2.xml")
    reading = read_file(data)
    assert (zips.is_zip(data), errors_of(reading), summary(reading.memo)) == (False, [], expected)


def test_a_workbooks_main_part_may_have_any_name():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["a", 1])
    book.save(file)
    data = documents.renamed(file.getvalue(), "workbook.xml", "book2.xml")
    assert (zips.is_zip(data), list(read_rows(data))) == (False, [["a", "1"]])


@pytest.mark.parametrize(("switch", "shown"), [("1", True), ("0", False)])
def test_a_first_page_header_is_read_only_where_it_is_switched_on(switch, shown):
    memo = documents.word("#47677\nDate: 10/05/2020\nSubject: Noble - Contract Adjustment")
    document, file = docx.Document(io.BytesIO(memo)), io.BytesIO()
    section = document.sections[0]
    section.first_page_header.paragraphs[0].text = "#41111"
    section._sectPr.get_or_add_titlePg().set(docx.oxml.ns.qn("w:val"), switch)
    document.save(file)
    text = read_file(file.getvalue()).text
    assert ("#41111" in text, "#47677" in text) == (shown, True)

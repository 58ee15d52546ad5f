"""No row vanishes, and no small file costs much."""

import io
import random
import zipfile

import pytest

from memos.positions import conversion as positions
from memos.reading import zips
from memos.reading.result import UnreadableFile
from memos.reading.tables import delimited
from memos.reading.tables import workbook as workbooks
from tests.support.positions import conversion, outcomes, workbook

HELD = [f"A220121C00005000 x {n}" for n in (1, 2, 3)]
HEADER = ["Symbol", "Qty"]


@pytest.mark.parametrize(
    "notes",
    [
        ('"big', "", ""),
        ("", "", '"big'),
        ('"big', '"ok"', ""),
        ('"big', "", '6"'),
        ('"a\nb"', "", ""),
    ],
)
@pytest.mark.parametrize("form", ["A220121C5,{n},{note}", "{note},A220121C5,{n}"])
def test_a_stray_quote_swallows_no_row(notes, form):
    rows = [form.format(n=n, note=note) for n, note in enumerate(notes, 1)]
    header = form.format(n="Qty", note="Note").replace("A220121C5", "Symbol")
    assert outcomes("\n".join([header, *rows])) == HELD


def test_every_sheet_is_read():
    sheets = [[["Notes"]], [HEADER, ["A220121C5", 1]], [HEADER[::-1], [2, "A220121C5"]]]
    assert outcomes(workbook(*sheets, [["A220121C5", 3]])) == HELD


def test_a_formula_with_no_saved_value_is_a_problem():
    rows = [HEADER, ["=B9&C9", "=D9"], ["A220121C5", "=D9"], ["Total", "=SUM(B2:B3)"]]
    symbol, quantity = outcomes(workbook(rows))
    assert symbol.startswith("The symbol is a formula with no saved value")
    assert quantity.startswith("The quantity is a formula with no saved value")


def test_so_is_one_whose_writer_saved_a_zero_for_it():
    book = rewritten(workbook([HEADER, ["A220121C5", "=10-3"]]), b"</f><v></v>", b"</f><v>0</v>")
    assert outcomes(book)[0].startswith("The quantity is a formula with no saved value")
    assert outcomes(rewritten(book, b'fullCalcOnLoad="1"', b"")) == ["A220121C00005000 x 0"]


def test_a_cell_that_is_a_number_is_never_taken_for_thousands():
    header = ["Underlying", "Expiry", "Right", "Strike", "Qty", "Price"]
    rows = [["A", "2022-01-21", "Call", 3.125, quantity, "1,50"] for quantity in (2, 1.125)]
    held, fraction = outcomes(workbook([header, *rows]))
    assert (held, "not a whole number" in fraction) == ("A220121C00003125 x 2", True)


def test_a_cell_that_is_far_too_long_is_refused_with_no_quotes_too():
    with pytest.raises(UnreadableFile, match="near line 2"):
        outcomes(f"Symbol,Qty,Note\nA220121C5,1,{'x' * 140_000}")


def test_a_space_after_each_closing_quote_is_no_damage(monkeypatch):
    monkeypatch.setattr(delimited, "_MOST_MENDED", 1)
    assert outcomes("Symbol,Qty\n" + "".join(f'"A220121C5" ,{n}\n' for n in (1, 2, 3))) == HELD


def rewritten(data, old, new):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as given, zipfile.ZipFile(out, "w", 8) as made:
        assert any(old in given.read(name) for name in given.namelist())
        for name in given.namelist():
            made.writestr(name, given.read(name).replace(old, new))
    return out.getvalue()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b'<row r="2"', b'<row r="99999999"', "follows 99,999,997 empty rows"),
        (b'r="B2"', b'r="XFD2"', "columns wide"),
        (b">Qty<", b">" + b"x" * 20_000_000 + b"<", "too large once unpacked"),
        (b">Qty<", b">" + b"x" * 40_000 + b"<", "too much text"),
        (b"</sheetData>", b"", "damaged"),
        (b'<row r="2">', b'<row r="2">' + b"<c/>" * 300_000, "far too many cells"),
        (b"</sheetData>", b"<a>" * 9 + b"<row/>" + b"</a>" * 9 + b"</sheetData>", "damaged"),
    ],
    ids=["far row", "far column", "long strings", "long cell", "cut", "empty cells", "nested"],
)
def test_a_small_workbook_that_would_cost_much_is_refused(old, new, cause):
    with pytest.raises(UnreadableFile, match=cause):
        conversion(rewritten(workbook([HEADER, ["A220121C5", 1]]), old, new))


def test_what_a_real_workbook_has_much_of_is_no_cause_to_refuse_it():
    data, chance = workbook([HEADER, ["A220121C5", 1]]), random.Random(0)

    def many(pattern, count):
        return b"".join(pattern % chance.getrandbits(32) for _ in range(count))

    links = many(b'<hyperlink ref="A1" location="%x"/>', 50_000)
    names = many(b'<definedName name="n%x">#REF!</definedName>', 50_000)
    columns = many(b'<col min="1" max="1" width="9.%d" bestFit="1" customWidth="1"/>', 16_384)
    formatted = b'<c r="XFD3" s="0"/>' * 16_384
    data = rewritten(data, b"</sheetData>", b"<row>%b</row></sheetData>%b" % (formatted, links))
    data = rewritten(data, b"<sheetData>", b"<cols>%b</cols><sheetData>" % columns)
    data = rewritten(data, b"</sheets>", b"</sheets><definedNames>%b</definedNames>" % names)
    assert outcomes(data) == HELD[:1]


@pytest.mark.parametrize(
    ("end", "before_it"),
    [
        (b"</workbook>", b'<extLst><ext><x15:workbookPr xmlns:x15="x15"/></ext></extLst>'),
        (b"</fonts>", b"<AlternateContent><Choice><font/></Choice></AlternateContent>"),
        (b"</styleSheet>", b"<dxfs><dxf><font/><numFmt/></dxf></dxfs>"),
        (
            b"</worksheet>",
            b"<controls><anchor><from><col>1</col><row>1</row></from></anchor></controls>",
        ),
    ],
)
def test_the_tags_that_excel_repeats_in_its_extensions_do_no_harm(end, before_it):
    data = rewritten(workbook([HEADER, ["A220121C5", 1]]), end, before_it + end)
    assert outcomes(data) == HELD[:1]


@pytest.mark.parametrize(
    ("module", "limit", "cause"),
    [
        (workbooks, "_MAX_ELEMENTS", "too many rows"),
        (workbooks, "_MAX_STYLES", "too many styles"),
        (workbooks, "_MAX_LIST_XML", "too many sheets or names"),
        (workbooks, "_MAX_TEXT", "too much text"),
        (zips, "MAX_ENTRIES", "over 2 parts"),
    ],
)
def test_each_part_of_a_workbook_has_its_limit(monkeypatch, module, limit, cause):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(UnreadableFile, match=cause):
        conversion(workbook([HEADER, ["A220121C5", 1]]))


def test_shared_strings_are_held_only_up_to_a_limit(monkeypatch):
    relation = b'<Relationship Id="s" Type="/sharedStrings" Target="s.xml"/></Relationships>'
    file = io.BytesIO(rewritten(workbook([HEADER]), b"</Relationships>", relation))
    with zipfile.ZipFile(file, "a") as package:
        package.writestr("xl/s.xml", f"<sst>{'<si><t>ab</t></si>' * 100}</sst>")
    monkeypatch.setattr(workbooks, "_MAX_SHARED_STRINGS", 2000)
    with pytest.raises(UnreadableFile, match="too much text"):
        conversion(file.getvalue())


@pytest.mark.parametrize("note", ["x" * 10_000, '"' + "x\n" * 40 + "x" * 10_000 + '"'])
def test_long_rows_are_held_few_at_a_time(note):
    long = conversion("Symbol,Qty,Note\n" + f"A220121C5,1,{note}\n" * 200)
    assert (max(len(batch.rows) for batch in long.batches()), long.count) == (49, 200)


def test_an_empty_cell_far_away_costs_nothing():
    far = b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    data = rewritten(workbook([HEADER, ["A220121C5", 1]]), b"</sheetData>", far)
    assert len([*conversion(data).lines()]) == 2


def test_one_wide_row_does_not_multiply_a_long_file(monkeypatch):
    monkeypatch.setattr(positions, "MAX_CELLS", 10_000)
    rows = "Symbol,Qty\n" + "A220121C5,1\n" * 100
    assert conversion(rows + "," * 500).width == 2
    with pytest.raises(UnreadableFile, match="10,000 cells"):
        conversion(rows + "x," * 500)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_a_long_file_is_decoded_in_pieces(monkeypatch, encoding, end):
    monkeypatch.setattr(delimited, "_CHUNK_SIZE", 100)
    text = end.join(["Symbol,Qty,Owner", *["A220121C5,1,Société"] * 60])
    rows = [cells[:5] for _, cells in conversion(text.encode(encoding)).rows()]
    assert rows == [["A220121C5", "1", "Société", "A     220121C00005000", "1"]] * 60


@pytest.mark.parametrize(
    ("header", "row"),
    [("Symbol,Qty", "A220121C5,-12"), ("Root,Expiry,Right,Strike,Qty", "A,20220121,C,5.0,-12")],
)
def test_any_cell_may_be_typed_in_full_width(header, row):
    wide = "".join(each if each == "," else chr(ord(each) + 0xFEE0) for each in row)
    assert outcomes(f"{header}\n{row}\n{wide}\n{wide}") == ["A220121C00005000 x -12"] * 3


@pytest.mark.parametrize("value", ["-1200", "–1200", "－１２００", "（１２００）"])
def test_a_negative_value_however_typed_puts_an_unsigned_quantity_in_doubt(value):
    [(_, cells)] = conversion(f"Symbol,Qty,Market Value\nA220121C5,１２,{value}")
    assert "is negative" in cells[-1]


@pytest.mark.parametrize("before", [0, 3000, 9000])
def test_a_cell_too_long_to_read_is_refused_wherever_it_stands(before):
    rows = "A220121C5,1,\n" * before
    with pytest.raises(UnreadableFile, match=f"line {before + 2}"):
        conversion(f"Symbol,Qty,Note\n{rows}A220121C5,1,{'x' * 131_073}\n{rows}")

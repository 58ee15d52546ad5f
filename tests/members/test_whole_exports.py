"""What else is in a broker's export: rows that are no positions, and misleading spellings."""

import pytest

from adjustments.osi import parse_contract, why_no_contract
from memos.positions.understood import counts, sentences, understood_json
from memos.reading.result import UnreadableFile
from tests.support.positions import conversion, outcomes

CALL = "XYZ220121C00040000"


def under(heading, *contracts):
    rows = "".join(f"{each},1\n" for each in contracts)
    return f"Instrument,Qty\n{heading},\n{rows}"


@pytest.mark.parametrize(
    "text",
    [
        *("100 AUG 21 69 CALL", "100 AUG 21 23 CALL", "100 AUG 21 2025 PUT", "150 AUG 21 22 CALL"),
        *("100 (Weeklys) JUN2 21 147 CALL", "100 AUG 21 22.5 CALL", "XYZ 100 AUG 21 23 CALL"),
    ],
)
def test_shares_month_year_and_strike_are_not_taken_for_a_strike_and_a_date(text):
    assert "lacks the day" in outcomes(under("XYZ", text))[0]


@pytest.mark.parametrize("text", ["XYZ $100 JAN 21 22 CALL", "XYZ 100 JAN 21 2022 CALL"])
def test_a_strike_of_100_may_still_come_first(text):
    assert outcomes(f"Symbol,Qty\n{text},1") == ["XYZ220121C00100000 x 1"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("XYZ   690816C00040000", "no option runs over 15 years"),
        ("XYZ 01/16/2037 40 C", "no option runs over 15 years"),
        ("XYZ 23 JAN 22 40 C", "no option expires on a Sunday"),
        ("SPX 100 (Weeklys) 14 JAN 22 4000 PUT", "may be SPXW"),
        ("SPX 01/14/2022 4000 P", "is no monthly expiry"),
        ("XYZ 01/21/2022 40.01 C FLEX", "as in 2XYZ or 4XYZ"),
        ("XYZ US 01/21/22 C40.01 FLX", "as in 2XYZ or 4XYZ"),
    ],
)
def test_what_could_not_be_listed_under_that_root_is_a_problem(text, cause):
    assert cause in outcomes(f"Symbol,Qty\n{text},1")[0]


def test_weeklys_change_the_root_only_of_an_index_that_has_two():
    rows = "100 21 JAN 22 [AM] 40 CALL", "100 (Quarterlys) 31 MAR 22 40 CALL"
    monthly, quarterly = outcomes(under("SPX", *rows))
    assert (monthly, "may be SPXW" in quarterly) == ("SPX220121C00040000 x 1", True)
    assert outcomes(under("SPY", *rows))[1] == "SPY220331C00040000 x 1"
    assert "may be SPXW" in why_no_contract("SPX 100 (Weeklys) 14 JAN 22 4000 PUT")


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        ("Name,Shares\n4XYZ US 01/21/22 C40 FLX,1", "4XYZ"),
        (f"Security,CUSIP,Shares\nXYZ FLEX 01/21/22 40 C,2{CALL},1", "2XYZ"),
        (f"Ticker,Identifier,Shares\nXYZ 01/21/2022 40 C,2{CALL},1", "2XYZ"),
        ("Ticker,Name,Shares\nXYZ 01/21/2022 40 C,Xylo Zinc FLEX call,1", None),
        ("Ticker,Name,Expiry,P/C,Strike,Shares\nXYZ,FLEX option,2022-01-21,C,40,1", None),
        ("Ticker,Security Type,Shares\nXYZ 01/21/2022 40 C,FLEX Option,1", None),
        ("Ticker,Shares\nFLEX Options Purchased\nXYZ 01/21/2022 40 C,1", None),
        ("Ticker,Account,Shares\nXYZ 01/21/2022 40 C,Flex Savings,1", "XYZ"),
        ("Symbol,Description,Qty\nFLEX 01/21/2022 40 C,CALL FLEX $40,1", "FLEX"),
        ("Symbol,Description,Qty\nFLNG 01/21/2022 40 C,CALL FLEX LNG LTD $40,1", "FLNG"),
    ],
)
def test_a_flex_contract_needs_its_own_root(text, outcome):
    [found] = outcomes(text)
    assert found == f"{outcome}220121C00040000 x 1" if outcome else "is marked FLEX" in found


def test_a_standard_symbol_beside_the_word_flex_has_a_caution():
    rows = conversion(f"Ticker,Name,Shares\n{CALL},XYZ 40 C FLEX,1\n2{CALL},XYZ 40 C FLEX,1").rows()
    assert ["is marked FLEX" in cells[-1] for _, cells in rows] == [True, False]


@pytest.mark.parametrize(
    ("text", "root"),
    [
        ("XYZ    JAN2022 40 C [XYZ1  220121C00040000 100]", "XYZ1"),
        ("SPX JAN2022 40 C [SPXW 220121C00040000 100]", "SPXW"),
        ("Xylo Zinc® call (xyz220121c00040000)", "XYZ"),
        ("Call on XYZ   220121C00040000 at CBOE", "XYZ"),
        ("Call on BRK B 220121C00040000", None),
        (f"{CALL}/XYZ220121C00045000", None),
        (f"Short {CALL}", None),
    ],
)
def test_one_standard_symbol_in_a_longer_cell_settles_it(text, root):
    [found] = outcomes(f"Symbol,Qty\n{text},1")
    assert found == f"{root}220121C00040000 x 1" if root else "not a contract" in found


@pytest.mark.parametrize(
    ("text", "root"),
    [
        ("CALL (XYZ1) 10 XYZ + $5 ADJ JAN 21 22 $40 (10 SHS)", "XYZ1"),
        ("PUT (XSP) S&P 500 MINI INDEX JAN 21 22 $400 (100 SHS)", "XSP"),
        ("SPX (SPXW) Jan14'22 4000 PUT", "SPXW"),
        ("CALL (XYZ) XYLO ZINC JAN 21 22 $40 (10 SHS)", None),
        ("CALL (XYZ) XYLO ZINC ADJ JAN 21 22 $40 (100 SHS)", None),
    ],
)
def test_a_root_in_brackets_must_fit_the_rest(text, root):
    contract = parse_contract(text)
    assert (contract and contract.root) == root


@pytest.mark.parametrize(
    "name", ["Share Quantity", "Quantity/Par", "Qty Owned", "Nominal quantity", "Quantity Held"]
)
def test_a_quantity_may_have_another_word_in_its_name(name):
    assert outcomes(f"Symbol,Price,{name}\n{CALL},7,2") == [f"{CALL} x 2"]
    assert outcomes(f"Symbol,Strategy Qty,Quantity\n{CALL},7,2") == [f"{CALL} x 2"]


@pytest.mark.parametrize(
    "name", ["Quantity Change", "Buy Qty", "Opening Quantity", "Available quantity"]
)
def test_a_part_of_the_quantity_is_not_taken_for_it(name):
    with pytest.raises(UnreadableFile, match="Choose the quantity column"):
        outcomes(f"Symbol,{name}\n{CALL},2")


@pytest.mark.parametrize(
    "lot", ["     03/14/2020,2,3.10,", ",2,3.10,", "2020-03-14,2,3.10,Option", "990156937,2,1.00,"]
)
def test_a_lot_under_its_position_is_no_problem(lot):
    assert outcomes(f"Symbol,Quantity,Price,Type\n{CALL},2,3.10,\n{lot}") == [f"{CALL} x 2"]


def test_a_ledger_is_passed_over_wherever_it_stands_and_the_summary_says_so():
    ledger = f"Date,Description,Amount,Balance\n1/4/21,Bought 2 {CALL} at 3.10,-620.00,380.00\n"
    held = f"Symbol,Qty\n{CALL},2\n"
    for text in (ledger + held, held + ledger):
        assert outcomes(text) == [f"{CALL} x 2"]
    assert outcomes(f"{ledger}Symbol,Qty\nXYZ,100\n") == []
    assert "lists movements of cash, not positions" in sentences(conversion(ledger + held))[0]


@pytest.mark.parametrize("others", [f"\n{CALL},,2", ""], ids=["among others", "alone"])
@pytest.mark.parametrize(
    "rows",
    [
        "./MESU1EX3N1 210716P4000,FUTURES_OPTION,-1",
        "./ESZ1 EW4V1 211022P4000,,-1",
        "ES 16JUL21 4000 P,Options On Futures,-1",
        "EW3N1 P4000,FOP,-1",
        "ES FOP (EW3) Jul16'21 4000 PUT @CME,,-1",
        "/ES,,\nE-mini S&P 500 Index Futures,,0\n1/50 16 JUL 21 (Wk3) 4000 PUT,,-1\nXYZ,,",
    ],
)
def test_an_option_on_a_future_is_left_as_it_is_and_counted(rows, others):
    text = f"Symbol,Type,Quantity\n/ESZ1,FUTURE,1\n{rows}{others}"
    assert outcomes(text) == ([f"{CALL} x 2"] if others else [])
    done = conversion(text)
    assert [*done.rows()]
    assert understood_json(done)["options_on_futures"] == 1
    assert "Options on futures, left as they were: 1." in counts(done)


@pytest.mark.parametrize(
    "text",
    [
        "Symbol,Qty,Exp Date,Strike,Call/Put\n./ESZ1 EW4V1 211022P4000,-1,10/22/21,4000,Put",
        "Symbol,Option Code,Exp,Strike,Type,Qty\n/ESM21 1/50,/EW2M21P4000,/EW2M21,4000,PUT,-1",
    ],
)
def test_a_file_of_only_options_on_futures_in_parts_is_no_question(text):
    assert outcomes(text) == []


def test_a_future_with_no_quantity_hides_no_option_below_it():
    assert outcomes("Symbol,Quantity,Price\n/ESU21,,4000\nXYZ 01/21/2022 40 C,2,3") == [
        f"{CALL} x 2"
    ]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ('<?xml version="1.0"?>\n<Positions><Position symbol="A" qty="1"/></Positions>', "XML"),
        ('<FlexQueryResponse queryName="a,b" type="AF">\n<FlexStatements count="1">', "XML"),
        ("OFXHEADER:100\nDATA:OFXSGML\n\n<OFX><INVPOSLIST>", "OFX"),
        ('<?xml version="1.0"?>\n<?OFX OFXHEADER="200"?>\n<OFX>', "OFX"),
        ("<html><body><table><tr><td>Symbol</td>", "HTML"),
        ('[{"symbol": "A220121C5", "quantity": 1}]', "JSON"),
    ],
)
def test_a_format_that_is_not_read_is_named(text, name):
    with pytest.raises(UnreadableFile, match=f"is {name}, which is not read. Export it as CSV"):
        outcomes(text)

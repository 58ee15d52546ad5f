"""Columns, headings and rows that could be taken for something else."""

import pytest

from memos.positions.columns import Unclear
from tests.support.positions import conversion, outcomes

CALL = "XYZ260116C00040000"
PARTS, REST = "Expiry,Call/Put,Strike,Contracts", "2026-01-16,Call,40,2"


WITH_MARKET = {
    "XYZ": [
        "XYZ:US",
        "XYZ US",
        "xyz us equity",
        "XYZ.US",
        "US.XYZ",
        "NYSE:XYZ",
        "NASDAQ: XYZ",
        "US:XYZ",
        "XNAS:XYZ",
        "OCC:XYZ",
        "XYZ:xnas",
        "XYZ:NYSE",
        "NYSEARCA:XYZ",
        "XYZ.O",
        "XYZ.OQ",
        "xyz.n",
        "XYZ.",
    ],
    "XYZB": ["XYZ.B", "XYZb.N", "XYZ.B:US"],
    "XYZ1": ["XYZ1.O", "XYZ1:US"],
    "F": ["US.F"],
    "O": ["O:US", "US.O", "O.N", "NYSE:O"],
    "OPRA": ["OPRA:US", "NASDAQ:OPRA"],
    "CBOE": ["CBOE:US", "BATS:CBOE"],
}


@pytest.mark.parametrize(
    ("ticker", "root"), [(each, root) for root, tickers in WITH_MARKET.items() for each in tickers]
)
def test_a_market_is_no_part_of_the_root_in_a_column_or_in_a_contract(ticker, root):
    expected = [f"{root}260116C00040000 x 2"]
    assert outcomes(f"Code,{PARTS}\n{ticker},{REST}\n") == expected
    assert outcomes(f"Symbol,Quantity\n{ticker} 16 Jan 2026 40 Call,2\n") == expected


@pytest.mark.parametrize("exchange", ["UN", "UW"])
def test_bloombergs_exchange_is_no_part_of_the_root(exchange):
    assert outcomes(f"Root,{PARTS}\nXYZ {exchange} Equity,{REST}\n") == [f"{CALL} x 2"]


@pytest.mark.parametrize("ticker", ["XYZ", "xyz", "XYZ:US", "XYZ US Equity", "XYZ@NSDQ"])
def test_a_product_code_is_not_taken_for_the_root(ticker):
    text = f"Product,Code,{PARTS}\nETO,{ticker},{REST}\n"
    with pytest.raises(Unclear, match='"Product" and "Code" could each hold the root'):
        outcomes(text)
    if "@" not in ticker:
        assert outcomes(text, root="Code") == [f"{CALL} x 2"]


@pytest.mark.parametrize(
    "text",
    [
        f"Product,Underlying,{PARTS}\nOption,XYZ,{REST}",
        f"Instrument,Underlying,{PARTS}\nXYZ,XYZ,{REST}",
        f"Security,Code,{PARTS}\nXylo Zinc Inc,XYZ,{REST}",
        "Option,Underlying,Expiry,Strike,Contracts\nCall,XYZ,2026-01-16,40,2",
    ],
)
def test_a_kind_a_company_or_a_right_is_no_rival_to_the_root(text):
    assert outcomes(text) == [f"{CALL} x 2"]


@pytest.mark.parametrize(
    ("headings", "quantity"),
    [
        ("OPTIONS WRITTEN (liability)", -3),
        ("Exchange-traded call options written - (0.4)%", -3),
        ("Short positions (continued)", -3),
        ("Options (short)", -3),
        ("Written options\nCall options (0.2%)", -3),
        ("Written options\nPurchased options\nCall options", 3),
        ("Written calls\nPuts", 3),
        ("Written options\nPut options (purchased)", 3),
        ("Short positions\nCalls (Long)", 3),
        ("Calls (short)\nCalls (continued)", -3),
        ('"Options sold short, not yet purchased"', -3),
        ("Liabilities: options sold", -3),
        ("Other written options", -3),
        ("Written options held", -3),
        ("Short Duration Options Fund", 3),
    ],
)
def test_a_heading_gives_the_side(headings, quantity):
    assert outcomes(f"{headings}\nSymbol,Contracts\n{CALL},3\n") == [f"{CALL} x {quantity}"]


def cautions(text):
    return [row[-1] for row in conversion(text).lines() if row[0] == CALL]


@pytest.mark.parametrize(
    "heading",
    [
        "Options purchased and written",
        "Options held and written",
        "Options (excluding written)",
        "Option positions (net of written)",
        "Long and short positions",
        "Written options and other investments",
        "Written options\nXylo Zinc Inc",
        "Written options\nXylo Long-Term Treasury ETF",
        "Written options\nLong Xylo Corp",
        "Written options\nHeld at Xylo Bank",
        "Written options\nCalls (bought to open)",
        "Options written and held at 31 December",
        "Short positions held at Xylo Bank",
        "Written options\nAccount 123 (held at Xylo Bank)",
        "Written options\nAccount 123 (jointly owned)",
        "Written options\nOptions (jointly owned)",
    ],
)
def test_under_a_heading_of_no_clear_side_only_signs_can_tell(heading):
    unsigned = f"Symbol,Contracts\n{heading}\n{CALL},3\n"
    signed = f"{unsigned}{CALL},-2\n"
    assert outcomes(signed) == [f"{CALL} x 3", f"{CALL} x -2"]
    assert cautions(signed) == ["", ""]
    assert cautions(unsigned) == [
        "Taken as long, though a heading above speaks of short positions."
    ]


@pytest.mark.parametrize(
    "heading",
    ["Securities owned", "Long positions - Account 123", "Options (long)", "Long (at cost)"],
)
def test_a_long_heading_ends_a_short_part(heading):
    text = f"Symbol,Contracts\nWritten options\n{CALL},3\n{heading}\n{CALL},4\n"
    assert (outcomes(text), cautions(text)) == ([f"{CALL} x -3", f"{CALL} x 4"], ["", ""])


def test_a_row_with_no_sign_among_signed_ones_under_a_short_heading_has_a_caution():
    text = f"Symbol,Contracts\nWritten options\n{CALL},3\n"
    assert cautions(text) == [""]
    assert [bool(each) for each in cautions(f"{text}{CALL},-2\n")] == [True, False]


def test_a_closed_position_has_a_caution():
    text = f"Symbol,Qty,State,Status\n{CALL},3,NY,Open\n{CALL},2,NY,Closed\n"
    assert cautions(text) == ["", 'Its status is "Closed", so it may no longer be held.']


def test_a_status_may_give_the_side():
    text = f"Symbol,Qty,Status\n{CALL},3,Written\n{CALL},2,Open\n"
    assert outcomes(text) == [f"{CALL} x -3", 'The side "Open" is not long or short.']
    text = f"Symbol,Qty,Strategy\n{CALL},-3,Written\n{CALL},2,Hedge\n"
    assert outcomes(text) == [f"{CALL} x -3", f"{CALL} x 2"]
    text = f"Symbol,Qty,Status\n{CALL},-3,Written\n{CALL},2,Open\n{CALL},0,Written\n"
    assert outcomes(text)[:2] == [f"{CALL} x -3", f"{CALL} x 2"]
    text = f"Symbol,Qty,Status\n{CALL},3,Written\n{CALL},-2,Open\n"
    assert outcomes(text) == [f"{CALL} x -3", f"{CALL} x -2"]


@pytest.mark.parametrize(
    "text",
    [
        f"Symbol,Quantity (underlying shares),Lots\n{CALL},300,3",
        f"Symbol,Trade Date Quantity,Lots\n{CALL},3,3",
        f"Symbol,Long,Short Name\n{CALL},3,XYZ Jan 40 call",
        f"Symbol,Qty Held,Tax Lots\n{CALL},3,2",
        f"Symbol,Quantity,Number of lots\n{CALL},3,2",
        f"Symbol,Position,Quantity\n{CALL},Xylo Zinc January 40 call,3",
        f"Symbol,Bestand\n{CALL},3",
    ],
)
def test_the_quantity_is_of_contracts(text):
    assert outcomes(text) == [f"{CALL} x 3"]


@pytest.mark.parametrize(
    "text",
    [
        f"Symbol,Quantity,Lots\n{CALL},-300,3",
        f"Symbol,Quantity,No. of lots\n{CALL},300,3",
        f"Symbol,Contracts,No. of lots\n{CALL},300,3",
        f"Symbol,Quantity,Kontrakte\n{CALL},300,3",
        f"Symbol,Quantity,Sopimukset\n{CALL},300,3\n{CALL},500,5",
        f"Symbol,Quantity (shares),Sopimukset\n{CALL},300,3",
    ],
)
def test_a_hundred_times_another_column_is_asked_about(text):
    with pytest.raises(Unclear, match="could each hold the quantities"):
        outcomes(text)


@pytest.mark.parametrize(
    ("text", "role"),
    [
        (f"Symbol,Trade Date Quantity,No. of lots\n{CALL},3,2", "quantity"),
        (f"Symbol,Lots,Size\n{CALL},3,100\n{CALL},5,100", "quantity"),
        (f"Symbol,Lots,Quantity\n{CALL},3,450\n{CALL},5,500", "quantity"),
        (f"Symbol,Lots,Quantity\n{CALL},3,300\n{CALL},2,10", "quantity"),
        (f"Symbol,Lots,Quantity\n{CALL},3,300\n{CALL},2,0", "quantity"),
        (f"Symbol,Long,Short at trade date\n{CALL},0,3 contracts", "short"),
        (f"Symbol,Long,Qty Sold @ Price\n{CALL},5,3 @ 1.25", "short"),
        (f"Symbol,Amount,Number of lots\n{CALL},-10,2", "quantity"),
        (f"Symbol,Position,Quantity\n{CALL},XYZ Jan 40 short call,3", "quantity"),
        (f"Symbol,Long,Short (contract equiv.)\n{CALL},0,3", "short"),
        (f'Symbol,Long,Short (contract equiv.)\n{CALL},5,"1,000"', "short"),
        (f"Product,Code,{PARTS}\nETO,E,{REST}", "root"),
    ],
)
def test_a_column_that_may_matter_is_not_passed_over(text, role):
    with pytest.raises(Unclear, match=f"Choose the {role} column"):
        outcomes(text)


def test_one_figure_may_be_a_hundred_times_another_by_chance():
    assert outcomes(f"Symbol,Quantity,FX rate\n{CALL},100,1") == [f"{CALL} x 100"]
    assert outcomes(f"Symbol,Contracts,Lots\n{CALL},100,1\n{CALL},5,2")[0] == f"{CALL} x 100"


@pytest.mark.parametrize(
    ("form", "cell", "day"),
    [
        ("YY/MM/DD", "25/06/20", "250620"),
        ("dd/mm/yyyy", "01/05/2026", "260501"),
        ("DD/MM/YYYY", "05/01/2026", "260105"),
        ("MM-DD-YY", "01-05-26", "260105"),
    ],
)
def test_a_header_may_state_the_order_of_dates(form, cell, day):
    text = f"Root,Expiry ({form}),Call/Put,Strike,Contracts\nXYZ,{cell},C,40,2"
    assert outcomes(text) == [f"XYZ{day}C00040000 x 2"]


@pytest.mark.parametrize("in_symbol", ["03/06/2026", "06/03/2026"])
def test_a_headers_order_is_that_of_its_own_column(in_symbol):
    text = f"Symbol,Expiry (DD/MM/YYYY),Qty\nXYZ {in_symbol} 40 C,06/03/2026,2"
    assert outcomes(text) == ["XYZ260306C00040000 x 2"]


def test_with_that_column_empty_a_symbols_date_is_in_doubt():
    text = "Symbol,Expiry ({}/YYYY),Qty\nXYZ 06/03/2026 40 C,,2"
    assert "could be" in outcomes(text.format("DD/MM"))[0]
    assert outcomes(text.format("MM/DD")) == ["XYZ260603C00040000 x 2"]


@pytest.mark.parametrize(("clear", "doubted"), [("01/16/2026", True), ("2026-01-16", False)])
def test_a_date_against_its_header_leaves_the_others_in_doubt(clear, doubted):
    header = "Root,Expiry (DD/MM/YYYY),Call/Put,Strike,Contracts"
    second, first = outcomes(f"{header}\nXYZ,02/06/2026,C,40,2\nXYZ,{clear},C,40,2")
    assert first == f"{CALL} x 2"
    assert ("could be" in second, second == "XYZ260602C00040000 x 2") == (doubted, not doubted)


def test_a_row_in_full_width_is_no_header():
    wide = "".join(chr(ord(c) + 0xFEE0) if c != "," else c for c in f"{CALL},-2")
    text = f"Symbol,Qty\n{CALL},1\n{wide}\n{CALL},3"
    assert outcomes(text) == [f"{CALL} x {n}" for n in (1, -2, 3)]

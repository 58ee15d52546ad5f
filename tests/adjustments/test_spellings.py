import pytest

from adjustments.calendar import early_expiry
from adjustments.osi import parse_contract, split_contract, why_no_contract
from tests.support.values import day

PUT = "XYZ   230120P00027500"
SPELLINGS = """
XYZ230120P00027500 | O:XYZ230120P00027500 | XYZ--230120P00027500 | XYZ___230120P00027500
XYZ^^^230120P00027500 | .XYZ230120P27.5 | -XYZ230120P27.5 | XYZ230120P27.50 | XYZ 230120P27.5
XYZ_012023P27.5 | XYZ_230120P27.5 | XYZ 230120 P 27.50 | XYZ 230120 27.50P | XYZ20230120P27.5
XYZ_20230120_P_27.5 | XYZ 2023-01-20 27.5 Put | XYZ 2023 01 20 P 27.5 | XYZ-20JAN23-27.5-P
XYZ Jan 20 '23 $27.50 Put | XYZ Jan 20 ’23 $27.50 Put | XYZ Jan20'23 27.5 PUT | XYZ 20JAN23 27.5 P
XYZ JAN 20 2023 $27.5 PUT | XYZ January 20th, 2023 27.5 puts | XYZ20Jan23P27.50
XYZ 1/20/2023 Put $27.50 | XYZ $27.5 Put 1/20/2023 | XYZ 20/01/2023 27.5 P | XYZ 20.01.2023 27,50 P
XYZ US 01/20/23 P27.5 Equity | PUT XYZ 27.5 EXP 01-20-23 | PUT XYZ 01/20/23 27.50
XYZ/20F23P27.5:xcbf | XYZ:20230120:27.5:P | XYZ|20230120|27.50P | $XYZ 27.5 Puts 1/20/2023
XYZ $27.5 20 Jan 23 (W) Put 100 | XYZ 01/20/23 27.5 Put x100 | XYZ 20230120 27.5 P SMART 100 USD
XYZ 20-Jan-23 P 27,5 | XYZ P 27.5 20JAN23
XYZ 100 (Weeklys) 20 JAN 23 27.5 PUT | XYZM202302750.U | XYZM202302750.U^A23 | XYZ#M2023D275000
XYZ Put @ 27.5 expires Jan. 20, 2023 | ="XYZ230120P00027500" | XYZ 2023JAN20 27.5P
"""


@pytest.mark.parametrize("text", SPELLINGS.strip().replace("\n", " | ").split(" | "))
@pytest.mark.parametrize("case", [str, str.lower])
def test_one_contract_in_every_spelling(text, case):
    assert parse_contract(case(text)).osi == PUT


@pytest.mark.parametrize(
    ("text", "osi"),
    [
        ("O:SDS1220204C00003000", "SDS1  220204C00003000"),
        (".BABA2251017C145", "BABA2 251017C00145000"),
        ("XYZ_021221C10", "XYZ   210212C00010000"),
        ("XYZ_021221C2500", "XYZ   210212C02500000"),
        ("XYZ 1/2/2026 Put $39.00", "XYZ   260102P00039000"),
        ("XYZ116JAN26C5", "XYZ1  260116C00005000"),
        ("XYZ120260116C5", "XYZ1  260116C00005000"),
        ("XYZ 25 JAN 26 27 C", "XYZ   260125C00027000"),
        ("XYZ 100 16 JAN 26 100 CALL", "XYZ   260116C00100000"),
        ("2XYZ1 260116C5", "2XYZ1 260116C00005000"),
        ("XYZ260116C400000", "XYZ   260116C00400000"),
        ("XYZ260116C400", "XYZ   260116C00400000"),
        ("US.XYZ260116C402500", "XYZ   260116C00402500"),
        (".XYZ260116C5000", "XYZ   260116C05000000"),
        ("XYZ 01/16/2026 $5,040.50 C", "XYZ   260116C05040500"),
        ("XYZ Jan 16 '26 $1,200 Call", "XYZ   260116C01200000"),
        ("XYZ 01/16/26 C.5", "XYZ   260116C00000500"),
        ("XYZa162612000.U", "XYZ   260116C01200000"),
        ("XYZ1F202508500.U", "XYZ1  250620C00085000"),
        ("BRK.B 260206C00495000", "BRKB  260206C00495000"),
        ("BRK B 06FEB26 495 C", "BRKB  260206C00495000"),
        ("BRK/B US 02/06/26 C495 Equity", "BRKB  260206C00495000"),
        ("LGF-A1 06FEB26 5 C", "LGFA1 260206C00005000"),
        ("XYZ WS 06FEB26 5 C", "XYZWS 260206C00005000"),
        # Roots that are also a right, a month or a word that says nothing.
        ("XYZ C 06FEB26 5 P", "XYZC  260206P00005000"),
        ("XYZ C 06FEB26 5", "XYZ   260206C00005000"),
        ("C 260116 P 60", "C     260116P00060000"),
        ("PUT C 60 EXP 01-16-26", "C     260116P00060000"),
        ("CALL 01/16/26 60 P", "CALL  260116P00060000"),
        ("MAR Mar 20 '26 $300 Call", "MAR   260320C00300000"),
        ("MAR 20 MAR 26 300 C", "MAR   260320C00300000"),
        ("MAR260320C300", "MAR   260320C00300000"),
        ("CALL EXP 200 EXP 01-16-26", "EXP   260116C00200000"),
    ],
)
def test_parts_that_could_be_mistaken(text, osi):
    assert parse_contract(text).osi == osi


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("XYZ250620C85000", ["$85,000.00 call", "$85.00 call"]),
        ("XYZ250620C2500", ["$2,500.00 call", "$2.50 call"]),
        ("XYZ 021221C10", ["December 21, 2002", "February 12, 2021"]),
        ("XYZ 23/01/20 10 C", ["January 23, 2020", "January 20, 2023"]),
        ("XYZ 02/01/2026 10 C", ["February 1, 2026", "January 2, 2026"]),
        ("XYZ Jan 2023 27.5 Put", ["lacks the day"]),
        ("XYZ Jan23 27 C", ["lacks the day"]),
        ("XYZ US 01/23 P27.5 Equity", ["lacks the day"]),
        ("XYZ 02/30/2026 10 C", ["not a date"]),
        ("XYZ 01/16/2026 10.0001 C", ["not a strike"]),
    ],
)
def test_what_is_not_sure_is_refused_with_its_readings(text, said):
    assert parse_contract(text) is None
    assert [words for words in said if words not in why_no_contract(text)] == []


@pytest.mark.parametrize(
    "text",
    [
        *("", "XYZ", "Chevron merger 10/05/2020", "100 16 JAN 26 400 CALL", "XYZ 01/16/26 400"),
        *(
            "XYZ 01/16/26 400 C ADJ",
            "XYZ 01/16/26 400/410 C",
            "XYZ 150 16 JAN 26 400 CALL",
            "XYZ 150 16 JAN 26 CALL 100",
        ),
        *("XYZ 01/16/26 400 C P", "-2 XYZ 01/16/26 400 C", "XYZ ٠١/16/26 400 C"),
    ],
)
def test_more_or_less_than_four_parts_is_no_contract(text):
    assert parse_contract(text) is None


def test_splitting_keeps_the_strike_as_written_and_an_unsound_date():
    assert split_contract("XYZ 20JAN23 27.5 P") == ("XYZ", "230120", "P", "27.5")
    assert split_contract("XYZ_021221C10") == ("XYZ", "210212", "C", "10")
    assert split_contract("XYZ231320P27") == ("XYZ", "231320", "P", "27")


@pytest.mark.parametrize(
    ("closed", "expiry"),
    [
        ("2012-02-06", "2012-02-18"),
        ("2015-01-14", "2015-02-20"),
        ("2021-03-16", "2021-03-19"),
        ("2021-03-17", "2021-04-16"),
        ("2019-04-01", "2019-04-18"),
    ],
)
def test_the_proposed_early_expiry(closed, expiry):
    assert early_expiry(day(closed)) == day(expiry)


@pytest.mark.parametrize(
    ("text", "root"),
    [
        ("ANY:XYZ260116C00050000", "XYZ"),
        ("O:OPRA260116C00050000", "OPRA"),
        ("O:US260116C00050000", "US"),
        ("CBOE: US 260116C00050000", "CBOE"),
        ("OPRA: XYZ260116C00050000", "XYZ"),
        ("OCC: XYZ   260116C00050000", "XYZ"),
        ("O: US 16 Jan 2026 50 C", "O"),
        ("CBOE: Jan 16 2026 50 Call", "CBOE"),
        ("XYZ.O260116C00050000", "XYZ"),
        ("XYZ.N1 16 Jan 2026 50 C", "XYZN1"),
        ("XYZ:NSQ 16 Jan 2026 50 C", None),
    ],
)
def test_what_stands_beside_a_colon_or_dot_is_not_guessed_to_be_the_root(text, root):
    contract = parse_contract(text)
    assert (contract and contract.root) == root


@pytest.mark.parametrize(
    "text", ["AZN1 Jan 2022 150 call", "AZN1 JAN22 150 C", "AZN1-JAN-22 150 C"]
)
def test_a_roots_digit_is_no_day_of_the_month(text):
    assert parse_contract(text) is None

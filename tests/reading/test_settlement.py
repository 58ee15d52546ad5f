"""What a memo says of settlement: restrictions, delayed legs and key dates."""

import pytest

from adjustments.settlement.rules import is_delayed, via_of
from memos.reading.parse import read_text
from tests.support.values import day

BTB, END_BTB = "broker_to_broker", "end_broker_to_broker"
MANUAL, RESUME = "no_automatic_exercise", "resume_automatic_exercise"


def notice(event, prose, symbols="Option Symbol: OKT"):
    top = f"#90001\nDate: May 6, 2024\nSubject: Oaktree Mills - {event}\n{symbols}\n\n"
    return read_text(top + prose)


def adjustment_text(prose):
    return (
        "#90002\nDate: May 6, 2024\nSubject: Oaktree Mills - Distribution\nOption Symbol: OKT\n"
        "New Symbol: OKT1\nDate: 05/07/2024\n\nContract Adjustment\nEffective Date: May 7, 2024\n"
        "Option Symbol: OKT changes to OKT1\nNew Deliverable Per Contract:\n"
        "1) 100 Oaktree Mills (OKT) Common Shares\n2) 12 Oaktree Mills (OKT WS) Warrants\n"
        f"3) 20 Birch Labs (BRL) Common Shares\n4) $30.00 Cash\n\nSettlement\n\n{prose}"
    )


def adjustment(prose):
    return read_text(adjustment_text(prose))


def errors(reading):
    return [each.code for each in reading.findings if each.severity == "error"]


def said(reading):
    return [(each.kind, each.root, str(each.date)) for each in reading.memo.directives]


@pytest.mark.parametrize(
    ("event", "prose", "expected"),
    [
        (
            "Broker-To-Broker Settlement",
            "As of May 8, 2024, exercises of OKT options settle on a broker to broker basis. "
            "Nobody knows when NSCC will take the shares again.",
            [(BTB, "2024-05-08")],
        ),
        (
            "Broker to Broker Settlement/Exercise Considerations",
            "OKT shares are no longer eligible for settlement at NSCC. If a member cannot deliver, "
            "settlement will be delayed. OCC has also taken OKT out of automatic exercise.",
            [(BTB, "2024-05-06"), (MANUAL, "2024-05-06")],
        ),
        (
            "Trading Halt",
            "OKT options will not be exercised automatically. Normal ex by ex processing will "
            "resume once the halt is lifted.",
            [(MANUAL, "2024-05-06")],
        ),
        (
            "Suspension of Automatic Exercise",
            "Beginning May 10, 2024, Exercise by Exception processing is suspended for OKT.",
            [(MANUAL, "2024-05-10")],
        ),
        (
            "Trading Halt",
            "OKT options are removed from ex by ex processing. Ex by ex processing will resume "
            "for the May 17, 2024 expiration.",
            [(MANUAL, "2024-05-06"), (RESUME, "2024-05-17")],
        ),
        (
            "Removal of Broker-To-Broker Settlement",
            "OKT options have been subject to broker-to-broker settlement since March 1, 2024. "
            "Effective May 7, 2024, exercises will again settle through NSCC. Activity through "
            "May 6, 2024 remains subject to broker-to-broker settlement.",
            [(END_BTB, "2024-05-07")],
        ),
        (
            "Settlement Update",
            "Broker-to-broker settlement of OKT exercises ends on May 9, 2024.",
            [(END_BTB, "2024-05-09")],
        ),
        (
            "Resumption of Trading",
            "OKT options were removed from Ex by Ex processing on March 1, 2024. Automatic "
            "exercise is now restored.",
            [(RESUME, "2024-05-06")],
        ),
        (
            "Trading Halt",
            "If the halt goes on, OKT options may be removed from ex by ex processing, and "
            "exercises could become subject to broker-to-broker settlement.",
            [],
        ),
        (
            "Trading Halt",
            "OKT options will not be removed from ex by ex processing. Exercises are not subject "
            "to broker-to-broker settlement.",
            [],
        ),
        ("Expiration", "The threshold for automatic exercise will be $0.01 in all accounts.", []),
    ],
)
def test_a_restriction_begins_or_ends(event, prose, expected):
    reading = notice(event, prose)
    assert said(reading) == [(kind, "OKT", date) for kind, date in expected]
    assert errors(reading) == []


@pytest.mark.parametrize(
    ("prose", "kind", "date"),
    [
        (
            "NSCC has not resumed accepting OKT. It remains subject to broker-to-broker.",
            BTB,
            "05-06",
        ),
        ("Because it was halted, OKT will settle broker to broker on May 8, 2024.", BTB, "05-08"),
        ("OKT settles broker to broker. We do not know when it will settle at NSCC.", BTB, "05-06"),
        ("Trading has not resumed and OKT options remain removed from Ex by Ex.", MANUAL, "05-06"),
        ("OKT will again be removed from Ex by Ex for the May 10, 2024 expiry.", MANUAL, "05-06"),
        ("OKT options will not be subject to normal Ex by Ex processing.", MANUAL, "05-06"),
        ("Broker-to-broker settlement will end after the close on May 10, 2024.", END_BTB, "05-13"),
        (
            "Exercises on or after May 8, 2024 will once again settle through NSCC.",
            END_BTB,
            "05-08",
        ),
        (
            "OKT options, which have settled broker-to-broker from March 5, 2024, will return to "
            "settlement through NSCC on May 8, 2024.",
            END_BTB,
            "05-08",
        ),
        ("Effective May 8, 2024, OKT will be subject to Exercise by Exception.", RESUME, "05-08"),
    ],
)
def test_the_verb_of_each_clause_decides(prose, kind, date):
    assert said(notice("Notice to Members", prose)) == [(kind, "OKT", f"2024-{date}")]


def test_each_root_gets_what_is_said_of_it():
    prose = (
        "OKT options will no longer be subject to broker-to-broker settlement. OKT1 options will "
        "remain subject to broker-to-broker settlement."
    )
    reading = notice("Settlement Update", prose, "Option Symbols: OKT/2OKT/OKT1")
    assert [each[:2] for each in said(reading)] == [
        (END_BTB, "OKT"),
        (END_BTB, "2OKT"),
        (BTB, "OKT1"),
    ]
    prose = (
        "These are removed from Ex by Ex processing.\nSymbol Company\nULX Ulex Group\n\n"
        "Trading has resumed in one other, and VRN options will again be subject to Ex by Ex."
    )
    assert [each[:2] for each in said(notice("Halts", prose, ""))] == [
        (MANUAL, "ULX"),
        (RESUME, "VRN"),
    ]


def test_words_that_are_not_understood_give_a_warning():
    [finding] = notice("Trading Halt", "OKT comes off ex by ex today.").findings
    assert (finding.severity, finding.code) == ("warning", "unread_restriction")


def test_a_delay_that_ends_with_no_terms_stops_the_memo():
    prose = "The warrants are no longer subject to delayed settlement."
    assert errors(notice("Settlement Update", prose)) == ["no_terms"]


@pytest.mark.parametrize(
    ("event", "prose"),
    [
        ("Broker-To-Broker Settlement", "Members should read the attached procedures."),
        ("Removal from Ex by Ex Processing", "See the attachment."),
        (
            "Removal of Broker-To-Broker Settlement",
            "OKT is subject to broker-to-broker settlement.",
        ),
        ("Trading Halt\n* * * Update - Broker to Broker Settlement * * *", "See the attachment."),
    ],
)
def test_an_announced_restriction_that_is_not_read_stops_the_memo(event, prose):
    assert errors(notice(event, prose)) == ["no_restriction"]


@pytest.mark.parametrize(
    "table",
    [
        "Option Symbol Company Halt Date\nULX/2ULX Ulex AB Group 1/4/24\nVRN1 Verno PLC 2/5/24",
        "Date Symbol\n1/4/24 ULX/2ULX\n2/5/24 VRN1",
        "Company Symbol\nUlex Group ULX, 2ULX\nVRB Verno VRN1\nPlease tell all of your branches.",
    ],
)
def test_a_list_of_halts_suspends_each_root(table):
    prose = f"The options below are removed from ex by ex processing.\n\n{table}"
    reading = notice("Removal from Ex by Ex Processing", prose, symbols="")
    assert said(reading) == [(MANUAL, root, "2024-05-06") for root in ("ULX", "2ULX", "VRN1")]


@pytest.mark.parametrize(
    ("prose", "delayed"),
    [
        ("OCC will delay settlement of the OKT WS component until it trades.", ["OKT WS"]),
        ("OCC will delay settlement of the OKT warrants until BRL lists.", ["OKT WS"]),
        ("Settlement of the BRL shares and the cash portion will be delayed.", ["BRL", None]),
        ("The Birch Labs component is subject to delayed settlement.", ["BRL"]),
        ("OCC will continue to delay settlement of the warrants.", ["OKT WS"]),
        (
            "OCC will delay settlement of the OKT1 deliverable until the shares are issued.",
            ["OKT", "OKT WS", "BRL", None],
        ),
        (
            "The OKT component will settle through NSCC. OCC will delay settlement until the rest "
            "is issued.",
            ["OKT WS", "BRL", None],
        ),
        ("The OKT shares settle as usual, but the BRL shares will be delayed.", ["BRL"]),
        ("The BRL component will not settle until it is issued.", ["BRL"]),
        ("As BRL has not been issued, OCC will delay settlement of the BRL component.", ["BRL"]),
        ("OCC will delay settlement of BRL, and the OKT component will settle as usual.", ["BRL"]),
        ("OKT will settle through NSCC and the BRL component will be delayed.", ["BRL"]),
        ("OCC will delay settlement of the Oaktree Mills warrants.", ["OKT WS"]),
        ("OCC has delayed settlement of the BRL component since May. It now settles.", []),
        ("Cash settlement has been delayed for a week, and will now take place.", []),
        ("OCC has delayed settlement of BRL until it is issued.", ["BRL"]),
        ("OCC will no longer delay settlement of the BRL component.", []),
        ("Settlement of the BRL component was delayed, and is no longer delayed.", []),
        ("If BRL is not issued in time, OCC will delay settlement of the BRL component.", []),
    ],
)
def test_a_memo_delays_the_legs_that_it_names(prose, delayed):
    reading = adjustment(prose)
    [series] = reading.memo.series
    assert [leg.ticker for leg in series.legs if is_delayed(leg, series)] == delayed
    assert errors(reading) == []


def test_a_delay_of_no_known_leg_stops_the_memo():
    assert errors(adjustment("OCC will delay settlement of the new units.")) == ["unclear_delay"]


@pytest.mark.parametrize(
    ("prose", "vias"),
    [
        ("OKT1 exercises will settle broker to broker.", [BTB, BTB, BTB, "occ"]),
        ("The OKT warrants will be settled broker-to-broker.", ["nscc", BTB, "nscc", "occ"]),
        ("The BRL component will settle broker to broker.", ["nscc", "nscc", BTB, "occ"]),
        (
            "The OKT component will settle through NSCC, and the BRL component will be subject to "
            "broker-to-broker settlement.",
            ["nscc", "nscc", BTB, "occ"],
        ),
    ],
)
def test_an_adjustment_sends_all_or_part_broker_to_broker(prose, vias):
    reading = adjustment(prose)
    assert [via_of(leg) for leg in reading.memo.series[0].legs] == vias
    assert said(reading) == [(BTB, "OKT1", "2024-05-07")]


@pytest.mark.parametrize(
    ("prose", "expected"),
    [
        ("On April 2, 2024, holders of Oaktree Mills, Inc. voted on it.", {"vote": "2024-04-02"}),
        ("A meeting is called for June 3, 2024 to vote on the plan.", {"vote": "2024-06-03"}),
        ("It ended the plan on May 3, 2024, after holders voted against it.", {}),
        (
            "The record date is May 1, 2024, the payable date May 6, 2024 and the ex-date 5/7/24.",
            {"record": "2024-05-01", "payable": "2024-05-06", "ex": "2024-05-07"},
        ),
        ("The election deadline is 5:00 p.m. ET on May 9, 2024.", {"election": "2024-05-09"}),
        ("The record date is May 1, 2024. For the rights, the record date is May 2, 2024.", {}),
        ("The record date is expected to be May 1, 2024. It will not go ex on May 7, 2024.", {}),
        ("The election deadline of May 9, 2024 has been extended to May 13, 2024.", {}),
        ("The record date for the meeting is May 1, 2024.", {}),
        ("The regular dividend, payable on May 9, 2024, is not affected.", {}),
        ("The record date is February 30, 2024. The payable date is May 6, 2042.", {}),
    ],
)
def test_key_dates_are_read_only_where_they_are_plain(prose, expected):
    reading = notice("Notice to Holders", prose)
    found = reading.as_json()["key_dates"]
    assert {name: day(text) for name, text in found.items() if text} == {
        name: day(text) for name, text in expected.items()
    }
    assert errors(reading) == []


def test_a_list_whose_rows_have_run_together_is_stopped():
    prose = "These are removed from ex by ex processing.\nSymbol Date\nULX 1/4/24 VRN 2/5/24"
    assert errors(notice("Removal from Ex by Ex Processing", prose, symbols="")) == ["unread"]

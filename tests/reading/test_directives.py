"""What a memo does in words, and the words that do nothing."""

import pytest

from benchmarks.market.model.wording import REMARKS
from memos.reading.parse import read_text
from tests.reading.corpus import CASES, LAYOUTS, errors_of, summary


def notice(event, told, root="ACME"):
    return (
        f"#97002\nDate: May 1, 2024\nSubject: Acme Corp. - {event}\nOption Symbol: {root}\n{told}\n"
    )


def said(text):
    reading = read_text(text)
    assert errors_of(reading) == []
    return [(each.kind, str(each.date), each.ticker) for each in reading.memo.directives]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("told", "ticker"),
    [
        ("Acme (ACME) has extended its rights offering from May 3, 2024 to May 17, 2024.", None),
        ("The rights (ACMER) were to lapse on May 3, 2024. They now expire on 5/17/24.", "ACMER"),
        ("The offering is extended until 5:00 p.m. Eastern Time on May 17, 2024.", None),
        ("The expiration of the Acme (ACME RT) Rights is postponed to May 17, 2024.", "ACME RT"),
        ("The subscription period is longer. The new expiration date is May 17, 2024.", None),
        ("The rights were to expire on May 3, 2024, and remain exercisable through 5/17/24.", None),
        ("The rights, previously set to expire on May 3, 2024, will expire on 5/17/24.", None),
        ("The offering to holders as of the record date is extended to May 17, 2024.", None),
    ],
)
def test_rights_are_extended(told, ticker, layout):
    text = LAYOUTS[layout](notice("Extension of Rights Offering", told, "ACME1"))
    assert said(text) == [("extend", "2024-05-17", ticker)]


@pytest.mark.parametrize(
    "told", ["The rights offering is extended.", "The rights may be extended to May 17, 2024."]
)
def test_an_extension_with_no_sure_day_is_stopped(told):
    assert errors_of(read_text(notice("Extension of Rights Offering", told, "ACME1")))


def test_an_offering_is_that_of_the_rights_which_an_adjusted_root_delivers():
    told = "Acme has extended the expiration date of its offering to May 17, 2024."
    assert said(notice("Update", told, "ACME1")) == [("extend", "2024-05-17", None)]
    assert said(notice("Update", told)) == []


@pytest.mark.parametrize(
    "told",
    [
        "Its regular quarterly cash dividend has been cancelled.",
        "The dividend on its Series A preferred stock has been deferred.",
    ],
)
def test_an_ordinary_dividend_is_no_event_to_undo(told):
    assert said(notice("Change of Listing Exchange", told)) == []


@pytest.mark.parametrize(
    "told",
    [
        "As previously announced, the rights will expire on May 17, 2024.",
        "The rights remain exercisable through May 17, 2024.",
    ],
)
def test_a_reminder_of_the_last_day_extends_nothing(told):
    assert said(notice("Reminder", told, "ACME1")) == []


@pytest.mark.parametrize(
    ("event", "told"),
    [
        ("Stock Dividend", "The quarterly stock dividend has been cancelled."),
        ("Special Cash Dividend", "See Memo #97001. Strike prices will not be adjusted."),
    ],
)
def test_a_dividend_that_would_have_adjusted_contracts_is_called_off(event, told):
    assert said(notice(event, told)) == [("call_off", "None", None)]


def test_an_extended_tender_offer_extends_no_rights():
    told = "The tender offer for the shares and their rights is extended to May 17, 2024."
    assert said(notice("Tender Offer Extended", told)) == []


OTHER_REMARKS = [
    *(each.format(day="June 20, 2024") for each in REMARKS),
    "A call to discuss the merger has been postponed until June 20, 2024.",
    "An unrelated merger was abandoned.",
    "The lease agreement was cancelled, and a new date for the audit will be announced.",
    "The share buyback plan is on hold until further notice.",
    "Its patent rights were extended to June 20, 2024.",
    "The chief executive's retirement will now take effect on June 20, 2024.",
    "The loan will now expire on June 20, 2034.",
    "Effective June 20, 2024, the CFO will move to the EMEA office.",
    "Two of its warehouses merged last year.",
    "The company paid $2.00 for each meal in a 3-for-1 promotion.",
    "Deliveries of its new product will be delayed.",
    "Bond payments fell below the threshold.",
]
EVENTS = {
    "The merger has been postponed until May 20, 2024.": ("postpone", "2024-05-20", None),
    "The merger has been postponed.": ("postpone", "None", None),
    "The merger agreement has been terminated.": ("call_off", "None", None),
    "The board has withdrawn the proposal.": ("call_off", "None", None),
    "ACME options will not be adjusted as Memo #97001 said.": ("call_off", "None", None),
}


@pytest.mark.parametrize("remark", OTHER_REMARKS)
@pytest.mark.parametrize("told", EVENTS)
def test_a_remark_neither_moves_an_event_nor_calls_it_off(told, remark):
    for text in (f"{told} {remark}", f"{remark} {told}"):
        assert said(notice("Merger", text)) == [EVENTS[told]]


@pytest.mark.parametrize("name", CASES)
def test_remarks_change_no_reading(name):
    text, expected = CASES[name]
    body = read_text(text).parts["heading"][0][1]
    text = read_text(text).text
    reading = read_text(f"{text[:body]}\n{' '.join(OTHER_REMARKS)}\n{text[body:]}")
    assert (errors_of(reading), summary(reading.memo)) == ([], expected)


@pytest.mark.parametrize(
    ("event", "told"),
    [
        ("Contract Adjustment", "Each holder gets twice as much. Futures will not be adjusted."),
        ("Contract Adjustment", "The terms are attached. Its merger with Bolt was terminated."),
        ("Contract Adjustment", "The terms are attached. The dividend was rescheduled."),
        ("2 For 1 Stock Split", "There is no adjustment to position limits."),
        ("Spin-Off", "Strike prices will not be adjusted."),
        ("Important News", "Contract Adjustment\nEffective Date: May 6, 2024\nSee the table."),
    ],
)
def test_an_announced_adjustment_with_no_terms_is_stopped_whatever_the_prose(event, told):
    assert errors_of(read_text(notice(event, told)))


@pytest.mark.parametrize(
    "title", ["Distribution of the Fee Schedule", "Merger of Two Help Desks", "Rights of Members"]
)
def test_a_notice_that_names_no_security_is_of_no_corporate_event(title):
    reading = read_text(f"#97003\nDate: May 1, 2024\nSubject: {title}\nMembers should take note.")
    assert (reading.memo.kinds, errors_of(reading)) == (("notice",), [])


def test_a_company_that_merged_makes_an_adjustment_a_merger():
    terms = "New Deliverable Per Contract: 31 Bolt Corp. (BOLT) Common Shares"
    told = f"Acme Corp. (ACME) merged.\nEffective Date: May 6, 2024\n{terms}"
    assert read_text(notice("Contract Adjustment", told)).memo.kinds == ("merger",)


@pytest.mark.parametrize(
    "told", ["Strike prices will not be adjusted.", "There is no adjustment to position limits."]
)
def test_one_term_that_stays_calls_nothing_off(told):
    reading = read_text(notice("2 For 1 Stock Split", f"See OCC Information Memo #97001. {told}"))
    assert reading.memo.directives == ()


def test_a_delay_may_call_an_unlisted_company_by_its_first_word():
    terms = (
        "Effective Date: May 6, 2024\nNew Deliverable Per Contract: "
        "1) 100 Acme Corp. (ACME) Common Shares\n2) 25 Bolt Studios Holdings, Inc. Common Shares\n"
        "Delayed Settlement\nOCC will delay settlement of the Bolt Studios shares until they trade."
    )
    reading = read_text(notice("Distribution", terms, "ACME1"))
    assert errors_of(reading) == []
    assert [bool(leg.delayed) for leg in reading.memo.series[0].legs] == [False, True]


def test_an_election_may_be_put_in_terms_of_a_holder_of_100_shares():
    terms = (
        "Effective Date: May 6, 2024\nNew Deliverable Per Contract: "
        "1) 100 Acme Corp. (ACME) Common Shares\n"
        "2) The dividend consideration received by a non-electing holder of 100 ACME shares"
    )
    reading = read_text(notice("Dividend Election", terms, "ACME1"))
    assert errors_of(reading) == []
    assert [leg.quantity for leg in reading.memo.series[0].legs] == [100, None]

"""Cash that was only estimated is fixed by staff or by OCC's memo, and counts once."""

import io
from dataclasses import replace
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps
from django.core.management import call_command

from adjustments.describe import deliverable_text
from adjustments.serial import series_from
from adjustments.terms import CashInLieu, Kind, Leg
from memos.backups.verify import altered_rows
from memos.models import Finalization, Memo
from memos.store.queries.pending import all_pending
from memos.store.records.documents import sha256
from memos.workflow.amending.undoing import reinstate_memo
from memos.workflow.amending.withdrawing import take_down
from memos.workflow.cash_in_lieu.notice_text import write_notice
from memos.workflow.cash_in_lieu.notices import OddPrice, finalize
from memos.workflow.drafting.review import review
from memos.workflow.errors import ActionRefused
from tests.support.actions import drafted, published, run_jobs, terms_on
from tests.support.forms import confirmed
from tests.support.members import fresh_site, with_token  # noqa: F401
from tests.support.values import cash_in_lieu, day, memo, series

pytestmark = pytest.mark.usefixtures("fresh_site")
SINCE, FIXED = "2024-06-24", "2024-07-18"
ABOUT_80 = Leg("cash", amount=Decimal("80.00"), approximate=True)
FRACTION = "100 KLVK + ~0.5 XYZ"


def with_estimate(terms, estimate=ABOUT_80):
    return replace(terms, legs=(*terms.legs, estimate))


def adjustment(firm="100 KLVK", estimate=ABOUT_80, number=1, date=SINCE, **more):
    terms = with_estimate(series("KLVK>KLVK1", firm, SINCE), estimate)
    return published(memo(number, date, terms, **more))


def official(deliverable="100 KLVK + $83.00", date=FIXED):
    cash, terms = CashInLieu((), day(SINCE), day(date)), series("KLVK1", deliverable, date)
    return memo(2, date, terms, cash_in_lieu=cash, kinds=(Kind.DETERMINATION,))


def official_price(date=FIXED, firm=None):
    terms = series("KLVK1", f"100 KLVK + ${firm or '5.00'}", date)
    cash = cash_in_lieu("XYZ", "0.5", "10", "5.00", SINCE, date)
    return memo(3, date, terms if firm else with_estimate(terms), cash_in_lieu=cash)


def fixed(cash="83", date=FIXED, price=None, **more):
    prices = {"XYZ": Decimal(price)} if price else {}
    row = finalize("KLVK1", prices, day(date), None, cash=cash and Decimal(cash), **more)
    run_jobs()
    row.refresh_from_db()
    assert row.notice, row.job.error
    return row.notice


def delivers():
    found = terms_on("KLVK1", "2024-08-01")
    assert found["cautions"] == found["conflicts"] == []
    return deliverable_text(series_from(found["terms"]))


def waiting():
    return [each.root for each in all_pending(day("2024-08-01"))]


@pytest.mark.parametrize("estimate", [ABOUT_80, Leg("cash")])
@pytest.mark.parametrize("date", [SINCE, FIXED])
def test_staff_fix_it_and_it_joins_the_firm_cash(estimate, date):
    adjustment("100 KLVK + $7.00", estimate)
    assert waiting() == ["KLVK1"]
    notice = fixed(date=date)
    assert (delivers(), waiting()) == ("100 KLVK + $90.00 cash", [])
    assert "is now fixed at $83.00 a contract" in notice.background
    assert fixed(date=date) == notice


def test_an_official_memo_ends_the_wait():
    adjustment()
    published(official())
    assert (delivers(), waiting()) == ("100 KLVK + $83.00 cash", [])
    assert terms_on("KLVK1", "2024-07-01")["fixed_later"]["memo"] == "2"


def test_one_with_other_shares_is_flagged():
    adjustment()
    published(official("10 KLVK + $83.00"))
    assert terms_on("KLVK1", FIXED)["conflicts"] == ["2", "1"]


def test_nothing_calls_it_cash_in_lieu(client):
    adjustment()
    texts = [client.get("/pending/").text]
    ref = fixed().ref
    urls = [f"/memos/{ref}/", "/symbols/KLVK1/?as_of=2024-07-01&strike=9&right=call"]
    texts += [client.get(url).text for url in (*urls, "/symbols/KLVK1/feed.atom")]
    assert all("KLVK1" in text and "in lieu" not in text.lower() for text in texts)


def test_an_odd_amount_needs_a_confirmation():
    adjustment()
    with pytest.raises(OddPrice, match=r"\$0\.83 a contract, is far from its estimate, \$80\.00"):
        fixed("0.83")
    fixed("0.83", confirmation="By phone")
    assert delivers() == "100 KLVK + $0.83 cash"


@pytest.mark.parametrize(("cash", "said"), [(None, "needs the cash"), ("83.005", "to the cent")])
def test_what_is_no_amount_is_refused(cash, said):
    adjustment()
    with pytest.raises(ActionRefused, match=said):
        fixed(cash)


def test_it_is_corrected_taken_back_and_reinstated():
    adjustment()
    second = fixed("84", corrects=fixed())
    assert delivers() == "100 KLVK + $84.00 cash"
    second = take_down(second, "Too early", None)
    assert waiting() == ["KLVK1"]
    third = fixed("85")
    with pytest.raises(ActionRefused, match=f"It has since been priced by memo {third.ref}"):
        reinstate_memo(second, "It was right", None)
    take_down(third, "Wrong", None)
    reinstate_memo(second, "It was right", None)
    assert delivers() == "100 KLVK + $84.00 cash"


@pytest.mark.parametrize("firm", ["90 KLVK + $7.00", "100 KLVK + $8.00"])
def test_it_falls_with_the_terms_behind_it(firm):
    adjustment("100 KLVK + $7.00")
    fixed()
    adjustment(firm, number=5, date="2024-06-25", revision="correction", references=(1,))
    assert terms_on("KLVK1", FIXED)["status"] == "conflict"


def test_an_official_memo_replaces_it_unless_it_differs():
    adjustment()
    notice = fixed()
    [error] = review(drafted(official("100 KLVK + $84.00"))).errors
    assert error.code == "notice_differs"
    assert published(official()).supersedes == [notice.ref]
    assert delivers() == "100 KLVK + $83.00 cash"


WAYS = {
    "price": lambda date: fixed(None, date, "10"),
    "cash": lambda date: fixed("83", date),
    "both": lambda date: fixed("83", date, "10"),
    "memo of price": lambda date: published(official_price(date)),
    "memo of cash": lambda date: published(official(f"{FRACTION} + $83.00", date)),
    "memo of both": lambda date: published(official_price(date, "88.00")),
}
DAYS = ["2024-07-10", FIXED, "2024-07-25"]


@pytest.mark.parametrize(
    ("first", "second", "date"),
    [
        *((*pair, date) for pair in [("price", "cash"), ("cash", "price")] for date in DAYS[1:]),
        *(("price", "memo of cash", date) for date in DAYS),
        *(("cash", "memo of price", date) for date in DAYS),
        *(("both", each, date) for each in ("memo of price", "memo of cash") for date in DAYS),
        *(("cash", "memo of both", date) for date in DAYS[1:]),
        ("both", "memo of both", FIXED),
        ("memo of price", "cash", DAYS[2]),
        ("memo of cash", "price", DAYS[2]),
    ],
)
def test_a_fraction_and_an_estimate_each_count_once(first, second, date):
    adjustment(FRACTION)
    WAYS[first](FIXED)
    WAYS[second](date)
    assert (delivers(), waiting()) == ("100 KLVK + $88.00 cash", [])


@pytest.mark.parametrize("first", ["cash", "both"])
@pytest.mark.parametrize(
    "other", [official(f"{FRACTION} + $84.00"), official_price("2024-07-25", "89.00")]
)
def test_a_memo_with_other_cash_is_stopped_whatever_else_it_fixes(first, other):
    adjustment(FRACTION)
    WAYS[first](FIXED)
    assert any("gives the deliverable as" in each.message for each in review(drafted(other)).errors)


def test_a_correction_gives_all_that_its_notice_fixed():
    adjustment(FRACTION)
    with pytest.raises(ActionRefused, match="fixed the estimated cash"):
        fixed(None, price="11", corrects=fixed(price="10"))


def test_a_correction_of_the_first_notice_flows_into_the_second():
    adjustment(FRACTION)
    first, second = fixed(None, price="10"), fixed()
    fixed(None, price="12", corrects=first)
    assert delivers() == "100 KLVK + $89.00 cash"
    fixed("84", corrects=second)
    assert delivers() == "100 KLVK + $90.00 cash"


def test_the_command():
    adjustment()
    call_command("finalize_cash_in_lieu", "KLVK1", "--cash=83", date=FIXED, stdout=io.StringIO())
    run_jobs()
    assert delivers() == "100 KLVK + $83.00 cash"


def test_the_api(approver):
    adjustment()

    def post(**more):
        body = {"root": "KLVK1", "date": FIXED, **more}
        return with_token(approver).post("/api/v1/finalizations/", body, "application/json")

    assert post().status_code == 400
    assert post(cash="8.30").json()["error"]["details"][0]["code"] == "odd_price"
    assert post(cash="83").json()["cash"] == "83.00"
    run_jobs()
    assert delivers() == "100 KLVK + $83.00 cash"


def test_the_admin(client, approver):
    adjustment()
    client.force_login(approver)
    page = confirmed(client, "/admin/memos/pendingcashinlieu/KLVK1/", {"cash": "83", "date": FIXED})
    assert "$83.00 cash a contract" in page.text
    assert Finalization.objects.get().cash == Decimal("83.00")


def test_a_notice_from_before_the_amount_was_stored_gets_it_from_its_sum(client):
    adjustment("100 KLVK + $7.00")
    notice = fixed()
    old = notice.document.replace('"cash_entered":"83.00",', "")
    assert old != notice.document
    Memo.objects.filter(pk=notice.pk).update(document=old, sha256=sha256(old), cash_entered=None)
    import_module("memos.migrations.0013_cash_entered").fill_from_sums(apps, None)
    assert Memo.objects.get(pk=notice.pk).cash_entered == Decimal("83.00")
    assert client.get(f"/api/v1/memos/{notice.ref}/").json()["cash_entered"] == "83.00"
    assert [*altered_rows()] == []


def test_cash_that_is_edited_must_follow_from_the_amount_entered():
    adjustment("100 KLVK + $7.00")
    notice = write_notice("KLVK1", {}, day(FIXED), amount=Decimal(83))
    edited = replace(notice, series=(series("KLVK1", "100 KLVK + $85.00", FIXED),))
    found = review(drafted(edited))
    assert found.errors
    assert "cash_entered" in [each.field for each in found.findings]
    assert review(drafted(replace(edited, cash_entered=Decimal("78.00")))).errors == []

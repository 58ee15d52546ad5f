"""Figures that add up and are still wrong, by every way in."""

import io
from dataclasses import replace
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from adjustments.checks.slips import unrelated
from memos.models import Finalization, LogEntry, Memo
from memos.workflow.cash_in_lieu.notices import OddPrice, finalize
from memos.workflow.drafting.drafts import overrule
from memos.workflow.drafting.review import review
from memos.workflow.errors import ActionRefused
from memos.workflow.publishing import publish
from tests.support.actions import drafted, finalized, published, run_jobs, terms_on
from tests.support.forms import here, submit, typed
from tests.support.members import with_token
from tests.support.values import cash_in_lieu, day, memo, series

FINALIZE = "/admin/memos/pendingcashinlieu/CVX1/"


def priced(price, date="2020-10-14", example=None, **more):
    examples = example and {"CVX": Decimal(example)}
    return finalize(
        "CVX1", {"CVX": Decimal(price)}, day(date), None, example_prices=examples, **more
    )


def settlement(number, date, price, root="CVX7", **more):
    cash = cash_in_lieu("CVX", "0.5", price, str(Decimal(price) / 2), date, date)
    terms = series(root, f"3 CVX + ${Decimal(price) / 2}", date, **more)
    return memo(number, date, terms, cash_in_lieu=cash)


@pytest.mark.parametrize("price", ["729.60", "7.296", "27.96"])
def test_a_price_far_from_its_example_is_stopped_with_both_figures(noble, price):
    with pytest.raises(OddPrice, match=rf"\${price}.*example price, \$73.40"):
        priced(price, example="73.40")
    assert not Finalization.objects.exists()
    assert priced("72.96", example="73.40").warnings == []


@pytest.mark.parametrize(
    ("date", "known", "stopped"),
    [
        ("2020-10-13", "75", False),
        ("2020-10-13", "40", True),
        ("2020-04-14", "40", False),
        ("2020-04-14", "720", True),
        ("2021-10-14", "7.30", True),
        ("2015-10-14", "720", False),
    ],
)
def test_the_older_another_price_is_the_further_off_it_may_be(noble, date, known, stopped):
    published(settlement(5, date, known))
    if stopped:
        with pytest.raises(OddPrice, match="the price in memo 5"):
            priced("72.96")
    else:
        assert priced("72.96").status == "queued"


def test_a_memo_s_worked_example_is_a_known_price(noble):
    example = {"formula": "0.03 (CVX)", "example": "CVX7 = 0.03 (73.40) = 2.20"}
    published(memo(5, "2020-10-12", series("OLD>CVX7", "3 CVX", "2020-10-12", **example)))
    with pytest.raises(OddPrice, match=r"example price in memo 5, \$73.40 on October 12"):
        priced("729.60")


def test_a_price_from_before_a_split_says_nothing(noble):
    published(settlement(5, "2020-09-01", "720"))
    split = series("CVX", "100 CVX", "2020-09-15", contract_multiplier="10", strike_divisor="10")
    published(memo(6, "2020-09-10", split))
    assert priced("72.96").status == "queued"


def test_a_program_is_warned_that_a_correction_is_far_from_the_price_that_it_replaces(noble):
    notice = finalized(corrects=finalized(CVX="729.60"))
    assert notice.finalization.warnings == [
        "The price of CVX, $72.96, is far from the price that it replaces in N-2020-0001, $729.60."
    ]


def test_a_correction_near_the_price_that_it_replaces_is_checked_by_that(noble):
    wrong = finalized(CVX="72.69")
    assert "is unchecked" in wrong.finalization.warnings[0]
    assert finalized(corrects=wrong).finalization.warnings == []


def test_a_correction_to_the_same_price_is_refused(noble):
    with pytest.raises(ActionRefused, match="nothing to correct"):
        finalized(corrects=finalized())


def test_the_command_stops_an_odd_price_and_logs_its_confirmation(noble):
    words = ["CVX1", "--price=CVX=729.60", "--example=CVX=73.40", "--date=2020-10-17"]
    with pytest.raises(CommandError, match="--confirm"):
        call_command("finalize_cash_in_lieu", *words)
    call_command(
        "finalize_cash_in_lieu", *words, "--confirm=By phone", stderr=(said := io.StringIO())
    )
    run_jobs()
    assert "closed on Saturday, October 17, 2020" in said.getvalue()
    assert LogEntry.objects.get(action="confirmed an odd price").note == "By phone"
    assert Finalization.objects.get().status == "done"


def test_the_api_does_likewise(noble, approver):
    def post(**more):
        data = {"root": "CVX1", "prices": {"CVX": "729.60"}, "date": "2021-10-14"}
        data |= {"example_prices": {"CVX": "73.40"}, **more}
        return with_token(approver).post("/api/v1/finalizations/", data, "application/json")

    assert [each["code"] for each in post().json()["error"]["details"]] == ["odd_price"]
    assert "374 days after the adjustment" in post(confirmation="Checked").json()["warnings"][1]


def test_a_notice_edited_as_a_draft_does_not_get_round_the_check(noble, admin_client):
    slip = {"price.CVX": "729.60", "example.CVX": "73.40", "date": "2020-10-14"}
    page = submit(admin_client, FINALIZE, slip, action="draft")
    assert "is far from the example price in this memo" in page.text
    submit(admin_client, here(page), page=page, action="publish")
    assert not Memo.objects.published().filter(generated=True).exists()


def test_the_date_starts_blank_after_a_long_wait_and_stays_in_a_correction(
    noble, admin_client, in_2025
):
    assert not typed(admin_client.get(FINALIZE), "date")
    page = admin_client.get(f"{FINALIZE}correct/{finalized(CVX='27.96').pk}/")
    assert (typed(page, "date"), "The notice has $27.96" in page.text) == ("2020-10-14", True)


@pytest.mark.parametrize(
    ("issuer", "symbols", "strangers"),
    [
        ("First Horizon Corp.", ("FHN",), True),
        (None, ("FHN",), True),
        ("The First Solar Company", ("FHN",), False),
        ("FIRST SOLAR", (), False),
        ("Another name", ("2FSLR",), False),
        (None, (), False),
    ],
)
def test_what_two_memos_must_have_in_common(issuer, symbols, strangers):
    held = memo(1, "2020-01-02", issuer="First Solar, Inc.", symbols=("FSLR", "FSLR1"))
    assert unrelated(held, replace(held, issuer=issuer, symbols=symbols)) == strangers


def test_another_company_s_number_is_an_error_until_it_is_overruled(noble, approver):
    draft = drafted(memo(47677, "2020-10-05", series("USO>USO1", "12 USO", "2020-10-06")))
    [error] = review(draft).errors
    assert "memo 47677, which is about NOBLE ENERGY" in error.message
    overrule(draft, error.code, error.message, "The first was typed under it", approver)
    assert publish(draft, approver, correcting=True).version == 2


def test_a_date_years_late_is_warned_of_and_still_goes_through(noble, in_2025):
    assert "days after the adjustment" in priced("72.96", "2025-05-30").warnings[0]
    run_jobs()
    for date, memo_ref in (("2025-05-29", "47677"), ("2025-05-30", "N-2025-0001")):
        found = terms_on("CVX1", date)
        assert (found["memo"], found["cautions"][0]["code"]) == (memo_ref, "probably_expired")

"""JSON of any age is read, and its digest does not change when the format gains a key."""

import copy
from dataclasses import fields, replace
from decimal import Decimal

import pytest

from adjustments.formats import for_digest, too_old_for, upgrade
from adjustments.serial import document_json, memo_from, memo_json, whole_json
from adjustments.terms import LEG_FIELDS, CashInLieu, Kind, Leg
from tests.support.values import memo, series

MERGER = memo(1, "2020-10-05", series("NBL>CVX1", "11 CVX + ~0.91 CVX + $5.00", "2020-10-05"))


def without(value, *keys):
    if isinstance(value, list):
        return [without(each, *keys) for each in value]
    if isinstance(value, dict):
        return {key: without(each, *keys) for key, each in value.items() if key not in keys}
    return value


def test_every_field_of_a_leg_is_in_the_json_of_some_kind():
    listed = {name for names in LEG_FIELDS.values() for name in names}
    assert {field.name for field in fields(Leg)} - listed == {"kind", "approximate", "working"}


def test_the_first_format_gains_every_key_and_is_left_as_it_was():
    today = document_json(MERGER)
    old = without(today, "security_type", "lapses_on", "directives", "cash_entered")
    stored = copy.deepcopy(old)
    assert upgrade(old) == today
    assert memo_from(old) == MERGER
    assert old == stored


def test_a_document_from_before_settlement_gets_the_rules_answers():
    today = document_json(MERGER)
    old = without(today, "via", "delayed", "key_dates")
    assert whole_json(old) == today
    assert [leg["delayed"] for leg in today["series"][0]["legs"]] == [False, True, True]
    assert for_digest(old) == for_digest(today)


@pytest.mark.parametrize(
    ("working", "entered"), [("$7.00 + $1,083.00", "1083.00"), ("", "1090.00")]
)
def test_an_older_notice_gives_the_cash_that_staff_entered(working, entered):
    cash = Leg("cash", amount=Decimal("1090.00"), working=working)
    terms = replace(series("KLVK1", "", "2024-07-18"), legs=(cash,))
    official = memo(2, "2024-07-18", terms, cash_in_lieu=CashInLieu(), kinds=(Kind.DETERMINATION,))
    for generated, expected in ((True, Decimal(entered)), (False, None)):
        old = without(document_json(replace(official, generated=generated)), "cash_entered")
        assert memo_from(old).cash_entered == expected


@pytest.mark.parametrize(
    "part",
    [lambda data: data, lambda data: data["series"][0], lambda data: data["series"][0]["legs"][2]],
    ids=["memo", "series", "leg"],
)
def test_a_new_key_counts_in_a_digest_only_when_it_holds_something(part):
    before, data = for_digest(memo_json(MERGER)), memo_json(MERGER)
    for nothing in (None, False, []):
        part(data)["new"] = nothing
        assert for_digest(data) == before
    part(data)["new"] = "something"
    assert for_digest(data) != before
    assert for_digest(data, only=["lapses_on"]) == before


@pytest.mark.parametrize(
    ("path", "too_old"),
    [
        ("series.0.legs.0.lapses_on", True),
        ("directives.0.kind", True),
        ("series.0.legs.0.cusip", False),
        ("series.0.strikes.10", False),
        ("series.1", False),
    ],
)
def test_what_an_old_reading_could_not_hold(path, too_old):
    assert too_old_for(without(memo_json(MERGER), "lapses_on", "directives"), path) == too_old

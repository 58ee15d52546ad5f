"""Terms on a date, from sets of memos that read like small case files."""

from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from adjustments.history.queries.answer import answer, answer_json
from adjustments.history.queries.lineage import between
from adjustments.history.timeline import timeline
from adjustments.terms import Kind, Leg
from tests.support.values import cash_in_lieu, day, memo, series


def history(*memos, retired=()):
    return lambda symbol: timeline(symbol, memos, [day(each) for each in retired])


def on(timeline_of, symbol, date):
    found = answer(timeline_of, symbol, day(date))
    return found and answer_json(found)


def brief(timeline_of, symbol, date):
    found = on(timeline_of, symbol, date)
    return found["status"], found["successor"], found["memo"]


def tickers(found):
    return [leg.get("ticker") for leg in found["terms"]["legs"]]


DGI = memo(
    1, "2017-10-05", series("DGI>MDA1", "31 MDA + ~0.32 MDA + $1750", "2017-10-05", "2017-10-06")
)
MDA_FIXED = memo(
    2,
    "2017-10-17",
    series("MDA1", "31 MDA + $1767.60", "2017-10-17"),
    cash_in_lieu=cash_in_lieu("MDA", "0.32", "55", "17.60", "2017-10-05", "2017-10-17"),
)
LVGO_PROPOSED = memo(3, "2020-10-09", series("LVGO>TDOC1", "59 TDOC"), anticipated=True)
LVGO = memo(4, "2020-10-30", series("LVGO>TDOC1", "59 TDOC", "2020-10-30"))
ANDV = memo(5, "2017-06-01", series("WNR>ANDV2", "43 ANDV", "2017-06-02"))
MPC = memo(6, "2018-09-28", series("ANDV2>MPC2", "80 MPC", "2018-10-01"))


def test_terms_can_change_a_day_before_the_symbol():
    known = history(DGI)
    assert brief(known, "DGI", "2017-10-04") == ("upcoming", None, "1")
    assert len(on(known, "DGI", "2017-10-04")["upcoming"]) == 1
    assert tickers(on(known, "DGI", "2017-10-05")) == ["MDA", "MDA", None]
    assert on(known, "DGI", "2017-10-05")["upcoming"] == []
    assert brief(known, "DGI", "2017-10-06") == ("moved", "MDA1", "1")
    assert brief(known, "MDA1", "2017-10-05")[0] == "upcoming"
    assert brief(known, "MDA1", "2017-10-06") == ("in_force", None, "1")


def test_an_old_symbol_leads_to_its_successor_without_its_terms():
    assert on(history(DGI), "DGI", "2020-01-01")["terms"] is None
    assert on(history(DGI), "MDA", "2020-01-01") is None


def test_a_date_in_the_delayed_window_shows_what_the_fraction_came_to():
    known = history(DGI, MDA_FIXED)
    for symbol, date in [("DGI", "2017-10-05"), ("MDA1", "2017-10-10")]:
        found = on(known, symbol, date)
        assert found["terms"]["legs"][1]["kind"] == "cash_in_lieu"
        assert (found["fixed_later"]["memo"], found["fixed_later"]["prices"][0]["amount"]) == (
            "2",
            "17.60",
        )
    assert on(known, "MDA1", "2017-10-17")["fixed_later"] is None


def test_cash_fixed_before_the_new_symbol_trades_stays_fixed():
    early = replace(
        MDA_FIXED,
        date=day("2017-10-05"),
        series=(series("MDA1", "31 MDA + $1767.60", "2017-10-05"),),
    )
    assert brief(history(DGI, early), "MDA1", "2017-10-06") == ("in_force", None, "2")


def test_a_settlement_that_does_not_follow_from_the_pending_terms_is_flagged():
    wrong = replace(MDA_FIXED, series=(series("MDA1", "31 MDA + $17.60", "2017-10-17"),))
    assert on(history(DGI, wrong), "MDA1", "2017-11-01")["conflicts"] == ["2", "1"]
    assert on(history(DGI, replace(wrong, settles="1")), "MDA1", "2017-11-01")["conflicts"] == []


def test_anticipated_terms_are_never_in_force():
    found = on(history(LVGO_PROPOSED), "LVGO", "2030-01-01")
    assert (found["status"], found["terms"], found["upcoming"][0]["anticipated"]) == (
        "upcoming",
        None,
        True,
    )


def test_the_adjustment_supersedes_the_anticipated_memo():
    known = history(LVGO_PROPOSED, LVGO)
    assert [each["memo"] for each in on(known, "LVGO", "2020-10-20")["upcoming"]] == ["4"]
    assert on(known, "TDOC1", "2020-11-02")["upcoming"] == []


def test_a_symbol_announced_and_never_used_says_so():
    other = memo(4, "2020-10-30", series("LVGO>TDOC2", "59 TDOC", "2020-10-30"))
    assert brief(history(LVGO_PROPOSED, other), "TDOC1", "2021-01-01")[0] == "superseded"


def test_an_unrelated_dividend_leaves_an_anticipated_merger_standing():
    dividend = memo(9, "2020-10-12", series("LVGO", "100 LVGO", "2020-10-15", strike_reduction="1"))
    found = on(history(LVGO_PROPOSED, dividend), "LVGO", "2020-10-20")
    assert (found["status"], found["upcoming"][0]["memo"]) == ("in_force", "3")


def test_a_chain_leads_to_the_symbol_of_the_day():
    known = history(ANDV, MPC)
    assert brief(known, "WNR", "2018-01-01") == ("moved", "ANDV2", "5")
    assert brief(known, "WNR", "2019-01-01") == ("moved", "MPC2", "5")


def test_two_stages_in_one_memo():
    stages = memo(
        1,
        "2018-11-14",
        series("KSTV", "100 KSTV + $431.75", "2018-11-14"),
        series("KSTV", "100 KSTV", "2018-11-15", strike_reduction="4.3175"),
    )
    assert tickers(on(history(stages), "KSTV", "2018-11-14")) == ["KSTV", None]
    assert on(history(stages), "KSTV", "2018-11-15")["terms"]["strike_reduction"] == "4.3175"


def test_consolidation_back_into_the_standard_root():
    rights = memo(1, "2015-09-17", series("ABC>ABC1", "100 ABC + 100 ABCR", "2015-09-18"))
    expired = memo(2, "2015-10-12", series("ABC1>ABC", "100 ABC", "2015-10-13"))
    known = history(rights, expired)
    assert brief(known, "ABC", "2015-10-01") == ("moved", "ABC1", "1")
    assert brief(known, "ABC1", "2015-10-13") == ("moved", "ABC", "2")
    assert brief(known, "ABC", "2015-10-13") == ("in_force", None, "2")


def test_one_company_takes_over_the_symbol_that_another_leaves():
    leaving = memo(1, "2016-01-15", series("CB>CB1", "60 CB + $6293", "2016-01-15", "2016-01-19"))
    coming = memo(2, "2016-01-15", series("ACE>CB", "100 CB", "2016-01-15", "2016-01-19"))
    known = history(leaving, coming)
    assert brief(known, "CB", "2016-01-19") == ("in_force", None, "2")
    held = between(known, "CB", day("2016-01-01"), day("2016-02-01"))
    assert held[-1].terms.symbol == "CB1"


def test_early_expiry_ends_the_series_the_day_after():
    cash = memo(
        1, "2019-04-01", series("QIHU", "$7695", "2019-04-01", accelerated_to=day("2019-04-18"))
    )
    assert brief(history(cash), "QIHU", "2019-04-18")[0] == "in_force"
    found = on(history(cash), "QIHU", "2019-04-19")
    assert (found["status"], found["terms"]["legs"][0]["amount"]) == ("ended", "7695")


def test_a_root_reused_years_later_does_not_carry_the_old_contracts_along():
    reuse = memo(7, "2024-01-02", series("NEW>ANDV2", "7 XYZ", "2024-01-03"))
    onward = memo(8, "2025-01-02", series("ANDV2>XYZ3", "9 XYZ", "2025-01-03"))
    known = history(ANDV, reuse, onward)
    assert tickers(on(known, "ANDV2", "2020-01-01")) == ["ANDV"]
    found = on(known, "ANDV2", "2024-06-01")
    assert (tickers(found), found["conflicts"]) == (["XYZ"], [])
    assert brief(known, "WNR", "2026-01-01")[1] == "ANDV2"


def test_a_root_taken_while_it_is_still_in_use_is_flagged():
    too_soon = memo(7, "2017-07-01", series("NEW>ANDV2", "7 XYZ", "2017-07-03"))
    assert on(history(ANDV, too_soon), "ANDV2", "2017-08-01")["conflicts"] == ["7", "5"]


def test_a_retired_root_has_ended_with_its_last_terms():
    found = on(history(ANDV, retired=["2019-02-01"]), "ANDV2", "2019-02-01")
    assert (found["status"], tickers(found)) == ("ended", ["ANDV"])


def rename(number, date, old, new, issuer):
    return memo(
        number,
        date,
        series(f"{old}>{new}", f"100 {new}", date),
        issuer=issuer,
        kinds=(Kind.SYMBOL_CHANGE,),
    )


def holding(name):
    terms = series("AAA>AAA1", "100 AAA", "2020-01-02")
    return memo(
        1,
        "2020-01-01",
        replace(terms, legs=(*terms.legs, Leg("security", "BBB", name, terms.multiplier))),
    )


def test_a_ticker_inside_a_deliverable_follows_its_renames():
    renames = [
        rename(2, "2021-01-04", "BBB", "CCC", "Birch Inc."),
        rename(3, "2022-01-04", "CCC", "DDD", "Birch"),
    ]
    renames[0] = replace(
        renames[0],
        series=(
            replace(
                renames[0].series[0],
                legs=(replace(renames[0].series[0].legs[0], name="Birch Inc."),),
            ),
        ),
    )
    known = history(holding("Birch Inc."), *renames)
    assert [tickers(on(known, "AAA1", f"{year}-06-01"))[1] for year in (2020, 2021, 2022)] == [
        "BBB",
        "CCC",
        "DDD",
    ]


def test_another_company_with_the_same_ticker_renames_nothing():
    known = history(holding("Birch Inc."), rename(2, "2029-01-04", "BBB", "CCC", "Bramble Corp."))
    assert tickers(on(known, "AAA1", "2030-01-01")) == ["AAA", "BBB"]


def dividend(number, date, effective, amount, **more):
    return memo(number, date, series("JD", "100 JD", effective, strike_reduction=amount), **more)


def test_memos_that_disagree_give_no_terms():
    known = history(
        dividend(1, "2022-05-04", "2022-05-19", "1.24"),
        dividend(2, "2022-05-05", "2022-05-19", "1.26"),
    )
    found = on(known, "JD", "2022-06-01")
    assert (found["status"], found["terms"], found["conflicts"]) == ("conflict", None, ["1", "2"])


def test_naming_what_a_memo_supersedes_ends_the_conflict():
    first = dividend(1, "2022-05-04", "2022-05-19", "1.24", supersedes=("2",))
    assert (
        brief(history(first, dividend(2, "2022-05-05", "2022-05-19", "1.26")), "JD", "2022-06-01")[
            2
        ]
        == "1"
    )


def test_an_update_or_a_repost_adjusts_strikes_only_once():
    first = dividend(1, "2022-05-04", "2022-05-19", "1.24")
    for second in (
        dividend(2, "2022-05-05", "2022-05-19", "1.26", revision="update"),
        dividend(2, "2022-05-05", "2022-05-20", "1.26", revision="update"),
        dividend(2, "2022-05-23", "2022-05-20", "1.24", revision="correction"),
        dividend(2, "2022-05-05", "2022-05-19", "1.24"),
    ):
        steps = between(history(first, second), "JD", day("2022-01-01"), day("2023-01-01"))
        assert [step.memo for step in steps] == ["2"]


def test_an_update_to_this_year_s_dividend_leaves_last_year_s():
    known = history(
        dividend(1, "2021-05-04", "2021-05-19", "1.24"),
        dividend(2, "2022-05-05", "2022-05-19", "1.24", revision="update"),
    )
    assert len(between(known, "JD", day("2021-01-01"), day("2023-01-01"))) == 2


EVERYTHING = [
    DGI,
    MDA_FIXED,
    LVGO_PROPOSED,
    LVGO,
    ANDV,
    MPC,
    dividend(7, "2022-05-04", "2022-05-19", "1"),
    dividend(8, "2022-05-04", "2022-05-19", "2"),
]


@given(st.permutations(EVERYTHING), st.sampled_from(["DGI", "MDA1", "LVGO", "WNR", "ANDV2", "JD"]))
def test_the_order_of_the_memos_changes_nothing(shuffled, symbol):
    assert timeline(symbol, shuffled) == timeline(symbol, EVERYTHING)

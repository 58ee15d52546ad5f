"""Exercises in a file, by command, API and page, and what a settlement says is owed."""

import datetime as dt
import io
import json
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from memos.alerts.news import changes, news_of
from memos.exercises import reading
from memos.exercises.settling import Settlement
from memos.models import SiteSettings
from memos.reading.result import UnreadableFile
from tests.support.actions import finalized, published
from tests.support.members import adjusted, body, csv_rows, pdf_text, words
from tests.support.values import memo, series

HEADER = "contract,side,quantity,date\n"
ROW = "AZN1210820C00170000,assigned,10,2021-07-23\n"
OWED = (
    "$6,024.51 is now owed for each AZN1 contract: $24.51 in lieu of 0.43 AZN, and $6,000.00 of "
    "other cash that waited. Those who exercised a put or were assigned on a call from July 21, "
    "2021 through July 28, 2021 owe it. OCC settles the cash. Exercises before July 22, 2021 were "
    "booked under ALXN."
)


@pytest.fixture(autouse=True)
def notice(db):
    SiteSettings.objects.update_or_create(defaults={"notice_line": "Please tell your branches."})
    adjusted(49014, "ALXN>AZN1", "212 AZN + ~0.43 AZN + $6000.00", "2021-07-21", "2021-07-22")
    return finalized("AZN1", "2021-07-28", AZN="57.00")


def settled(text, read_as=""):
    return csv_rows("".join(Settlement(text.encode(), read_as).csv()))


def results(text, read_as=""):
    return [(row["amount"], row["settles_on"], row["problem"]) for row in settled(text, read_as)]


def test_the_notice_its_page_and_its_alert_lead_with_all_that_is_owed(client, notice):
    assert notice.background.startswith(OWED)
    [news] = news_of([changes().last()])
    assert (news.paragraphs[0], news.paragraphs[-1]) == (OWED, "Please tell your branches.")
    assert OWED in client.get("/feed.atom").text
    page = client.get(f"/memos/{notice.ref}/")
    assert words(page).count("$6,024.51 is now owed") == 1
    assert 'href="/exercises/">Work out' in page.text
    for text in (
        OWED,
        "Please tell your branches.",
        "$6,024.51 cash ($6,000.00 + $24.51); settles through OCC",
    ):
        assert text in pdf_text(client.get(f"/memos/{notice.ref}/pdf/"))


def test_a_notice_that_was_corrected_no_longer_heads_its_page_with_what_is_owed(client, notice):
    right = finalized("AZN1", "2021-07-28", corrects=notice, AZN="58.00")
    assert "What is owed" not in client.get(f"/memos/{notice.ref}/").text
    assert "$6,024.94 is now owed" in words(client.get(f"/memos/{right.ref}/"))


def test_the_symbols_page_says_that_the_firm_cash_waited(client):
    page = words(client.get("/symbols/AZN1/?as_of=2021-07-23"))
    assert "$6,000.00 Cash Settles through OCC, delayed" in page
    assert "In all, $6,024.51 a contract is owed" in page


def test_each_movement_is_a_row_beside_the_inputs_columns():
    rows = settled(
        "Account,DATE,Quantity,Side,Contract\n=A1,2021-07-23,10,Assigned,AZN1210820C00170000"
    )
    assert [*rows[0]][5:] == [
        *("kind", "ticker", "amount", "via", "settles_on", "delayed", "released_on", "memo"),
        *("allocation", "problem", "caution"),
    ]
    assert [[*row.values()][5:13] for row in rows] == [
        ["security", "AZN", "-2120", "nscc", "2021-07-27", "false", "", ""],
        ["strike", "", "170000.00", "nscc", "2021-07-27", "false", "", ""],
        ["cash", "", "-60245.10", "occ", "", "true", "2021-07-28", "N-2021-0001"],
    ]
    assert {row["Account"] for row in rows} == {"'=A1"}


@pytest.mark.parametrize(
    "text",
    [
        f"Assignments for July\n\n{HEADER}\n{ROW},,,\n",
        (HEADER + ROW).replace(",", ";"),
        f"{HEADER}.azn1210820c170, ASSIGNED ,-10,7/23/2021",
        f"{HEADER}AZN1 Aug 20 2021 170 Call,A,10.0,23.07.2021",
        f'{HEADER}AZN1  210820C00170000,assignment,10,"July 23, 2021"',
        f"{HEADER}AZN1210820C00170000,assigned,10,20210723\n{HEADER}",
    ],
)
def test_a_file_as_people_write_it_settles_as_a_clean_one(text):
    assert results(text) == results(HEADER + ROW)


def test_a_date_with_two_readings_takes_its_order_from_the_file_or_the_user():
    unclear = ROW.replace("2021-07-23", "08/03/2021")
    [(_, _, problem)] = results(HEADER + unclear)
    assert "could be August 3, 2021 or March 8, 2021" in problem
    assert results(HEADER + unclear, "month-first")[0][1] == "2021-08-05"
    assert results(HEADER + unclear + ROW.replace("2021-07-23", "07/23/2021"))[0][1] == "2021-08-05"


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("AZN1210820C00170000", "Total", "not a contract symbol"),
        ("AZN1", "OAK1", "No memo here sets terms"),
        ("assigned", "bought", "not exercised or assigned"),
        ("assigned,10", "exercised,-10", "-10 cannot be exercised"),
        (",10,", ",1.5,", "not a whole number"),
        (",2021-07-23", "", "No date"),
        ("07-23", "02-30", "not a date"),
        ("07-23", "08-23", "already expired"),
    ],
)
def test_a_bad_row_has_a_problem_and_stops_no_other(old, new, problem):
    first, *others = results(HEADER + ROW.replace(old, new) + ROW)
    assert first[0] == ""
    assert problem in first[2]
    assert others == results(HEADER + ROW)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("contract,quantity,day\n", "lacks side and date"),
        ("contract,side,quantity,date,Date\n", 'Two columns are named "date"'),
        (HEADER + ROW * 4, "over the limit"),
    ],
)
def test_a_file_is_refused_with_its_cause(monkeypatch, text, message):
    monkeypatch.setattr(reading, "MAX_ROWS", 3)
    with pytest.raises(UnreadableFile, match=message):
        Settlement(text.encode())


def test_the_command_prints_every_row_and_fails_on_a_problem(tmp_path):
    (file := tmp_path / "exercises.csv").write_text(HEADER + ROW + "nonsense\n")
    with pytest.raises(CommandError, match="1 of 2 rows have a problem"):
        call_command("settle_exercises", file, stdout=(out := io.StringIO()))
    assert [row["kind"] for row in csv_rows(out.getvalue())] == ["security", "strike", "cash", ""]


def test_one_exercise_and_a_file_give_the_same_movements(client):
    shares = (("OAK", Decimal(90)), ("ELM", Decimal(10)))
    terms = series("OAK>OAK1", "100 OAK + 5 ELM", "2021-07-01", allocations=shares)
    published(memo(2, "2021-07-01", terms))
    one = client.get(
        "/api/v1/exercises/OAK1210820P00012500/?side=exercised&quantity=3&date=2021-07-23"
    ).json()
    assert one["movements"][2]["allocation"] == {"OAK": "3375.00", "ELM": "375.00"}

    def posted(**more):
        file = SimpleUploadedFile(
            "a.csv", f"{HEADER}OAK1210820P00012500,exercised,3,2021-07-23".encode()
        )
        return client.post("/api/v1/exercises/", {"file": file, **more})

    assert json.loads(body(posted()))["results"][0]["exercise"] == one
    rows = csv_rows(body(posted(format="csv")))
    assert [row["amount"] for row in rows] == [each["amount"] for each in one["movements"]]
    assert json.loads(rows[2]["allocation"]) == one["movements"][2]["allocation"]


def test_the_api_answers_as_it_knew_and_needs_a_side(client, notice):
    route = "/api/v1/exercises/AZN1210820C00170000/"
    assert client.get(route).status_code == 400
    earlier = (notice.published_at - dt.timedelta(microseconds=1)).isoformat()
    query = {"side": "assigned", "date": "2021-07-23", "known_at": earlier}
    assert client.get(route, query).json()["movements"][2]["amount"] is None
    unknown = client.get(route.replace("AZN1", "OAK1"), query).json()
    assert (unknown["movements"], unknown["cautions"][0]["code"]) == ([], "no_figure")


def test_the_page_shows_a_file_and_downloads_it(client):
    page = client.post("/exercises/", {"pasted": HEADER + ROW + "<b>x</b>,assigned,1,2021-07-23"})
    assert "1 of 2 rows worked out" in words(page)
    assert "you owe 2,120 AZN and $60,245.10 cash" in words(page)
    assert "<b>x</b>" not in page.text
    download = client.post("/exercises/", {"pasted": HEADER + ROW, "download": "1"})
    assert csv_rows(body(download)) == settled(HEADER + ROW)
    assert "lacks side" in words(client.post("/exercises/", {"pasted": "contract,quantity,date"}))

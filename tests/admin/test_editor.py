import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from adjustments.describe import deliverable_text
from adjustments.terms import CashInLieu, Directive
from memos.admin.editor import editor
from memos.models import LogEntry, Memo
from memos.store.records.rows import value_of
from memos.web.screens import url_of
from tests.support import EXAMPLES, FAULTY, REAL, needs_shared
from tests.support.actions import drafted, published_file, staff, uploaded
from tests.support.forms import here, notes_beside, submit, typed
from tests.support.values import day, memo

ADD, UPLOAD = "/admin/memos/memo/add/", "/admin/memos/memo/upload/"
TYPED = {
    "number": "49014",
    "date": "2021-07-21",
    "subject": "Alexion - Contract Adjustment",
    "series.0.old_symbol": "alxn",
    "series.0.symbol": "AZN1",
    "series.0.effective_date": "7/21/2021",
    "series.0.formula": "2.1243 (AZN) + 60.00",
    "series.0.legs.0.size": "212",
    "series.0.legs.0.ticker": "AZN",
    "series.0.legs.0.cusip": "046353108",
    "series.0.legs.1.kind": "cash_in_lieu",
    "series.0.legs.1.size": ".43",
    "series.0.legs.1.ticker": "AZN",
    "series.0.legs.2.kind": "cash",
    "series.0.legs.2.size": "$6,000.00",
    "series.0.legs.2.working": "$60.00 x 100",
}


@pytest.fixture(autouse=True)
def signed_in(client, approver):
    client.force_login(approver)


def test_a_whole_memo_is_typed_and_published_on_one_screen(client):
    page = submit(client, ADD, TYPED, action="save")
    assert "Delivers 212 AZN + cash in lieu of 0.43 AZN + $6,000.00 cash" in page.text
    assert "Published as memo 49014" in submit(client, here(page), page=page, action="publish").text
    (series,) = value_of(Memo.objects.published().get()).series
    assert series.roots == ("ALXN", "AZN1")
    assert deliverable_text(series) == "212 AZN + cash in lieu of 0.43 AZN + $6,000.00 cash"


@pytest.mark.parametrize(
    ("field", "wrong", "beside", "complaint"),
    [
        ("series.0.legs.0.cusip", "046353109", "series.0.legs.0.cusip", "check digit"),
        ("series.0.legs.0.size", "221", "series.0.formula", "2.2143"),
        ("series.0.legs.2.working", "$66.00 x 100", "series.0.legs.2.size", "$6,600.00"),
        ("series.0.symbol_date", "2021-07-20", "series.0.symbol_date", "before the effective"),
    ],
)
def test_an_error_shows_beside_its_field_and_stops_publication(
    client, field, wrong, beside, complaint
):
    page = submit(client, ADD, TYPED | {field: wrong}, action="publish")
    assert complaint in notes_beside(page, beside)
    assert (typed(page, field), Memo.objects.get().state) == (wrong, "draft")


@pytest.mark.parametrize(
    ("field", "wrong"),
    [
        ("series.0.legs.2.size", "6.000,00"),
        ("series.0.legs.2.ticker", "AZN"),
        ("series.0.strikes", "10"),
        ("date", "soon"),
    ],
)
def test_a_form_that_cannot_be_read_keeps_what_was_typed(client, field, wrong):
    page = submit(client, ADD, TYPED | {field: wrong})
    assert notes_beside(page, field)
    assert (typed(page, field).strip(), typed(page, "series.0.legs.0.size")) == (wrong, "212")
    assert not Memo.objects.exists()


def test_rows_are_added_and_removed_without_losing_anything(client):
    page = submit(client, ADD, TYPED, add="series.0.allocations")
    shares = {"series.0.allocations.0.ticker": "AZN", "series.0.allocations.0.percent": "100%"}
    page = submit(client, ADD, shares, page, add="series")
    assert not Memo.objects.exists()
    twin = {
        "series.1.old_symbol": "1ALXN",
        "series.1.symbol": "1AZN1",
        "series.1.legs.1.remove": "on",
    }
    submit(client, ADD, twin, page)
    first, second = value_of(Memo.objects.get()).series
    assert (len(first.legs), len(second.legs), second.allocations) == (3, 2, (("AZN", 100),))


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.txt")), ids=lambda path: path.stem)
def test_saving_an_untouched_reading_changes_nothing(client, path):
    assert "The draft is saved" in submit(client, url_of(uploaded(path))).text
    assert not LogEntry.objects.filter(action="edited").exists()


def test_a_figure_changed_from_the_source_is_pointed_out(client):
    page = submit(
        client, url_of(uploaded("dividend-strike-reduction")), {"series.0.strike_reduction": "1.42"}
    )
    assert "read as 1.24" in notes_beside(page, "series.0.strike_reduction")


def test_two_editors_cannot_overwrite_each_other_unknowingly(client):
    url = url_of(draft := uploaded("noble-adjustment"))
    opened = client.get(url)
    other = type(client)()
    other.force_login(staff("Preparer"))
    submit(other, url, {"issuer": "Theirs"})
    clash = submit(client, url, {"issuer": "Mine"}, opened, action="publish")
    assert "preparer saved this draft" in clash.text
    assert (typed(clash, "issuer"), "Theirs" in clash.text) == ("Mine", True)
    submit(client, url, page=clash)
    draft.refresh_from_db()
    assert (draft.issuer, draft.state) == ("Mine", "draft")


def test_a_published_memo_is_read_only(client):
    url = url_of(memo := published_file("noble-adjustment"))
    assert "nothing more was saved" in client.post(url, TYPED, follow=True).text
    assert Memo.objects.get().document == memo.document


def test_a_draft_is_previewed_by_staff_and_seen_by_nobody_else(client):
    draft = uploaded("noble-adjustment")
    assert "Preview of a draft" in submit(client, url_of(draft), action="preview").text
    client.logout()
    assert client.get(f"/admin/memos/memo/{draft.pk}/preview/").status_code == 302
    for url in (
        "/",
        "/?q=noble",
        "/memos/47677/",
        "/memos/47677/original/",
        "/symbols/CVX1/",
        "/pending/",
    ):
        assert "NOBLE" not in client.get(url, follow=True).text


def test_pasted_text_fills_the_same_screen(client):
    page = submit(client, UPLOAD, {"text": (FAULTY / "cusip-check-digit.txt").read_text()})
    assert "99101A207" in notes_beside(page, "series.0.legs.0.cusip")


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "empty"), (b"\0\1\2\3" * 99, "binary"), (b"Lunch is at noon.", "memo")],
)
def test_a_bad_upload_names_its_cause(client, content, cause):
    page = client.post(UPLOAD, {"uploads": SimpleUploadedFile("x.txt", content)})
    assert cause in page.context["form"].non_field_errors()[0]
    assert not Memo.objects.exists()


def test_too_many_files_are_refused_with_advice(client, settings):
    settings.DATA_UPLOAD_MAX_NUMBER_FILES = 1
    page = client.post(UPLOAD, {"uploads": [SimpleUploadedFile(name, b"x") for name in "ab"]})
    assert (page.status_code, "or a zip" in page.text) == (400, True)


@needs_shared
def test_the_real_memos_go_from_upload_to_the_public_pages(client):
    for path in sorted(path for path in REAL.iterdir() if path.suffix != ".json"):
        page = client.post(
            UPLOAD, {"uploads": SimpleUploadedFile(path.name, path.read_bytes())}, follow=True
        )
        assert (
            "Published as"
            in submit(client, page.request["PATH_INFO"], page=page, action="publish").text
        )
    for symbol, words in {
        "AZN1": "212 AZN + cash in lieu of 0.43 AZN + $6,000.00 cash",
        "MDA1": "31 MDA + cash in lieu of 0.32 MDA + $1,750.00 cash",
        "1CVX1": "11 CVX + $66.39 cash",
        "LVNA1": "100 LVNTA + 10 CHUBA + 20 CHUBK",
        "SIVBQ": "100 SIVBQ",
        "LVGO": "59 TDOC + cash in lieu of 0.20 TDOC + $1,133.00 cash",
    }.items():
        assert words in client.get(f"/symbols/{symbol}/").text
    assert not LogEntry.objects.filter(action="edited").exists()


def test_what_a_memo_does_in_words_is_shown_and_can_be_edited(client, approver):
    client.force_login(approver)
    said = Directive("postpone", "ABC", day("2024-06-17"))
    draft = drafted(memo(7, "2024-05-13", directives=(said,)))
    submit(client, url_of(draft), {"directives.0.date": "2024-06-18"}, action="save")
    draft.refresh_from_db()
    assert value_of(draft).directives == (Directive("postpone", "ABC", day("2024-06-18")),)
    page = submit(client, url_of(draft), {"directives.0.kind": "consolidate"}, action="save")
    assert "has no successor" in notes_beside(page, "directives.0.successor")


def test_an_action_that_is_added_and_left_blank_does_nothing(client):
    draft = drafted(memo(7, "2024-01-02", references=(6,)))
    added = submit(client, url_of(draft), add="directives")
    submit(client, url_of(draft), page=added, action="save")
    assert value_of(Memo.objects.get()).directives == ()


@pytest.mark.parametrize("cash", [None, CashInLieu()])
def test_an_edit_keeps_whether_a_memo_with_no_dates_fixes_cash(client, cash):
    draft = drafted(memo(7, "2024-01-02", cash_in_lieu=cash))
    submit(client, url_of(draft), {"issuer": "Yunxi"}, action="save")
    saved = value_of(Memo.objects.get())
    assert (saved.issuer, saved.cash_in_lieu) == ("Yunxi", cash)


def test_no_row_of_a_long_list_is_lost_and_a_false_count_makes_none(client, monkeypatch):
    monkeypatch.setattr(editor, "MOST_ROWS", 2)
    ends = tuple(Directive("expire", root, day("2024-02-16")) for root in "ABC")
    url = url_of(drafted(memo(7, "2024-01-02", directives=ends)))
    assert typed(submit(client, url, add="directives"), "directives.count") == "4"
    forged = submit(client, url, {"directives.count": "9999"}, add="series")
    assert typed(forged, "directives.count") == "3"
    submit(client, url, action="save")
    assert value_of(Memo.objects.get()).directives == ends


def test_a_second_click_on_discard_is_no_error(client):
    url = f"/admin/memos/memo/{drafted(memo(7, '2024-01-02')).pk}/discard/"
    assert [client.post(url).status_code for _ in "12"] == [302, 302]
    assert not Memo.objects.exists()


@pytest.mark.parametrize(
    ("field", "date", "complaint"),
    [
        ("date", "9999-12-31", "Check the year"),
        ("date", "0001-01-01", "Check the year"),
        ("accelerated_to", "2025-03-21", "date too"),
    ],
)
def test_the_composer_refuses_a_date_that_it_cannot_use(client, field, date, complaint):
    merger = {"kind": "cash_merger", "ticker": "ABC", "roots": "ABC", "facts": "$60.00"}
    assert complaint in submit(client, "/admin/memos/memo/compose/", merger | {field: date}).text


def test_a_reason_to_overrule_outlasts_an_added_row(client):
    submit(client, ADD, TYPED | {"series.0.formula": "2.1243 (AZN) + 66.00"}, action="save")
    url = url_of(Memo.objects.get())
    field = re.search(r'name="(reason\.\w+)"', client.get(url).text)[1]
    added = submit(client, url, {field: 'A "misprint"'}, add="directives")
    assert typed(added, field) == 'A "misprint"'
    assert "A &quot;misprint&quot;" in submit(client, url, page=added, action="save").text
    assert LogEntry.objects.filter(note__endswith='Reason: A "misprint"').count() == 1


def test_staff_can_depart_from_the_rules_of_settlement_and_give_key_dates(client):
    entries = {"series.0.legs.0.delayed": "True", "series.0.legs.0.via": "broker_to_broker"}
    page = submit(client, ADD, TYPED | entries | {"key_dates.vote": "2021-05-11"}, action="save")
    assert "212 AZN settles broker to broker, delayed" in page.text
    submit(client, here(page), page=page, action="publish")
    published = client.get("/api/v1/memos/49014/").json()
    assert published["key_dates"]["vote"] == "2021-05-11"
    terms = client.get("/api/v1/terms/AZN1/?as_of=2021-07-23").json()
    assert [(leg["via"], leg["delayed"]) for leg in terms["terms"]["legs"]] == [
        ("broker_to_broker", True),
        ("occ", True),
        ("occ", True),
    ]
    assert [each["code"] for each in terms["cautions"]] == ["broker_to_broker"]


def test_a_restriction_that_was_not_read_is_added_by_hand(client):
    subject = "Oak Mills - Removal from Ex by Ex Processing"
    page = submit(client, ADD, {"date": "2024-03-04", "subject": subject}, action="save")
    assert "no root was found for which it begins or ends" in page.text
    page = submit(client, here(page), page=page, add="directives")
    row = {"kind": "no_automatic_exercise", "root": "oak", "date": "2024-03-04"}
    entries = {f"directives.0.{name}": value for name, value in row.items()}
    page = submit(client, here(page), entries, page=page, action="save")
    submit(client, here(page), page=page, action="publish")
    assert "not exercised automatically" in client.get("/symbols/OAK/").text

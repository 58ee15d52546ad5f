"""What members and staff are told of where a figure came from."""

import io
from dataclasses import replace
from decimal import Decimal

import pytest
from PIL import Image

from adjustments.edits import edits
from memos.models import Memo, Upgrade
from memos.reading.files import draw_page
from memos.store.records.rows import value_of
from memos.store.upgrading import finish_upgrades
from memos.web.screens import url_of
from memos.workflow.drafting import drafts
from memos.workflow.publishing import publish, upload, withdraw
from tests.reading.documents import pdf
from tests.support import EXAMPLES
from tests.support.actions import drafted, finalized, published, reworded, uploaded
from tests.support.forms import submit
from tests.support.members import pdf_text, words
from tests.support.values import day, memo, series

USO = memo(46891, "2020-04-22", series("USO>USO1", "12 USO + $5.00", "2020-04-29"))


def with_series(value, **changes):
    return replace(value, series=(replace(value.series[0], **changes), *value.series[1:]))


def test_every_memo_has_a_source_which_a_correction_keeps(noble, client):
    finalized()
    published(USO)
    composed = drafts.create_draft(replace(USO, number=5, ref=""), None, origin="composed")
    reworded(publish(composed, None))
    sources = {"47677": "official", "N-2020-0001": "generated", "46891": "typed", "5": "composed"}
    listed = client.get("/api/v1/memos/").json()["results"]
    assert {each["ref"]: each["source"] for each in listed} == sources
    for ref, source in sources.items():
        assert client.get(f"/api/v1/memos/{ref}/").json()["source"] == source
        page, label = client.get(f"/memos/{ref}/").text, Memo.Source(source).label
        assert (label in page, "Terms as issued" in page) == (True, source == "official")
        assert label in pdf_text(client.get(f"/memos/{ref}/pdf/"))


def test_members_see_what_the_file_said_even_of_a_memo_from_before_an_upgrade(client):
    draft = uploaded("dividend-strike-reduction")
    changed = with_series(value_of(draft), strike_reduction=Decimal("1.42"), strikes=())
    ref = publish(drafts.save_draft(draft, changed, None), None).ref
    Memo.objects.update(source="typed", edits="[]")
    Upgrade.objects.create(name="sources")
    finish_upgrades()
    found = client.get(f"/api/v1/memos/{ref}/").json()
    edit = {"field": "Series 1, strike reduction", "file": "1.24", "now": "1.42"}
    assert (found["source"], found["edits"][0]) == ("edited", edit)
    assert "strike reduction</th><td>1.24</td><td>1.42<" in client.get(f"/memos/{ref}/").text
    assert "Edited by staff" in client.get("/").text
    assert "the file said 1.24, and this says 1.42" in pdf_text(client.get(f"/memos/{ref}/pdf/"))


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        (replace(USO, subject="Tidied", issuer="Added"), []),
        (with_series(USO, legs=series("X", "12.0 USO + $5").legs, formula="0.12 USO"), []),
        (replace(USO, date=day("2020-04-23")), [("Date", "2020-04-22", "2020-04-23")]),
        (replace(USO, anticipated=True), [("Anticipated", "No", "Yes")]),
        (
            with_series(USO, legs=USO.series[0].legs[1:]),
            [("Series 1, legs", "12 USO + $5.00 cash", "$5.00 cash")],
        ),
    ],
)
def test_what_counts_as_a_changed_figure(now, expected):
    assert [(each.label, each.was, each.now) for each in edits(USO, now)] == expected


def test_a_replaced_or_withdrawn_notice_is_marked_in_every_list(noble, admin_client):
    withdraw(finalized(CVX="70"), "Too early", None)
    wrong = finalized(CVX="27.96")
    right = finalized(corrects=wrong)
    admin = [f"/admin/memos/{name}/" for name in ("memo", "finalization", "series")]
    for url in ("/", "/?symbol=CVX1", "/symbols/CVX1/", *admin):
        text = admin_client.get(url).text
        assert (f"Replaced by {right.ref}" in text, "Withdrawn" in text) == (True, True), url
    related = admin_client.get("/memos/47677/").text
    assert (", replaced" in related, ", withdrawn" in related) == (True, True)
    listed = admin_client.get("/api/v1/memos/").json()["results"]
    assert [each["replaced_by"] for each in listed] == [None, right.ref, None, None]
    withdraw(right, "A slip", None, bring_back=True)
    assert "Replaced by" not in admin_client.get("/").text


def test_staff_read_plain_words(admin_client):
    url = url_of(uploaded("dividend-strike-reduction"))
    page = submit(admin_client, url, {"anticipated": "on", "kinds": "stock_dividend"})
    text = words(submit(admin_client, url, page=page, action="publish"))
    for said in (
        "(system) uploaded its file",
        "AnticipatedNoYes",
        "Special dividendStock dividend",
    ):
        assert said in text
    assert "uploaded its file" in admin_client.get("/admin/memos/logentry/").text


def test_a_pdf_s_own_pages_stand_beside_the_form(admin_client):
    draft, _ = upload(pdf((EXAMPLES / "noble-adjustment.txt").read_text()), "memo.pdf", None)
    page = f"/admin/memos/memo/{draft.pk}/page/"
    assert f'src="{page}1/"' in admin_client.get(url_of(draft)).text
    picture = Image.open(io.BytesIO(admin_client.get(f"{page}1/").content))
    assert (picture.format, picture.convert("L").getextrema()) == ("PNG", (0, 255))
    assert admin_client.get(f"{page}99999/").status_code == 404
    assert "<img" not in admin_client.get(url_of(drafted(USO))).text.partition('id="editor"')[2]


def test_each_frame_of_a_scan_is_a_page_and_another_file_has_none():
    frames = [Image.new("L", (40, 60), shade) for shade in (255, 0)]
    frames[0].save(tiff := io.BytesIO(), "TIFF", save_all=True, append_images=frames[1:])
    count, picture = draw_page(tiff.getvalue(), 2)
    assert (count, Image.open(io.BytesIO(picture)).getpixel((0, 0))) == (2, (0, 0, 0))
    assert draw_page(b"Just text", 1) == draw_page(b"%PDF-1.4 cut short", 1) == (0, b"")

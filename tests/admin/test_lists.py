"""The admin's lists: what they show, find, filter and export."""

import csv
import datetime as dt
import io
from dataclasses import replace
from decimal import Decimal

import pytest

from adjustments.differences import Difference
from memos.models import LogEntry, SiteSettings
from memos.store.records.rows import value_of
from memos.web.screens import url_of
from memos.workflow.drafting.drafts import save_draft, start_correction
from memos.workflow.publishing import publish, withdraw
from tests.support.actions import drafted, published, reworded
from tests.support.members import adjusted
from tests.support.values import memo, series

CUSIP = "084670702"


def spin_off(number):
    terms = series("ABC>ABC1", "100 ABC + 5 BRK.B", "2021-03-01")
    own, new = terms.legs
    shares = (("ABC", Decimal(90)), ("BRK.B", Decimal(10)))
    terms = replace(terms, legs=(own, replace(new, cusip=CUSIP)), allocations=shares)
    return memo(number, "2021-02-26", terms)


@pytest.fixture
def rows(admin_client):
    def listed(model, **query):
        return [*admin_client.get(f"/admin/memos/{model}/", query).context["cl"].result_list]

    return listed


@pytest.mark.parametrize("store", [drafted, published])
@pytest.mark.parametrize("term", [CUSIP, "brkb", "BRK.B"])
def test_each_kind_of_row_is_found_by_its_security(rows, store, term):
    adjusted(2, "DEF>DEF1", "5 DEF", "2021-03-01")
    row = store(spin_off(1))
    assert [str(each) for each in rows("series", q=term)] == ["ABC1"]
    assert [each.ticker for each in rows("deliverableleg", q=term)] == ["BRK.B"]
    assert [each.percent for each in rows("settlementallocation", q=term)] == [10]
    assert rows("memo", q=term) == [row]
    assert len(rows("deliverableleg", q="abc1")) == len(rows("deliverableleg", q="1")) == 2


def test_lists_show_current_versions_unless_asked(rows):
    first = published(spin_off(1))
    second = reworded(first)
    correction = start_correction(second, None)
    gone = withdraw(adjusted(2, "DEF>DEF1", "5 DEF", "2021-03-01"), "Not ours", None)
    assert rows("memo") == [gone, second]
    assert rows("memo", standing="draft") == [correction]
    assert rows("memo", standing="current") == [second]
    for version, expected in {"": second, "replaced": first, "withdrawn": gone}.items():
        assert [each.memo for each in rows("series", version=version)] == [expected]
    assert len(rows("deliverableleg", version="all", kind__exact="security")) == 7
    assert rows("series", product="future") == rows("series", effective="future") == []


def test_a_superseded_memo_is_filtered_as_that(rows):
    old = published(spin_off(1))
    new = published(replace(spin_off(2), revision="correction", references=(1,)))
    assert (rows("memo", standing="superseded"), rows("memo", standing="current")) == ([old], [new])


def test_a_series_leads_to_its_draft_or_to_a_correction(admin_client):
    draft = drafted(spin_off(1))
    url = url_of(draft.series.get())
    page = admin_client.get(url).text
    assert all(each in page for each in ("Edit its draft", f"CUSIP {CUSIP}", "10% to BRK.B"))
    publish(draft, None)
    assert f'action="/admin/memos/memo/{draft.pk}/correct/"' in admin_client.get(url).text


def test_a_list_goes_on_to_its_last_row_though_it_counts_only_a_few_pages_ahead(admin_client):
    LogEntry.objects.bulk_create(LogEntry(who="a", action="b", target=at) for at in range(5060))
    url = "/admin/memos/logentry/"
    assert "1 to 50 of more than 200 log entries" in " ".join(admin_client.get(url).text.split())
    last = " ".join(admin_client.get(url, {"p": 102}).text.split())
    assert "5,051 to 5,060 of 5,060 log entries" in last


def test_a_memos_page_says_what_each_version_changed_and_logs_them_all(admin_client, approver):
    draft = start_correction(published(spin_off(1)), approver)
    value = replace(value_of(draft), date=dt.date(2021, 2, 25))
    page = admin_client.get(url_of(publish(save_draft(draft, value, approver), approver)))
    versions, log = page.text.partition('id="versions"')[2].split('id="log"')
    assert "<td>February 26, 2021</td><td>February 25, 2021</td>" in versions
    assert all(each in log for each in ("typed it in", "started a correction", "corrected it"))


def test_the_log_is_filtered_by_date_person_and_action_and_exported(admin_client, rows):
    late = dt.datetime(2021, 3, 2, 3, tzinfo=dt.UTC)  # Still March 1 in New York.
    wanted = LogEntry.objects.create(at=late, who="ann", action="edited", target="=1+1")
    LogEntry.objects.create(at=late, who="bob", action="edited")
    LogEntry.objects.create(at=late, who="ann", action="retried")
    LogEntry.objects.create(at=late + dt.timedelta(hours=3), who="ann", action="edited")
    query = {"who": "ann", "action": "edited", "from": "2021-03-01", "through": "2021-03-01"}
    assert rows("logentry", **query) == rows("logentry", q="1+1") == [wanted]
    assert "March 1, 2021, 22:00 EST" in admin_client.get("/admin/memos/logentry/", query).text
    export = admin_client.get("/admin/memos/logentry/export/", query).getvalue().decode()
    assert [*csv.reader(io.StringIO(export))][1:] == [
        ["2021-03-01T22:00:00-05:00", "ann", "edited", "'=1+1", "", ""]
    ]
    unread = admin_client.get("/admin/memos/logentry/", {"from": "soon"}, follow=True)
    assert "could not be read" in unread.text


def test_errors_have_the_operators_name_the_menu_and_a_way_on(client, viewer):
    SiteSettings.objects.create(name="Quill & Co")
    assert "Quill &amp; Co" in client.get("/admin/login/").text
    client.force_login(viewer)
    for url, status in {"/admin/memos/memo/add/": 403, "/admin/memos/memo/9/change/": 404}.items():
        page = client.get(url)
        assert page.status_code == status
        assert all(each in page.text for each in ("Quill &amp; Co", "Daily work", "Go to the desk"))
        assert "Site settings" in page.text
        assert "Users" not in page.text


def test_a_printed_formula_is_named_in_plain_words():
    assert Difference("series.0.printed.formula", None, "x").label == "Series 1, printed formula"

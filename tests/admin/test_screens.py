import pytest
from django.contrib import admin
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from memos.desk.panels import panels
from memos.made_up.demo import fill_demo
from memos.models import Finalization, Job, LogEntry, Memo, Retirement, SiteSettings
from memos.web.screens import url_of
from tests.support.actions import finalized, published_file, run_jobs, terms_on, uploaded
from tests.support.forms import confirmed, here, submit
from tests.support.members import words

FINALIZE = "/admin/memos/pendingcashinlieu/CVX1/"
PRICE = {"price.CVX": "72.96", "date": "2020-10-14"}


def test_the_demo_has_every_state_and_fills_the_desk(admin_client):
    fill_demo()
    fill_demo()
    assert set(Memo.objects.values_list("state", flat=True)) == set(Memo.State.values)
    assert [panel.title for panel in panels() if not panel.count] == [
        "Conflicts",
        "Answers changed by the upgrade",
        "Directories to check",
        "Ended by the latest directory",
        "Failing webhooks",
        "Waiting for approval",
    ]
    for panel in panels():
        for url in {item.url for item in panel.items} | {panel.url or "/"}:
            assert admin_client.get(url).status_code == 200, url


def test_every_list_and_every_record_opens(admin_client):
    fill_demo()
    for model in admin.site._registry:
        url = reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist")
        for query in ("", "?q=BRNM1", '?q="x%00'):
            assert admin_client.get(url + query, follow=True).status_code == 200, url + query
    for model in (Memo, Finalization, Job, LogEntry):
        for row in model.objects.all():
            assert admin_client.get(url_of(row)).status_code == 200


@pytest.mark.parametrize("term", ["47677", "cvx1", "noble"])
def test_memos_are_found_as_drafts_and_once_published(admin_client, term):
    uploaded("general-notice")
    for step in (uploaded, published_file):
        memo = step("noble-adjustment")
        assert list(
            admin_client.get("/admin/memos/memo/", {"q": term}).context["cl"].result_list
        ) == [memo]


@pytest.mark.parametrize("term", ["CRÉDIT", "credit agr"])
def test_a_drafts_subject_is_found_in_any_case_and_without_accents(admin_client, term):
    draft = uploaded("general-notice")
    Memo.objects.update(subject="Crédit Agricole")
    page = admin_client.get("/admin/memos/memo/", {"q": term})
    assert list(page.context["cl"].result_list) == [draft]


def test_pending_fractions_are_listed_oldest_first(admin_client, in_2025):
    for name in (
        "reverse-split-wrapped-labels",
        "noble-adjustment",
        "anticipated-symbol-undecided",
    ):
        published_file(name)
    rows = admin_client.get("/admin/memos/pendingcashinlieu/").context["rows"]
    assert [each.symbols for each, _, _ in rows] == [["CVX1", "1CVX1"], ["VNTQ1"]]


def test_only_the_figures_that_were_previewed_are_confirmed(admin_client):
    published_file("noble-adjustment")
    preview = submit(admin_client, FINALIZE, PRICE)
    assert "$66.39" in preview.text
    changed = submit(admin_client, FINALIZE, {"price.CVX": "27.96"}, preview, action="confirm")
    assert "differ from those in your preview" in changed.text
    assert "Queued" in submit(admin_client, FINALIZE, page=preview, action="confirm").text
    run_jobs()
    assert "N-2020-0001" in submit(admin_client, FINALIZE, page=preview, action="confirm").text
    assert Finalization.objects.count() == 1


def test_a_price_is_corrected_from_its_notice(admin_client):
    published_file("noble-adjustment")
    url = f"{FINALIZE}correct/{finalized(CVX='27.96').pk}/"
    stopped = submit(admin_client, url, page=submit(admin_client, url, PRICE), action="confirm")
    assert "far from the price that it replaces in N-2020-0001, $27.96" in words(stopped)
    submit(
        admin_client, url, {"confirmation": "Two digits were swapped"}, stopped, action="confirm"
    )
    run_jobs()
    assert terms_on("CVX1", "2020-10-14")["terms"]["legs"][1]["amount"] == "66.39"


def test_a_notice_can_be_edited_as_a_draft_to_override_an_assumed_rule(admin_client):
    published_file("noble-adjustment")
    page = submit(admin_client, FINALIZE, PRICE, action="draft")
    change = {"cash_in_lieu.shares_settled_through": "2020-10-12"}
    page = submit(admin_client, here(page), change, action="save")
    submit(admin_client, here(page), page=page, action="publish")
    assert str(Memo.objects.published().get(generated=True).shares_settled_through) == "2020-10-12"


def test_a_root_is_retired_and_that_is_undone(admin_client):
    published_file("noble-adjustment")
    url, form = "/admin/memos/retirement/", {"date": "2023-01-23", "reason": "All expired"}
    assert "No published series" in submit(admin_client, f"{url}add/", form, symbol="CVX9").text
    shown = submit(admin_client, f"{url}add/", form, symbol="cvx1")
    assert "pending for CVX1, and could no longer be priced" in shown.text
    assert "1CVX1 will stay in force" in shown.text
    assert not Retirement.objects.exists()
    submit(admin_client, f"{url}add/", page=shown, action="confirm")
    assert terms_on("CVX1", "2023-01-23")["status"] == "ended"
    confirmed(admin_client, f"{url}{Retirement.objects.get().pk}/undo/", reason="Still open")
    assert terms_on("CVX1", "2023-01-23")["status"] == "in_force"


def test_the_operator_s_words_reach_the_public_pages_and_the_log(admin_client):
    url = "/admin/memos/sitesettings/"
    submit(admin_client, url, {"name": "Desk & Co", "two_person_rule": "on"})
    assert "Desk &amp; Co" in admin_client.get("/").text
    assert SiteSettings.load().two_person_rule
    assert ["Two person rule", False, True] in LogEntry.objects.get().changes


def test_selected_drafts_are_published_except_those_with_errors(admin_client):
    url = "/admin/memos/memo/"
    good, bad = uploaded("noble-adjustment"), uploaded("general-notice")
    Memo.objects.filter(pk=bad.pk).update(subject="")
    chosen = {"action": "publish_selected", "_selected_action": [good.pk, bad.pk]}
    shown = admin_client.post(url, chosen)
    assert "Its contracts trade as CVX1" in shown.text
    assert "Not published" in shown.text
    assert not Memo.objects.published().exists()
    submit(admin_client, url, page=shown)
    assert list(Memo.objects.published()) == [good]


def test_the_index_is_loaded_in_the_admin(admin_client):
    export = SimpleUploadedFile(
        "x.csv", b"number;post date;ex/eff date;title\n90001;10/26/2020;;Quill - Reverse Split\n"
    )
    page = admin_client.post("/admin/memos/knownmemo/load/", {"file": export}, follow=True)
    assert "1 memo listed; 1 not held" in page.text

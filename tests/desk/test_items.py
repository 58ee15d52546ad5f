"""Each item on the desk leads to its action, and can be put away."""

from dataclasses import replace

import pytest

from memos.desk.first_steps import first_steps
from memos.desk.panels import panels
from memos.made_up.demo import fill_demo
from memos.models import Job, KnownMemo, LogEntry, PutAway, SiteSettings
from memos.store.queries.upcoming import disputes
from memos.store.records.rows import value_of
from memos.workflow.drafting.drafts import save_draft, start_correction
from memos.workflow.publishing import publish
from tests.support.actions import composed, published_file, staff
from tests.support.forms import here, submit, typed
from tests.support.members import adjusted
from tests.support.reports import reported
from tests.support.values import legs

pytestmark = pytest.mark.django_db


def items(name):
    return next(each for each in panels() if each.name == name).items


def correct_to(row, deliverable):
    value = value_of(draft := start_correction(row, None))
    value = replace(value, series=(replace(value.series[0], legs=legs(deliverable)),))
    publish(save_draft(draft, value, None), None)


def test_an_empty_desk_gives_the_first_steps_until_each_is_taken(admin_user, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    assert [each.label for each in first_steps(admin_user).items] == [
        "Name your firm",
        "Add your colleagues",
        "Load your memos",
        "Or start from OCC's report",
        "Set up mail",
    ]
    assert [each.label for each in first_steps(staff("Preparer")).items] == ["Load your memos"]
    SiteSettings.objects.create(name="Quill")
    published_file("noble-adjustment")
    assert [each.label for each in first_steps(admin_user).items] == ["Set up mail"]


def test_an_item_of_every_panel_is_put_away_with_a_reason_and_brought_back(admin_client):
    fill_demo()
    before = {each.name: each.count for each in panels()}
    for panel in (each for each in panels() if each.count):
        url = here(
            admin_client.get(f"/admin/put-away/{panel.name}/{panel.items[0].key}/", follow=True)
        )
        assert "required" in submit(admin_client, url).text
        submit(admin_client, url, {"reason": "Known"})
    assert {each.name: each.count for each in panels()} == {
        k: max(0, n - 1) for k, n in before.items()
    }
    assert LogEntry.objects.filter(action="put away an item", note="Known").count() == sum(
        map(bool, before.values())
    )
    chosen = [each.pk for each in PutAway.objects.all()]
    admin_client.post("/admin/memos/putaway/", {"action": "bring_back", "_selected_action": chosen})
    assert {each.name: each.count for each in panels()} == before


def test_a_difference_that_was_put_away_returns_when_it_changes(admin_client):
    adjusted(1, "ABC>ABC1", "5 ABC", "2020-04-29")
    reported("2020-05-04", ABC1="6 ABC")
    submit(admin_client, f"/admin/put-away/differences/{items('differences')[0].key}/", reason="x")
    reported("2020-05-05", ABC1="6 ABC")
    assert not items("differences")
    reported("2020-05-06", ABC1="7 ABC")
    assert items("differences")


def test_missing_memos_are_put_away_by_kind_unless_they_have_another(admin_client):
    kinds = {1: ["election"], 2: ["election"], 3: ["merger", "election"], 4: ["cash_merger"]}
    KnownMemo.objects.bulk_create(KnownMemo(number, kinds=each) for number, each in kinds.items())
    submit(admin_client, "/admin/memos/knownmemo/1/change/", what="election", reason="No terms")
    assert [each.label for each in items("missing")] == ["4", "3"]
    away = admin_client.get("/admin/memos/knownmemo/", {"held": "away"}).context["cl"].result_list
    assert [each.number for each in away] == [2, 1]


def test_a_difference_shows_occs_figures_beside_ours_and_beside_the_correction(admin_client):
    row = adjusted(1, "ABC>ABC1", "25 ABC", "2020-04-29")
    reported("2020-05-04", ABC1="52 ABC")
    page = admin_client.get(items("differences")[0].url).text
    assert all(each in page for each in ("<td>52 ABC</td>", "<td>25 ABC</td>", "Correct memo 1"))
    editor = admin_client.post(f"/admin/memos/memo/{row.pk}/correct/", follow=True)
    assert "<td>52 ABC</td>" in editor.text.partition('id="reported"')[2]


def test_a_failed_task_says_why_and_has_retry(admin_client):
    job = Job.objects.create(
        kind="webhook",
        key="webhook:1:5",
        state="failed",
        error="No route",
        due_at="2021-01-01T00:00Z",
    )
    url = items("tasks")[0].url
    assert "No route" in admin_client.get(url).text
    page = submit(admin_client, url, action="retry")
    job.refresh_from_db()
    assert job.state == "queued"
    assert "webhook:1:5" not in page.text + admin_client.get("/admin/memos/logentry/").text


def test_a_conflict_is_ended_by_composing_again_with_nothing_to_type(admin_client):
    first = adjusted(1, "ABC>ABC1", "50 ABC", "2021-01-04")
    made = publish(composed("MERGER", "ABC", "2 XYZ", "2021-03-01", "ABC1"), None)
    correct_to(first, "60 ABC")
    again = f"/admin/memos/memo/{made.pk}/compose-again/"
    assert again in admin_client.get(items("conflicts")[0].url).text
    page = submit(admin_client, again)
    assert (typed(page, "series.0.symbol"), typed(page, "series.0.legs.0.size")) == ("XYZ1", "120")
    submit(admin_client, here(page), action="publish")
    assert not disputes()


def test_a_count_of_errors_follows_what_is_published_later(admin_client):
    first = adjusted(1, "ABC>ABC1", "50 ABC", "2021-01-04")
    composed("MERGER", "ABC", "2 XYZ", "2021-03-01", "ABC1")
    assert items("drafts")[0].detail == "No errors"
    correct_to(first, "60 ABC")
    assert items("drafts")[0].detail == "1 error"
    assert "Draft, 1 error" in admin_client.get("/admin/memos/memo/").text

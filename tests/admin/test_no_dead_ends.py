"""Typing is never lost, and every screen has a way on."""

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from lxml import html

from memos.api.models import Token
from memos.models import Batch, KnownMemo, Memo, Report
from memos.web.screens import url_of
from memos.workflow.drafting.drafts import discard, start_correction
from memos.workflow.importing import bulk
from memos.workflow.publishing import publish
from tests.support import EXAMPLES, PASSWORD
from tests.support.actions import published_file, run_jobs, uploaded
from tests.support.forms import here, submit, typed
from tests.support.reports import DIRECTORY, SETTLEMENTS

UPLOAD = "/admin/memos/memo/upload/"
INDEX = b"number,post date,ex/eff date,title\n90001,10/26/2020,,Quill - Reverse Split\n"


def follow_form(client, page, changes=(), **headers):
    """Submits the page's main form to wherever it posts."""
    form = html.fromstring(page.text).xpath("//*[@id='content']//form")[0]
    data = {}
    for name, value in form.form_values():
        data.setdefault(name, []).append(value)
    return client.post(form.action or here(page), {**data, **dict(changes)}, follow=True, **headers)


def upload(client, files, **more):
    uploads = [SimpleUploadedFile(name, data) for name, data in files.items()]
    return client.post(UPLOAD, {"uploads": uploads, **more}, follow=True)


def test_typing_survives_an_expired_sign_in_and_a_wrong_password(approver):
    client, draft = Client(enforce_csrf_checks=True), uploaded("noble-adjustment")
    client.force_login(approver)
    page = client.get(url_of(draft))
    del client.cookies["sessionid"]
    page = follow_form(client, page, {"subject": "Typed <late>", "action": "save"})
    assert "What you typed is kept" in page.text
    page = follow_form(client, page, {"username": "approver", "password": "wrong"})
    page = follow_form(client, page, {"username": "approver", "password": PASSWORD})
    assert Memo.objects.get().subject != "Typed <late>"
    assert "The draft is saved" in follow_form(client, page).text
    assert Memo.objects.get().subject == "Typed <late>"


def test_a_form_spoilt_by_a_new_sign_in_is_kept_only_if_it_came_from_this_site(approver):
    client, draft = Client(enforce_csrf_checks=True), uploaded("noble-adjustment")
    client.force_login(approver)
    page, changes = client.get(url_of(draft)), {"subject": "Mine", "action": "save"}
    client.cookies["csrftoken"] = "x" * 32
    assert "Mine" not in follow_form(client, page, changes, HTTP_ORIGIN="http://other.test").text
    follow_form(client, follow_form(client, page, changes, HTTP_ORIGIN="http://testserver"))
    assert Memo.objects.get().subject == "Mine"


def test_a_password_is_never_carried_across_a_sign_in(client, db):
    page = client.post("/admin/password_change/", {"old_password": "secret"}, follow=True)
    assert 'name="typed"' not in page.text


def test_typing_survives_a_draft_that_was_discarded_meanwhile(admin_client):
    draft = uploaded("noble-adjustment")
    page = admin_client.get(url := url_of(draft))
    discard(draft, None)
    page = submit(admin_client, url, {"subject": "Mine"}, page, action="save")
    assert typed(page, "subject") == "Mine"
    follow_form(admin_client, page, {"action": "save"})
    assert (Memo.objects.get().subject, Memo.objects.get().series.count()) == ("Mine", 2)


def test_typing_survives_a_draft_that_was_published_meanwhile(admin_client):
    draft = uploaded("noble-adjustment")
    page = admin_client.get(url := url_of(draft))
    publish(draft, None)
    assert "nothing more was saved" in submit(admin_client, url, page=page, action="publish").text
    kept = submit(admin_client, url, {"subject": "Mine"}, page, action="save")
    follow_form(admin_client, kept, {"action": "save"})
    assert Memo.objects.drafts().get(corrects=draft).subject == "Mine"


def test_upload_knows_the_index_and_the_daily_files(admin_client):
    assert "The index, with 1 memo." in upload(admin_client, {"x.csv": INDEX}).text
    assert "No memo: 4" in upload(admin_client, {"x.txt": SETTLEMENTS.read_bytes()}).text
    directory = {"x.txt": DIRECTORY.read_bytes()}
    assert "Day of the directory" in upload(admin_client, directory).text
    upload(admin_client, directory, date="2021-09-08")
    assert (Memo.objects.count(), KnownMemo.objects.count(), Report.objects.count()) == (0, 1, 2)


def test_among_other_files_too_unless_the_role_may_not_load_them(client, preparer):
    client.force_login(preparer)
    upload(client, {"x.csv": INDEX, "x.txt": SETTLEMENTS.read_bytes()})
    run_jobs()
    assert "your role may not load" in client.get(url_of(Batch.objects.get())).text
    assert (Memo.objects.count(), KnownMemo.objects.count(), Report.objects.count()) == (0, 1, 0)


def test_the_api_makes_no_draft_of_the_index(client, approver):
    headers = {"Authorization": f"Bearer {Token.issue(approver, 'test')[1]}"}
    file = SimpleUploadedFile("x.csv", INDEX)
    reply = client.post("/api/v1/drafts/", {"file": file}, headers=headers)
    assert reply.json()["error"]["message"] == "This is OCC's index, and not a memo."


@pytest.mark.parametrize("kept", [[0], [0, 1], [0, 2], [1, 2], [2, 4], [4], [0, 1, 2, 3]])
def test_a_directory_with_too_few_fields_is_refused_with_those_to_choose(admin_client, kept):
    rows = [line.split("\t") for line in DIRECTORY.read_text().splitlines()]
    text = "".join("".join(f"{row[at]}\t" for at in kept) + "\r\n" for row in rows)
    page = upload(admin_client, {"listed-2021-09-08.txt": text.encode()})
    assert "the option symbol as its first field, and the product group as its last" in page.text
    assert not Memo.objects.exists()


def test_a_bulk_import_shows_its_result_and_can_be_cancelled(admin_client):
    text, url = (EXAMPLES / "noble-adjustment.txt").read_bytes(), "/admin/memos/batch/"
    done = bulk.start_batch("first", [("a.txt", text), ("b.txt", b"")], None)
    run_jobs()
    waiting = bulk.start_batch("second", [("c.txt", b"A memo")], None)
    assert all(each in admin_client.get(url).text for each in ("1 new", "1 refused", "1 waiting"))
    assert [*admin_client.get(url, {"result": "refused"}).context["cl"].result_list] == [done]
    page = follow_form(admin_client, admin_client.get(url_of(waiting)))
    assert "Cancelled, with 1 of 1 file not read." in page.text
    run_jobs()
    assert Memo.objects.count() == 1


@pytest.mark.parametrize(
    "name", ["anticipated-symbol-undecided", "cash-merger-labels-before-values"]
)
def test_an_anticipated_memo_turns_into_the_adjustment_with_only_the_date(admin_client, name):
    proposed = published_file(name)
    url, date = f"/admin/memos/memo/{proposed.pk}/confirm/", str(proposed.date)
    page = submit(admin_client, url, {"effective_date": date})
    assert "Published as memo" in submit(admin_client, here(page), action="publish").text


def test_a_correction_that_changes_nothing_is_refused_and_discarding_it_keeps_the_memo(
    admin_client,
):
    draft = start_correction(published_file("noble-adjustment"), None)
    for action in ("publish", "submit"):
        assert "changes nothing" in submit(admin_client, url_of(draft), action=action).text
    url = f"/admin/memos/memo/{draft.pk}/discard/"
    asked = admin_client.get(url).text
    assert "Memo 47677 stays as it is." in asked
    assert "will be removed" not in asked
    assert here(submit(admin_client, url)) == url_of(Memo.objects.get())


def test_a_cash_mergers_bare_amount_is_cash_with_no_script(admin_client):
    changes = {"layout": "cash", "series.0.old_symbol": "ABC", "series.0.legs.0.size": "2140"}
    submit(admin_client, "/admin/memos/memo/add/", changes, action="save")
    leg = Memo.objects.get().series.get().legs.get()
    assert (leg.kind, leg.amount, Memo.objects.get().kinds) == ("cash", 2140, ["cash_merger"])


def test_reloading_a_new_tokens_page_issues_no_second(admin_client):
    page = admin_client.get(url := "/admin/api/token/add/")
    assert "occ_" in submit(admin_client, url, {"name": "nightly"}, page).text
    assert "already issued" in submit(admin_client, url, {"name": "nightly"}, page).text
    assert Token.objects.count() == 1
    submit(admin_client, url, {"name": "nightly"})
    assert Token.objects.count() == 2


def test_a_colleague_who_is_added_with_a_role_can_work_at_once(admin_client):
    url = "/admin/auth/user/add/"
    role = html.fromstring(admin_client.get(url).text).xpath("//option[.='Preparer']/@value")[0]
    fields = {"username": "new", "role": role, "password1": PASSWORD, "password2": PASSWORD}
    submit(admin_client, url, fields)
    user = User.objects.get(username="new")
    assert user.is_staff
    assert user.has_perm("memos.add_memo")

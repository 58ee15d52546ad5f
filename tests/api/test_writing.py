import re

import pytest
from django.contrib.auth.models import Permission, User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from memos.api.base import Endpoint, answer_with
from memos.api.models import Token
from memos.models import LogEntry, Memo
from tests.support import EXAMPLES, FAULTY
from tests.support.actions import published_file, require_two_people, run_jobs, staff
from tests.support.members import with_token

NOBLE = (EXAMPLES / "noble-adjustment.txt").read_bytes()
PRICES = {"root": "CVX1", "prices": {"CVX": "72.96"}, "date": "2020-10-14"}


def upload(client, data=NOBLE):
    return client.post("/api/v1/drafts/", {"file": SimpleUploadedFile("memo.txt", data)})


def post(client, path, **data):
    return client.post(f"/api/v1/{path}/", data, content_type="application/json")


def test_a_program_uploads_publishes_and_finalizes_and_may_repeat_each(client, approver):
    program = with_token(approver)
    first, again = upload(program), upload(program)
    assert (first.status_code, again.status_code, first.json()) == (201, 200, again.json())
    assert [each["number"] for each in program.get("/api/v1/drafts/").json()["results"]] == [47677]
    for _ in range(2):
        assert post(program, f"drafts/{first.json()['id']}/publish").json()["ref"] == "47677"
    queued, again = (post(program, "finalizations", **PRICES) for _ in range(2))
    assert (queued.status_code, queued.json()) == (202, again.json())
    run_jobs()
    done = post(program, "finalizations", **PRICES)
    assert (done.status_code, done.json()["status"]) == (200, "done")
    notice = client.get(f"/api/v1/memos/{done.json()['notice']}/").json()
    assert notice["cash_in_lieu"]["prices"][0]["amount"] == "66.39"
    assert Memo.objects.count() == 2
    assert LogEntry.objects.filter(who="approver", action="published").count() == 1


def test_a_token_has_its_users_permissions(viewer, preparer):
    assert upload(with_token(viewer)).status_code == 403
    draft = upload(with_token(preparer)).json()["id"]
    assert post(with_token(preparer), f"drafts/{draft}/publish").status_code == 403
    assert with_token(viewer).get(f"/api/v1/drafts/{draft}/").json()["state"] == "draft"
    nobody = with_token(User.objects.create_user("nobody", is_staff=True))
    assert nobody.get(f"/api/v1/drafts/{draft}/").status_code == 403


def test_the_two_person_rule_holds(approver):
    require_two_people()
    one, other = with_token(approver), with_token(staff("Approver", "other"))
    draft = f"drafts/{upload(one).json()['id']}"
    assert [post(one, f"{draft}/{act}").status_code for act in ("approve", "publish")] == [409, 409]
    assert post(other, f"{draft}/approve").json()["approved_by"] == "other"
    assert post(one, f"{draft}/publish").json()["state"] == "published"
    entered = post(one, "finalizations", **PRICES).json()
    assert entered["status"] == "awaiting approval"
    assert post(one, f"finalizations/{entered['id']}/approve").status_code == 409
    assert post(other, f"finalizations/{entered['id']}/approve").json()["status"] == "queued"


def test_an_error_in_the_memo_stops_publication_and_is_listed(approver):
    program = with_token(approver)
    draft = upload(program, (FAULTY / "cusip-check-digit.txt").read_bytes()).json()
    assert "cusip" in [each["code"] for each in draft["findings"]]
    refused = post(program, f"drafts/{draft['id']}/publish")
    assert refused.status_code == 409
    assert "check digit" in refused.json()["error"]["details"][0]["message"]


def test_a_stale_edit_and_an_unasked_correction_are_refused(approver):
    program = with_token(approver)
    published_file("noble-adjustment")
    draft = upload(program, NOBLE + b" More.").json()
    path = f"drafts/{draft['id']}/publish"
    assert draft["replaces"] == "47677"
    assert post(program, path, edit=draft["edit"] - 1).json()["error"]["code"] == "stale"
    assert post(program, path).status_code == 409
    assert post(program, path, edit=draft["edit"], correcting=True).status_code == 200


@pytest.mark.parametrize(
    ("data", "status"),
    [(b"", 422), (b"\0\1\2" * 99, 422), (b"x" * (21 << 20), 413)],
    ids=["empty", "binary", "huge"],
)
def test_a_bad_file_stores_nothing(approver, data, status):
    assert upload(with_token(approver), data).status_code == status
    assert not Memo.objects.exists()


def test_other_prices_need_a_cancellation_or_a_correction(approver):
    program = with_token(approver)
    published_file("noble-adjustment")
    wrong = {**PRICES, "prices": {"CVX": "27.96"}}
    assert post(program, "finalizations", **{**PRICES, "prices": {"CVX": 72.96}}).status_code == 400
    first = post(program, "finalizations", **PRICES).json()["id"]
    assert post(program, "finalizations", **wrong).status_code == 409
    assert post(program, f"finalizations/{first}/cancel").json()["status"] == "cancelled"
    second = post(program, "finalizations", **wrong).json()["id"]
    run_jobs()
    notice = program.get(f"/api/v1/finalizations/{second}/").json()["notice"]
    assert post(program, "finalizations", **PRICES, corrects=notice).status_code == 202
    run_jobs()
    assert program.get("/api/v1/terms/CVX1/").json()["terms"]["legs"][1]["amount"] == "66.39"


@pytest.mark.parametrize("flag", ["is_active", "is_staff"])
def test_a_token_dies_with_its_users_place_on_the_staff(approver, flag):
    program = with_token(approver)
    User.objects.update(**{flag: False})
    assert program.get("/api/v1/drafts/").status_code == 401


def test_a_token_is_shown_once_stored_hashed_and_revocable(client, approver, preparer):
    client.force_login(approver)
    add = "/admin/api/token/add/"
    assert client.post(add, {"name": "bot", "user": approver.pk}).status_code == 403
    approver.user_permissions.add(Permission.objects.get(codename="add_token"))
    assert "valid choice" in client.post(add, {"name": "bot", "user": preparer.pk}).text
    shown = client.post(add, {"name": "bot", "user": approver.pk})
    secret, token = re.search(r'"secret">([^<]+)', shown.text)[1], Token.objects.get()
    assert secret not in str(vars(token)) + client.get("/admin/api/token/").text
    program = Client(headers={"Authorization": f"Bearer {secret}"})
    assert program.get("/api/v1/drafts/").status_code == 200
    theirs = Token.issue(preparer, "theirs")[0]
    client.post(
        "/admin/api/token/", {"action": "revoke", "_selected_action": [token.pk, theirs.pk]}
    )
    assert program.get("/api/v1/drafts/").status_code == 401
    assert [*Token.objects.filter(revoked_at=None)] == [theirs]


@pytest.mark.parametrize("method", ["get", "head", "delete"])
def test_an_endpoint_that_names_no_permission_is_closed(rf, method):
    class Forgetful(Endpoint):
        def get(self, request):
            return answer_with("secret")

        delete = get

    assert Forgetful.as_view()(rf.generic(method, "/")).status_code == 403

"""Every route and admin action, as each role, against `permissions.txt`."""

import re
from itertools import product
from pathlib import Path

import pytest
from django.apps import apps
from django.contrib import admin
from django.contrib.auth.models import User
from django.contrib.messages import get_messages
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import resolve

from memos.alerts.models import Signup, Subscriber
from memos.api.models import Token
from memos.models import Decision, Finalization, Memo
from memos.workflow.publishing import upload
from tests.operations.filling import fill
from tests.operations.surface import every_route
from tests.reading.documents import pdf
from tests.support import EXAMPLES
from tests.support.actions import staff

PDF = pdf((EXAMPLES / "general-notice.txt").read_text())
ROLES = ["anyone", "viewer", "preparer", "approver", "nobody"]


def table():
    for line in Path(__file__).with_name("permissions.txt").read_text().splitlines():
        if line and not line.startswith("#"):
            get, post, pattern = line.split(maxsplit=2)
            choices = (part.split(",") for part in re.split(r"[{}]", pattern))
            yield from ((get, post, "".join(parts)) for parts in product(*choices))


ROUTES = [row for row in table() if row[0] != "action"]
ACTIONS = {tuple(what.split()): least for kind, least, what in table() if kind == "action"}


def shape(route):
    """A route that replaces one of Django's names its arguments differently."""
    return re.sub(r"<\w+:\w+>", "<>", route).replace("^", "")


def test_the_table_has_every_route():
    paths = (re.sub(r"<\w+>", "1", path).partition("?")[0] for _, _, path in ROUTES)
    listed = {shape(resolve(path).route) for path in paths}
    assert {*map(shape, every_route())} - listed == set()


def test_the_table_has_every_action(rf):
    request = rf.get("/")
    request.user = User(is_superuser=True)
    offered = {
        (f"/admin/{model._meta.app_label}/{model._meta.model_name}/", action)
        for model, screen in admin.site._registry.items()
        for action in screen.get_actions(request)
    }
    assert offered == ACTIONS.keys()


def first_row(path):
    return apps.get_model(*path.split("/")[2:4]).objects.order_by("pk")[0].pk


def samples():
    uploaded = Memo.objects.exclude(original=None).order_by("pk")
    return {
        "ref": uploaded.published()[0].ref,
        "published": uploaded.published()[0].pk,
        "draft": uploaded.drafts()[0].pk,
        "scanned": upload(PDF, "memo.pdf", None)[0].pk,
        "anticipated": Memo.objects.published().filter(anticipated=True).latest("pk").pk,
        "composed": Memo.objects.published().filter(source="composed").latest("pk").pk,
        "notice": Finalization.objects.get(root="CVX1").notice_id,
        "finalization": Finalization.objects.get(notice=None).pk,
        "asked": Decision.objects.get().memo,
        "signup": Signup.objects.get().token,
        "subscriber": Subscriber.objects.get().token,
    }


def body_for(path):
    """The API reads a request before the workflow asks who sent it."""
    if path == "/api/v1/drafts/":
        text = (EXAMPLES / "shares-cancelled.txt").read_bytes()
        return {"data": {"file": SimpleUploadedFile("memo.txt", text)}}
    if path == "/api/v1/finalizations/":
        data = {"root": "CLWF1", "prices": {"CLWF": "10"}, "date": "2020-01-02"}
        return {"data": data, "content_type": "application/json"}
    return {"data": {}, "content_type": "application/json"} if "/api/v1/drafts/" in path else {}


@pytest.fixture
def visitors(db):
    fill()
    clients = {"anyone": Client()}
    for role in ROLES[1:-1]:
        user = staff(role.title())
        _, secret = Token.issue(user, "test")
        clients[role] = Client(headers={"Authorization": f"Bearer {secret}"})
        clients[role].force_login(user)
        # A token's first use each day is noted, whatever it is used for.
        clients[role].get("/api/v1/drafts/")
    return clients


def attempt(client, method, path, **body):
    """What became of the request. Whatever it did is undone."""
    cookies = {name: cookie.value for name, cookie in client.cookies.items()}
    # Once the log is full, nothing more would be captured.
    connection.queries_log.clear()
    with transaction.atomic(), CaptureQueriesContext(connection) as queries:
        response = getattr(client, method)(path, **body)
        transaction.set_rollback(True)
    # PostgreSQL's log has no text for a `Prepared` read, such as that of the operator's name.
    written = [query for query in queries if query["sql"]]
    client.cookies.clear()
    client.cookies.load(cookies)
    status, sent_to = response.status_code, response.get("Location", "")
    to_sign_in = sent_to.startswith("/admin/login/") or (sent_to, path) == (
        "/admin/",
        "/admin/logout/",
    )
    # Django answers an action that it did not offer with a warning, or just with the list again.
    said = [str(message) for message in get_messages(response.wsgi_request)]
    listed_again = "cl" in (getattr(response, "context_data", None) or {})
    no_such_action = "action" in body.get("data", {}) and (
        listed_again or "No action selected." in said
    )
    if status in (401, 403) or to_sign_in or no_such_action:
        wrote = any(re.match("INSERT|UPDATE|DELETE", query["sql"]) for query in written)
        return "refused, but changed something" if wrote else "refused"
    return {404: "absent", 405: "-", 500: "failed"}.get(status, "let in")


def allowed(role, least):
    if least in ROLES:
        return {"let in" if ROLES.index(role) >= ROLES.index(least) else "refused"}
    return {least, "refused"}


@pytest.mark.slow
def test_each_role_can_do_what_the_table_says_and_no_more(visitors):
    known, wrong = samples(), []

    def check(least, method, path, body):
        for role, client in visitors.items():
            if (outcome := attempt(client, method, path, **body())) not in allowed(role, least):
                wrong.append(f"{method} {path} {body() or ''} as {role}: {outcome}")

    for get, post, pattern in ROUTES:
        row = first_row(pattern) if "<row>" in pattern else None
        path = re.sub(r"<(\w+)>", r"{\1}", pattern).format(row=row, **known)
        check(get, "get", path, dict)
        check(post, "post", path, lambda path=path: body_for(path))
    for (path, action), least in ACTIONS.items():
        data = {"action": action, "_selected_action": first_row(path), "index": 0}
        check(least, "post", path, lambda data=data: {"data": data})
    assert not wrong, "\n".join(wrong)

"""What a site holds and answers, in a form that does not depend on the day it is asked."""

import io
import json

from django.contrib import admin
from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client

from memos.models import Finalization, Memo, SymbolStep
from memos.store.records.documents import parse
from memos.workflow.cash_in_lieu.notices import figures_digest
from tests.operations import surface
from tests.operations.filling import every_row

# A later version may well add to these as it migrates.
_GROWING = ("auth_permission", "auth_group", "django_content_type", "memos_upgrade")
# It may also derive these afresh, in other numbers. Its answers show whether they are right.
_DERIVED = ("memos_symbolstep", "memos_holding", "memos_mention", "memos_searchentry")
_DERIVED += ("memos_storedanswer", "memos_answersource")


def _get(path):
    response = Client(HTTP_HOST="localhost").get(path)
    assert response.status_code == 200, f"{path} answered {response.status_code}"
    return response


def questions():
    yield from ("/api/v1/memos/", "/api/v1/memos/?q=noble", "/api/v1/changes/")
    for ref in Memo.objects.latest_versions().order_by("ref").values_list("ref", flat=True):
        yield f"/api/v1/memos/{ref}/"
    steps = SymbolStep.objects.exclude(action="gap").order_by("symbol", "position")
    for symbol, day in steps.values_list("symbol", "start"):
        yield f"/api/v1/terms/{symbol}/?as_of={day or '2020-01-01'}"


def counted(rows):
    """Only the tables that an upgrade must leave at their size."""
    return {table: n for table, n in rows.items() if not table.startswith(_GROWING + _DERIVED)}


def answers(paths):
    return {
        "rows": counted({table: len(rows) for table, rows in every_row().items()}),
        **{path: json.loads(_get(path).getvalue()) for path in paths},
    }


def open_every_page():
    """Public and staff pages, for every row that has one. Returns how many."""
    paths = ["/", "/upcoming/", "/pending/", "/admin/"]
    for memo in Memo.objects.public():
        version = f"/memos/{memo.ref}/versions/{memo.version}/"
        paths += [f"/memos/{memo.ref}/", f"/memos/{memo.ref}/versions/", version]
        paths += [f"{version}original/"] if memo.original_id else []
    paths += {f"/symbols/{step.symbol}/" for step in SymbolStep.objects.exclude(action="gap")}
    for model in admin.site._registry:
        listing = f"/admin/{model._meta.app_label}/{model._meta.model_name}/"
        rows = [] if model._meta.proxy else model._base_manager.values_list("pk", flat=True)
        paths += [listing, *(f"{listing}{pk}/change/" for pk in rows)]
    staff = Client(HTTP_HOST="localhost")
    staff.force_login(User.objects.create_superuser("reader of every page"))
    for path in paths:
        assert staff.get(path).status_code == 200, path
    return len(paths)


def look_over(paths):
    """The answers come first, as `verify` would mend what is derived."""
    found = {"answers": answers(paths), "keys": surface.keys()}
    # Otherwise a price that was waiting for its notice at the upgrade would be refused.
    priced = Finalization.objects.exclude(notice=None)
    same = {figures_digest(parse(row.notice.document)) == row.shown_sha256 for row in priced}
    assert same == {True}
    call_command("verify", stdout=(said := io.StringIO()))
    return {**found, "verify": said.getvalue(), "pages": open_every_page()}

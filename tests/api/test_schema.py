"""The API keeps to its schema, whatever it is sent."""

import json
import subprocess
import sys

import jsonschema
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.core.servers.basehttp import WSGIRequestHandler

from memos.api.models import Token
from memos.made_up.demo import fill_demo
from memos.models import Finalization, Memo, SymbolStep
from tests.api.test_writing import PRICES, post, upload
from tests.support import EXAMPLES
from tests.support.actions import run_jobs
from tests.support.members import body, with_token
from tests.support.reports import SETTLEMENTS

# A 422 is well formed but unusable, as random bytes are for a memo.
CONFIG = """
[checks.positive_data_acceptance]
expected-statuses = ["2xx", "404", "409", "422"]

# OpenAPI cannot say that one of two parameters is needed.
[[operations]]
include-name = "GET /api/v1/terms/"
checks.positive_data_acceptance.expected-statuses = ["2xx", "400"]
"""


@pytest.fixture
def filled(settings):
    settings.RATE_LIMITS = dict.fromkeys(settings.RATE_LIMITS, 0)
    fill_demo()


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_schemathesis_finds_no_failure(live_server, filled, approver, tmp_path, monkeypatch):
    # Django's server writes an answer in pieces, and the last would wait 40 ms for an ACK.
    monkeypatch.setattr(WSGIRequestHandler, "disable_nagle_algorithm", True)
    (tmp_path / "schemathesis.toml").write_text(CONFIG)
    command = [
        *(sys.executable, "-m", "schemathesis.cli", "run", f"{live_server.url}/api/v1/schema/"),
        *("--header", f"Authorization: Bearer {Token.issue(approver, 'test')[1]}"),
        *("--checks=all", "--phases=examples,coverage,fuzzing", "--seed=1", "--max-examples=10"),
        *("--generation-database=none", "--suppress-health-check=all", "--request-timeout=120"),
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=1200)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_schema_is_valid_and_made_without_warnings(tmp_path):
    file = tmp_path / "schema.json"
    call_command("spectacular", validate=True, fail_on_warn=True, file=file, format="openapi-json")
    assert len(json.loads(file.read_text())["paths"]) > 15


def test_examples_and_real_answers_have_the_shapes_described(filled, approver):
    """Random requests seldom name anything that exists."""
    program = with_token(approver)
    components = program.get("/api/v1/schema/").json()["components"]

    def check(name, value):
        shape = {"$ref": f"#/components/schemas/{name}", "components": components}
        jsonschema.Draft202012Validator(shape).validate(value)

    def check_get(name, path):
        check(name, program.get(f"/api/v1/{path}").json())

    for name, shape in components["schemas"].items():
        for example in shape.get("examples", []):
            check(name, example)
    for path in EXAMPLES.glob("*.txt"):
        check("Draft", draft := upload(program, path.read_bytes()).json())
        post(program, f"drafts/{draft['id']}/publish")
    check("Finalization", post(program, "finalizations", **PRICES).json())
    run_jobs()
    for ref in Memo.objects.latest_versions().values_list("ref", flat=True):
        check_get("Memo", f"memos/{ref}/")
    daily = {"file": SimpleUploadedFile("report.txt", SETTLEMENTS.read_bytes())}
    check("Report", program.post("/api/v1/reports/", daily).json())
    check_get("Terms", "terms/TARN2/")
    roots = {*SymbolStep.objects.values_list("symbol", flat=True)}
    contracts = [f"{root}291221P5" for root in roots if len(root) <= 6]
    for contract in contracts:
        check_get("Contract", f"contracts/{contract}/?premium=1")
    for query in ("", "&as_of=2020-10-06"):
        check_get("ManyTerms", f"terms/?symbols={','.join(sorted(roots)[:100])}{query}")
    for row in Finalization.objects.all():
        check_get("Finalization", f"finalizations/{row.pk}/")
    for name, path in {
        "MemoPage": "memos/",
        "ChangePage": "changes/",
        "DraftPage": "drafts/",
    }.items():
        check_get(name, path)
    file = SimpleUploadedFile("p.csv", "".join(f"{each},1\n" for each in contracts).encode())
    form = {"file": file, "from": "2015-01-01", "to": "2029-12-21"}
    check("Positions", json.loads(body(program.post("/api/v1/positions/", form))))
    file.seek(0)
    form |= {"cost_column": "2", "prices": SimpleUploadedFile("prices.csv", b"CVX,73.40")}
    check("Positions", json.loads(body(program.post("/api/v1/positions/", form))))

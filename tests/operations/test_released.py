"""What a release offered is still there. `test_stored_sites.py` does the same for its data."""

import copy

import pytest

from tests.operations import breaks, surface
from tests.operations.storing import VERSIONS, stored

each_release = pytest.mark.parametrize("version", VERSIONS)


@each_release
def test_every_name_imports_and_takes_the_arguments_that_it_did(version):
    names = stored(version, "names")
    assert names
    assert [how for name, was in names.items() for how in breaks.in_name(name, was)] == []


@each_release
def test_every_route_is_there(version):
    assert {*stored(version, "routes")} - {*surface.routes()} == set()


@each_release
def test_every_command_takes_the_flags_that_it_did(version):
    assert list(breaks.in_commands(stored(version, "commands"), surface.commands())) == []


@each_release
def test_the_api_has_all_that_its_schema_had(db, version):
    assert list(breaks.in_openapi(stored(version, "openapi"), surface.openapi())) == []


@pytest.mark.parametrize(
    ("now", "broken"),
    [
        (lambda a, b=1, new=2, *, c=3, newer=4: None, False),
        (lambda a=0, b=1, c=3: None, False),
        (lambda a, b=1, **more: None, False),
        (lambda a, b=1: None, True),
        (lambda a, b, *, c=3: None, True),
        (lambda a, *, b=1, c=3: None, True),
        (lambda a, /, b=1, *, c=3: None, True),
        (lambda a, new=2, b=1, *, c=3: None, True),
        (lambda a, b=1, *, c=3, new: None, True),
        (lambda renamed, b=1, *, c=3: None, True),
        ("not a function", True),
    ],
)
def test_what_breaks_a_call(now, broken):
    assert any(breaks.in_call("(a, b=..., *, c=...)", surface.signature_of(now))) == broken


OPTIONAL = {"values": 1, "required": False, "choices": None}


@pytest.mark.parametrize(
    ("change", "broken"),
    [
        (lambda now: now.update({"serve --new": OPTIONAL}), False),
        (lambda now: now.update({"new 1": {**OPTIONAL, "required": True}}), False),
        (lambda now: now["run 1"]["choices"].append("new"), False),
        (lambda now: now["run 1"]["choices"].pop(), True),
        (lambda now: now.pop("serve --demo"), True),
        (lambda now: now["serve --demo"].update(values=1), True),
        (lambda now: now["serve --port"].update(required=True), True),
    ],
)
def test_what_breaks_a_command(change, broken):
    change(now := stored("0.1.0", "commands"))
    assert any(breaks.in_commands(stored("0.1.0", "commands"), now)) == broken


QUERY = {"in": "query", "name": "new", "schema": {"type": "string"}}


@pytest.mark.parametrize(
    ("change", "broken"),
    [
        (lambda _, shapes: shapes["Terms"]["properties"].update(new={"type": "string"}), False),
        (lambda _, shapes: shapes["Terms"]["properties"]["status"]["enum"].append("new"), False),
        (lambda _, shapes: shapes["Leg"]["oneOf"].insert(0, {"type": "object"}), False),
        (lambda memos, _: memos["get"]["parameters"].append(QUERY), False),
        (lambda memos, _: memos["get"]["parameters"].append({**QUERY, "required": True}), True),
        (lambda memos, _: memos["get"]["parameters"].pop(), True),
        (lambda memos, _: memos.pop("get"), True),
        (lambda _, shapes: shapes["Series"]["properties"].pop("strikes"), True),
        (lambda _, shapes: shapes["Terms"]["required"].remove("memo"), True),
        (lambda _, shapes: shapes["Terms"]["properties"]["status"]["enum"].pop(), True),
        (lambda _, shapes: shapes["Terms"]["properties"]["symbol"].update(type="integer"), True),
        (lambda _, shapes: shapes["Leg"]["oneOf"].pop(), True),
        (lambda _, shapes: shapes["MemoFileRequest"]["required"].append("new"), True),
    ],
)
def test_what_breaks_the_api(change, broken):
    now = copy.deepcopy(released := stored("0.1.0", "openapi"))
    change(now["paths"]["/api/v1/memos/"], now["components"]["schemas"])
    assert any(breaks.in_openapi(released, now)) == broken

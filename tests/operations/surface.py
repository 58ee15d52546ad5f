"""What a version offers to other programs, in the form that is stored with each release.

It imports only released names, so it can describe any release.
"""

import csv
import enum
import inspect
import io
import json
import re
from contextlib import redirect_stdout
from importlib import import_module
from inspect import Parameter

from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import get_commands, load_command_class
from django.db.models import Model
from django.test import Client
from django.urls import URLResolver, get_resolver

from memos.alerts.webhooks.messages import about
from memos.models import Change
from memos.reading.command import main as read_memo
from tests.support import EXAMPLES, FAULTY

GATHERING = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


def find(name):
    """`name` is as `adjustments.money:rounded`."""
    module, _, attribute = name.partition(":")
    return getattr(import_module(module), attribute)


def _passes_all_on(function):
    own = inspect.signature(function, follow_wrapped=False).parameters.values()
    return all(each.kind in GATHERING for each in own)


def signature_of(thing):
    """With no annotations or values. None where there is none to be had."""
    if isinstance(thing, type) and issubclass(thing, Model):
        fields = (field.name for field in thing._meta.concrete_fields)
        return inspect.Signature(
            [Parameter(name, Parameter.KEYWORD_ONLY, default=...) for name in fields]
        )
    try:
        # A decorator may take other arguments than the function inside it.
        thing = inspect.unwrap(
            thing, stop=lambda f: inspect.isfunction(f) and not _passes_all_on(f)
        )
        found = inspect.signature(thing, follow_wrapped=False)
    except (TypeError, ValueError):
        return None
    return inspect.Signature(
        [
            Parameter(
                each.name, each.kind, default=each.empty if each.default is each.empty else ...
            )
            for each in found.parameters.values()
        ]
    )


def _described(thing):
    """An enum's members, or else a signature."""
    if isinstance(thing, enum.EnumType):
        return {member.name: member.value for member in thing}
    signature = signature_of(thing)
    return signature and str(signature).replace("=Ellipsis", "=...")


def names(promised):
    return {name: _described(find(name)) for name in sorted(promised)}


def every_route(resolver=None, prefix=""):
    for each in (resolver or get_resolver()).url_patterns:
        route = prefix + str(each.pattern).removeprefix("^")
        yield from every_route(each, route) if isinstance(each, URLResolver) else [route]


def routes():
    """What a route calls its arguments is no part of an address."""
    return sorted({re.sub(r"\(\?P<\w+>[^)]*\)|<[\w:]+>", "<>", each) for each in every_route()})


def _arguments(parser):
    """By flag, or by position from 1."""
    positional = (each for each in parser._actions if not each.option_strings)
    actions = {str(place): each for place, each in enumerate(positional, 1)}
    actions |= {flag: each for each in parser._actions for flag in each.option_strings}
    return {
        key: {
            "values": 1 if each.nargs is None else each.nargs,
            "required": each.required,
            "choices": each.choices and list(each.choices),
        }
        for key, each in actions.items()
    }


def commands():
    return {
        f"{name} {key}": argument
        for name, app in sorted(get_commands().items())
        if app.partition(".")[0] in ("memos", "occsite")
        for key, argument in _arguments(
            load_command_class(app, name).create_parser("", name)
        ).items()
    }


def openapi():
    return Client(HTTP_HOST="localhost").get("/api/v1/schema/").json()


def _paths(value, prefix=""):
    if isinstance(value, list):
        for each in value:
            yield from _paths(each, prefix)
    elif isinstance(value, dict):
        for key, each in value.items():
            # Any other key is data, such as a ticker or a strike.
            if re.fullmatch("[a-z][a-z_0-9]*", key):
                yield prefix + key
                yield from _paths(each, f"{prefix}{key}.")


def _reading(path):
    with redirect_stdout(io.StringIO()) as printed:
        read_memo([str(path)])
    return json.loads(printed.getvalue())


def keys():
    """The keys and columns of what the schema does not describe. It needs a filled site."""
    client = Client(HTTP_HOST="localhost")

    def text(response):
        assert response.status_code == 200, response.getvalue()
        return response.getvalue().decode("utf-8-sig")

    def columns(response):
        return next(csv.DictReader(io.StringIO(text(response))))

    day = {"as_of": "2020-10-15"}
    book = {"file": SimpleUploadedFile("book.csv", b"Symbol,Quantity\nNBL210115C10,1\n")}
    book |= {"from": "2020-10-01", "to": "2020-10-15", "format": "csv"}
    lines = text(client.get("/api/v1/export/terms.jsonl", day)).splitlines()
    # A daily file's change is sent to no webhook.
    announced = Change.objects.filter(report=None)
    valued = book | {"cost_column": "Cost", "prices": SimpleUploadedFile("close.csv", b"CVX,73.40")}
    valued["file"] = SimpleUploadedFile("book.csv", b"Symbol,Quantity,Cost\nNBL210115C10,1,2.50\n")
    assigned = b"contract,side,quantity,date\nCVX1201218C00007500,assigned,1,2020-10-07\n"
    exercises = {"file": SimpleUploadedFile("exercises.csv", assigned), "format": "csv"}
    samples = {
        "read_memo": [_reading(path) for path in (*EXAMPLES.glob("*.txt"), *FAULTY.glob("*.txt"))],
        "webhook": [json.loads(about(change).body) for change in announced],
        "readyz": client.get("/readyz").json(),
        "terms.jsonl": list(map(json.loads, lines)),
    }
    tables = {
        "terms.csv": columns(client.get("/api/v1/export/terms.csv", day)),
        "positions.csv": columns(client.post("/api/v1/positions/", book)),
        "valued positions.csv": columns(client.post("/api/v1/positions/", valued)),
        "exercises.csv": columns(client.post("/api/v1/exercises/", exercises)),
    }
    found = {source: set(_paths(sample)) for source, sample in samples.items()} | tables
    return sorted(f"{source} {key}" for source, each in found.items() for key in each)

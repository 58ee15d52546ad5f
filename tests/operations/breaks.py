"""How today's version would break a program written for a release. An addition never does."""

import enum
import inspect
from inspect import Parameter

from tests.operations.surface import GATHERING, find, signature_of

POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)


def in_name(name, released):
    try:
        thing = find(name)
    except (ImportError, AttributeError) as problem:
        yield f"{name} is gone: {problem}"
        return
    if isinstance(released, dict):
        members = thing.__members__ if isinstance(thing, enum.EnumType) else {}
        for member, value in released.items():
            if member not in members or members[member].value != value:
                yield f"{name}.{member} is no longer {value!r}"
    elif released:
        yield from (f"{name}{released} {how}" for how in in_call(released, signature_of(thing)))


def in_call(released, now):
    if now is None:
        yield "cannot be called"
        return
    old = inspect.signature(eval(f"lambda {released[1:-1]}: None")).parameters.values()
    named = [each for each in old if each.kind not in GATHERING]
    for kind in {each.kind for each in old} - {each.kind for each in now.parameters.values()}:
        if kind in GATHERING:
            yield f"has lost its {kind.description} arguments"
    places = [each.name for each in now.parameters.values() if each.kind in POSITIONAL]
    for was, name in zip(named, places, strict=False):
        if was.kind == Parameter.POSITIONAL_OR_KEYWORD and was.name != name:
            yield f"has {name} in the place of {was.name}"
    for given in (named, [each for each in named if each.default is each.empty]):
        for by_place in (POSITIONAL, POSITIONAL[:1]):
            keywords = {each.name: None for each in given if each.kind not in by_place}
            try:
                now.bind(*[None] * (len(given) - len(keywords)), **keywords)
            except TypeError as problem:
                yield f"refuses a call: {problem}"
                return


def _takes(values):
    """How many values, from none to several."""
    return {"?": {0, 1}, "*": {0, 1, 2}, "+": {1, 2}}.get(values, {values})


def in_commands(released, now):
    for key, was in released.items():
        if not (argument := now.get(key)):
            yield f"{key} is gone"
        elif not _takes(was["values"]) <= _takes(argument["values"]):
            yield f"{key} takes another number of values"
        elif argument["choices"] and not {*(was["choices"] or [None])} <= {*argument["choices"]}:
            yield f"{key} has fewer choices"
    commands = {key.split()[0] for key in released}
    for key, argument in now.items():
        was_required = released.get(key, {}).get("required")
        if key.split()[0] in commands and argument["required"] and not was_required:
            yield f"{key} is now required"


class _Schemas:
    """Two OpenAPI documents. They are compared by shape, so a component may change its name."""

    def __init__(self, released, now):
        self.released, self.now = released, now

    def operation(self, old, new, at):
        # An empty requirement says that no token is needed.
        if any(new.get("security", ())) and not any(old.get("security", ())):
            yield f"{at} now needs a token"
        yield from self.shape(_parameters(old), _parameters(new), f"{at} parameters", sent=True)
        old_body, new_body = old.get("requestBody", {}), new.get("requestBody", {})
        if new_body.get("required") and not old_body.get("required"):
            yield f"{at} now needs a body"
        yield from self.content(old_body, new_body, f"{at} body", sent=True)
        for status, answer in old["responses"].items():
            found = new["responses"].get(status, {})
            yield from self.content(answer, found, f"{at} {status}", sent=False)

    def content(self, old, new, at, sent):
        for media, was in old.get("content", {}).items():
            if found := new.get("content", {}).get(media):
                yield from self.shape(was["schema"], found["schema"], f"{at} {media}", sent)
            else:
                yield f"{at} {media} is gone"

    def shape(self, old, new, at, sent):
        """Each form that it could take must still be one of those that it can."""
        forms = list(_forms(new, self.now))
        for was in _forms(old, self.released):
            alike = (each for each in forms if each.get("type") in (was.get("type"), None))
            tried = (list(self.form(was, each, at, sent)) for each in alike)
            yield from min(tried, key=len, default=[f"{at} is no longer {was.get('type')}"])

    def form(self, old, new, at, sent):
        if "enum" in new and "enum" in old:
            yield from (
                f"{at} has lost {each!r}" for each in old["enum"] if each not in new["enum"]
            )
        elif "enum" in new and sent:
            yield f"{at} now takes only {new['enum']}"
        before, after = {*old.get("required", ())}, {*new.get("required", ())}
        if sent:
            yield from (f"{at}.{key} is now required" for key in after - before)
        for key, was in old.get("properties", {}).items():
            if key not in new.get("properties", {}):
                yield f"{at}.{key} is gone"
                continue
            if not sent and key in before - after:
                yield f"{at}.{key} may now be left out"
            yield from self.shape(was, new["properties"][key], f"{at}.{key}", sent)
        for inner in ("items", "additionalProperties"):
            if isinstance(old.get(inner), dict):
                found = new.get(inner) if isinstance(new.get(inner), dict) else {}
                yield from self.shape(old[inner], found, f"{at}[]", sent)


def _parameters(operation):
    given = {f"{each['in']}:{each['name']}": each for each in operation.get("parameters", ())}
    return {
        "properties": {key: each["schema"] for key, each in given.items()},
        "required": [key for key, each in given.items() if each.get("required")],
    }


def _forms(shape, document):
    if "$ref" in shape:
        name = shape["$ref"].rpartition("/")[2]
        yield from _forms(document["components"]["schemas"][name], document)
    elif choices := shape.get("anyOf") or shape.get("oneOf"):
        for each in choices:
            yield from _forms(each, document)
    elif isinstance(shape.get("type"), list):
        yield from ({**shape, "type": each} for each in shape["type"])
    else:
        assert "allOf" not in shape, "allOf cannot be compared yet"
        yield shape


def in_openapi(released, now):
    schemas = _Schemas(released, now)
    for path, methods in released["paths"].items():
        for method, old in methods.items():
            at = f"{method.upper()} {path}"
            if new := now["paths"].get(path, {}).get(method):
                yield from schemas.operation(old, new, at)
            else:
                yield f"{at} is gone"

"""Each kind of failure as the API's one shape of error."""

from collections.abc import Iterator
from typing import Any

from django.core import exceptions as django
from django.http import Http404, HttpResponse
from django.http.multipartparser import MultiPartParserError
from rest_framework import exceptions as drf

from adjustments.serial import Json
from memos.reading.result import UnreadableFile
from memos.web.responses import error
from memos.workflow.effects import NotAsShown
from memos.workflow.errors import ActionRefused, Stale


class WrongPrice(drf.APIException):
    """A price that is well formed, but cannot be used."""

    status_code = 422
    default_code = "wrong_price"


class NoDays(drf.APIException):
    """A range of dates that ends before it begins."""

    status_code = 422
    default_code = "no_days"


def response_to(problem: Exception) -> HttpResponse | None:
    """None where the fault is the site's own."""
    match problem:
        case drf.ValidationError():
            details = [*_details(problem.detail)]
            said = (": ".join(filter(None, [each["field"], each["message"]])) for each in details)
            return error(400, "invalid", " ".join(said), details)
        case drf.APIException():
            response = error(problem.status_code, problem.default_code, str(problem.detail))
            if problem.status_code == 401:
                response["WWW-Authenticate"] = "Bearer"
            if wait := getattr(problem, "wait", None):
                response["Retry-After"] = wait
            return response
        case Http404():
            return error(404, "not_found", str(problem))
        case django.PermissionDenied():
            return error(403, "permission_denied", str(problem))
        case ActionRefused():
            details = [
                {"field": each.field or None, "code": each.code, "message": each.message}
                for each in problem.findings
            ]
            code = "stale" if isinstance(problem, Stale | NotAsShown) else "refused"
            return error(409, code, str(problem), details)
        case UnreadableFile():
            return error(413 if problem.code == "too_large" else 422, problem.code, str(problem))
        case RecursionError():
            return error(400, "parse_error", "The request is nested too deeply.")
        case django.RequestDataTooBig():
            return error(413, "too_large", "The request is too large.")
        case django.SuspiciousOperation() | django.BadRequest() | MultiPartParserError():
            return error(400, "parse_error", "The request is malformed or has too many parts.")
    return None


def _details(detail: Any, field: str = "") -> Iterator[Json]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            name = "" if key == "non_field_errors" else key
            yield from _details(inner, f"{field}.{name}".strip("."))
    elif isinstance(detail, list):
        for inner in detail:
            yield from _details(inner, field)
    else:
        yield {"field": field or None, "code": detail.code, "message": str(detail)}

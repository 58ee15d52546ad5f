"""The OpenAPI description, and its browser."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, TypeVar

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework.request import Request

from adjustments.serial import Json
from memos.api.base import PublicEndpoint
from memos.api.examples import examples
from memos.api.shapes import SHAPES, ref
from memos.store.records.documents import dumps
from memos.web.responses import page

Handler = TypeVar("Handler", bound=Callable[..., Any])

_ERRORS = {
    400: "A parameter is unknown or malformed.",
    401: "The token is missing, wrong or revoked.",
    403: "The token's user lacks the permission.",
    404: "There is no such thing here.",
    409: "The workflow refuses. `details` lists any errors in the memo.",
    413: "The file is too large.",
    415: "The body is not of the type described.",
    422: "The request is well formed, but what it holds cannot be used.",
    429: "Too many requests. `Retry-After` gives the seconds to wait.",
}
_ABOUT = """\
Option contract adjustments as checked data. Decimals are strings, dates are ISO 8601, and an \
unknown is `null`, never 0. Reading needs no token, works from any origin and honours \
`If-None-Match`.

Requests a minute from one address: {read} reads, {write} with a token, {bulk} exports or \
files of positions or exercises, and {pdf} PDFs."""


def described(
    name: str,
    tag: str,
    gives: dict[Any, Any] | str,
    *parameters: Any,
    errors: Iterable[int] = (),
    **more: Any,
) -> Callable[[Handler], Handler]:
    """`gives` is the name of the shape of a 200, or else every response that is no error."""
    responses = {200: ref(gives)} if isinstance(gives, str) else gives
    failures = {
        (code, "application/json"): OpenApiResponse(ref("Error"), _ERRORS[code])
        for code in sorted({400, 429, *errors})
    }
    return extend_schema(
        operation_id=name.lower().replace(" ", "_"),
        summary=name,
        tags=[tag],
        parameters=[*parameters],
        responses=responses | failures,
        **more,
    )


def in_path(name: str, description: str, *examples: str) -> OpenApiParameter:
    shown = [OpenApiExample(example, example) for example in examples]
    return OpenApiParameter(name, str, "path", description=description, examples=shown)


def complete(result: Json, **_: Any) -> Json:
    """Add what drf-spectacular cannot see, since no serializer writes the responses."""
    schemas = result["components"].setdefault("schemas", {})
    for body in schemas.values():
        body["additionalProperties"] = False
    schemas["FractionPricesRequest"] |= {
        "if": {"not": {"required": ["cash"]}},
        "then": {"required": ["prices"]},
    }
    schemas.update(SHAPES)
    for name, example in examples().items():
        schemas[name] = {**schemas[name], "examples": [example]}
    limits = {scope: limit or "unlimited" for scope, limit in settings.RATE_LIMITS.items()}
    result["info"]["description"] = _ABOUT.format(**limits)
    return result


@cache
def _document() -> str:
    return dumps(SchemaGenerator().get_schema(public=True))  # type: ignore[no-untyped-call]


class Schema(PublicEndpoint):
    schema = None

    def get(self, request: Request) -> HttpResponseBase:
        return self.tagged(_document())


@require_safe
def browser(request: HttpRequest) -> HttpResponse:
    return page(request, "api")

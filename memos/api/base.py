"""What every endpoint shares: limits, strict queries, ETags, CORS and errors."""

import hashlib
from collections.abc import Callable
from functools import cache
from typing import Any, ClassVar

from django.http import HttpRequest, HttpResponse, HttpResponseBase, QueryDict
from django.utils.cache import get_conditional_response
from rest_framework import exceptions, serializers
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.views import APIView

from memos.api.errors import response_to
from memos.api.inputs import Input
from memos.api.permissions import AddressThrottle
from memos.store.records.documents import dumps

_CORS = {
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Expose-Headers": "ETag, Retry-After, Known-At",
}
_PREFLIGHT = {
    "Access-Control-Allow-Methods": "GET, HEAD",
    "Access-Control-Allow-Headers": "If-None-Match, Cache-Control, Content-Type",
    "Access-Control-Max-Age": "86400",
}


@cache
def _reader(shape: type[Input]) -> Input:
    # Building a serializer costs more than a whole lookup, and validating leaves it unchanged.
    return shape()


def cleaned(shape: type[Input], data: Any) -> dict[str, Any]:
    reader = _reader(shape)
    if isinstance(data, QueryDict):
        # As a plain dict, so that DRF neither ignores a blank value nor picks one of several.
        lists, data = data.lists(), {}
        for name, values in lists:
            many = isinstance(reader.fields.get(name), serializers.ListField)
            if len(values) > 1 and not many:
                raise exceptions.ValidationError({name: "Give this only once."})
            data[name] = values if many else values[0]
    return dict(reader.run_validation(data))


def answer_with(data: Any, status: int = 200) -> HttpResponse:
    return HttpResponse(dumps(data), "application/json", status)


class Endpoint(APIView):
    """The base of every endpoint. It is closed until it names its `permission_classes`.

    Handlers return finished responses, so nothing is negotiated or rendered. `query` is what the
    query string may hold, and `params` what it did.
    """

    query: ClassVar[type[Input]] = Input
    throttle_classes = [AddressThrottle]
    throttle_scope = "read"
    params: dict[str, Any]

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        # Unlike in DRF's own order, a request with a wrong token counts against the limit too.
        self.check_throttles(request)
        self.params, method = {}, (request.method or "").lower()
        if method == "options" or not hasattr(self, method):
            return  # The answer is only which methods are allowed.
        self.check_permissions(request)
        if request.META.get("QUERY_STRING"):
            self.params = cleaned(self.query, request.GET)

    @property
    def default_response_headers(self) -> dict[str, str]:
        return {"Cache-Control": "no-store"}

    def handle_exception(self, exc: Exception) -> Any:
        if (response := response_to(exc)) is None:
            raise exc
        if response.status_code == 405:
            response["Allow"] = ", ".join(self.allowed_methods)
        return response

    def options(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        allowed = {"Allow": ", ".join(self.allowed_methods)}
        return HttpResponse(status=204, headers=allowed | _PREFLIGHT)

    def tagged(self, text: str, content_type: str = "application/json") -> HttpResponseBase:
        """The tag is of the body itself, so it cannot go stale."""
        body = text.encode()
        etag = f'"{hashlib.sha1(body, usedforsecurity=False).hexdigest()}"'
        response = HttpResponse(body, content_type, headers={"ETag": etag})
        if "HTTP_IF_NONE_MATCH" in self.request.META:
            return get_conditional_response(self.request, etag, response=response) or response
        return response

    def link(self, **changed: object) -> str:
        """This request's address, with other values in its query."""
        query = self.request.query_params.copy()
        for name, value in changed.items():
            query[name] = str(value)
        return self.request.build_absolute_uri(f"{self.request.path}?{query.urlencode()}")


class PublicEndpoint(Endpoint):
    """Open to anyone, from any origin."""

    permission_classes = [AllowAny]

    @property
    def default_response_headers(self) -> dict[str, str]:
        return {"Cache-Control": "no-cache", **_CORS}


class Lookup(PublicEndpoint):
    """A public read of one stored answer, beside which DRF's own work on a request is noticed."""

    get: Callable[..., HttpResponseBase]

    def initialize_request(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        """Django's own request, since there is no body to parse and no user to find."""
        return request

    def head(self, request: HttpRequest, **arguments: str) -> HttpResponseBase:
        # Django would bind this to the view, which only the garbage collector could then free.
        return self.get(request, **arguments)


class Nowhere(PublicEndpoint):
    schema = None

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        raise exceptions.NotFound("There is no such endpoint. /api/v1/docs/ lists them.")

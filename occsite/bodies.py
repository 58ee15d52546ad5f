"""Request bodies: how large they may be, and those that come in chunks."""

from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication

from django.conf import settings

from memos.reading.sizes import MEGABYTE

_CHUNK_SIZE = 64 * 1024


def limit_for(path: str) -> int:
    """The most bytes that a request to this path may carry."""
    return int(settings.BODY_LIMITS.get(path, settings.DEFAULT_BODY_LIMIT)) * MEGABYTE


def with_lengths(application: WSGIApplication) -> WSGIApplication:
    """Gives a length to a body in chunks, which Django would take for an empty one.

    It reads only until the body is over its limit, and leaves the refusal to `limit_bodies`.
    """

    def wrapped(environ: dict[str, Any], start_response: StartResponse) -> Iterable[bytes]:
        if "chunked" not in environ.get("HTTP_TRANSFER_ENCODING", "").lower():
            return application(environ, start_response)
        # Only a server that says so has joined the chunks.
        if not environ.get("wsgi.input_terminated"):
            start_response("411 Length Required", [("Content-Type", "text/plain")])
            return [b"Send this request with a Content-Length, not in chunks.\n"]
        limit = limit_for(environ["PATH_INFO"])
        with SpooledTemporaryFile(16 * _CHUNK_SIZE) as body:
            while body.tell() <= limit and (piece := environ["wsgi.input"].read(_CHUNK_SIZE)):
                body.write(piece)
            whole = {"wsgi.input": body, "CONTENT_LENGTH": str(body.tell())}
            body.seek(0)
            return application(environ | whole, start_response)

    return wrapped

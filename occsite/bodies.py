"""Requests that are sent in chunks, whose body Django would take for an empty one."""

from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication

MAX_CHUNKED = 64 * 1024 * 1024
_CHUNK_SIZE = 64 * 1024


def with_lengths(application: WSGIApplication) -> WSGIApplication:
    """Reads such a body first, and gives the application its length."""

    def wrapped(environ: dict[str, Any], start_response: StartResponse) -> Iterable[bytes]:
        if "chunked" not in environ.get("HTTP_TRANSFER_ENCODING", "").lower():
            return application(environ, start_response)
        refusal = "411 Length Required"
        # Only a server that says so has joined the chunks.
        if environ.get("wsgi.input_terminated"):
            with SpooledTemporaryFile(16 * _CHUNK_SIZE) as body:
                while body.tell() <= MAX_CHUNKED and (
                    piece := environ["wsgi.input"].read(_CHUNK_SIZE)
                ):
                    body.write(piece)
                if (length := body.tell()) <= MAX_CHUNKED:
                    body.seek(0)
                    whole = {"wsgi.input": body, "CONTENT_LENGTH": str(length)}
                    return application(environ | whole, start_response)
            refusal = "413 Content Too Large"
        start_response(refusal, [("Content-Type", "text/plain")])
        return [b"Send this request with a Content-Length, not in chunks.\n"]

    return wrapped

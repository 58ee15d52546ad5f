"""One POST to an address that staff typed, without letting it reach into the site's own network."""

import socket
import ssl
import threading
import time
from collections.abc import Mapping
from contextlib import ExitStack, closing, suppress
from functools import cache
from http.client import HTTPConnection, HTTPException
from ipaddress import IPv6Address, ip_address, ip_network
from urllib.parse import urlsplit

from django.conf import settings
from django.utils.encoding import iri_to_uri

# Seconds for the whole exchange.
TIMEOUT = 15
_PORTS = {"http": 80, "https": 443}
_UNICAST_V6 = ip_network("2000::/3")
# Set aside for protocols or tunnels, though some versions of Python call them global.
_SPECIAL = [ip_network(each) for each in ("192.0.0.0/24", "192.88.99.0/24", "2002::/16")]


class NotPublic(Exception):
    pass


def is_public(address: str) -> bool:
    ip = ip_address(address)
    if isinstance(ip, IPv6Address):
        if ip.ipv4_mapped:
            return is_public(str(ip.ipv4_mapped))
        if ip not in _UNICAST_V6:
            return False
    return ip.is_global and not ip.is_multicast and not any(ip in each for each in _SPECIAL)


def check_address(address: str) -> None:
    if not (is_public(address) or settings.WEBHOOKS_ALLOW_PRIVATE):
        raise NotPublic(
            f"{address} is not a public address. The operator can allow it with "
            "OCCSITE_WEBHOOKS_ALLOW_PRIVATE."
        )


def _connect(host: str, port: int, deadline: float) -> socket.socket:
    # The name is looked up once, so the addresses checked are the addresses used.
    found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    for *_, address in found:
        check_address(str(address[0]))
    problem = OSError(f"{host} has no address")
    for index, (family, kind, protocol, _, address) in enumerate(found):
        with ExitStack() as failing:
            try:
                line = failing.enter_context(closing(socket.socket(family, kind, protocol)))
                # A share of the time, so that a dead address leaves some for the next.
                line.settimeout(max(0.001, (deadline - time.monotonic()) / (len(found) - index)))
                line.connect(address)
                check_address(line.getpeername()[0])
            except OSError as failure:
                problem = failure
            else:
                failing.pop_all()
                return line
    raise problem


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()


def _hang_up(line: socket.socket) -> None:
    with suppress(OSError):
        line.shutdown(socket.SHUT_RDWR)


def post(url: str, body: bytes, headers: Mapping[str, str]) -> int:
    return exchange(url, body, headers)[0]


def exchange(url: str, body: bytes, headers: Mapping[str, str]) -> tuple[int, str]:
    """The status and any Retry-After. No proxy is used, no redirect followed and no body read."""
    parts, deadline = urlsplit(url), time.monotonic() + TIMEOUT
    host, port = parts.hostname or "", parts.port or _PORTS[parts.scheme]
    target = iri_to_uri((parts.path or "/") + (f"?{parts.query}" if parts.query else ""))
    with _connect(host, port, deadline) as line, line.dup() as spare:
        # A socket's timeout is for each read, which a receiver that drips bytes never reaches.
        timer = threading.Timer(deadline - time.monotonic(), _hang_up, [spare])
        timer.start()
        client = HTTPConnection(host, port)
        client.default_port = _PORTS[parts.scheme]
        try:
            line.settimeout(TIMEOUT)
            secure = parts.scheme == "https"
            client.sock = _tls().wrap_socket(line, server_hostname=host) if secure else line
            client.request("POST", target, body, headers)
            with client.getresponse() as response:
                # http.client reads on after a 100, but takes a 102 or 103 for the answer.
                while 101 < response.status < 200:
                    response.headers = None  # type: ignore[assignment]
                    response.begin()
                return response.status, response.getheader("Retry-After", "")
        except (OSError, HTTPException):
            if time.monotonic() >= deadline:
                raise TimeoutError(f"no answer in {TIMEOUT} seconds") from None
            raise
        finally:
            timer.cancel()
            client.close()

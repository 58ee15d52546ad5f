"""A real mail server and a real webhook receiver, on loopback."""

import email
import email.policy
import json
import socket
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

from aiosmtpd.controller import Controller

from tests.support.site import free_port

HOST = "127.0.0.1"


def reserved_port():
    """A socket that refuses connections, and keeps others off its port until it is closed."""
    holder = socket.socket()
    holder.bind((HOST, 0))
    return holder


def parsed(content):
    return email.message_from_bytes(content, policy=email.policy.default)


class Mailbox:
    def __init__(self, port):
        self.port, self.url = port, f"smtp://{HOST}:{port}"
        self.mails, self.reply = [], "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self.reply.startswith("2"):
            envelope.rcpt_tos.append(address)
        return self.reply

    async def handle_DATA(self, server, session, envelope):
        self.mails.append(parsed(envelope.content))
        return "250 OK"


@contextmanager
def mail_server(port=None):
    box = Mailbox(port or free_port())
    server = Controller(box, HOST, box.port, ready_timeout=60, server_hostname="localhost")
    server.start()
    try:
        yield box
    finally:
        server.stop()


class Call(NamedTuple):
    path: str
    headers: dict
    body: bytes

    @property
    def id(self):
        return self.headers["webhook-id"]

    @property
    def json(self):
        return json.loads(self.body)


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        length = int(self.headers["content-length"])
        body = self.rfile.read(length)
        if len(body) == length:
            self.server.calls.append(Call(self.path, dict(self.headers), body))
            self.server.answer(self)

    def log_message(self, *_):
        pass


class Receiver(ThreadingHTTPServer):
    request_queue_size = 64

    def __init__(self, port):
        super().__init__((HOST, port), _Handler)
        self.url = f"http://{HOST}:{self.server_port}/hook"
        self.calls, self.status, self.closing = [], 204, threading.Event()

    def answer(self, request):
        request.send_response(self.status)
        request.send_header("Location", f"{self.url}/elsewhere")
        request.end_headers()

    def handle_error(self, *_):
        """Senders hang up, or are killed, on purpose."""


@contextmanager
def webhook_receiver(port=0):
    with Receiver(port) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()

"""Names and sockets are both mocked here: nothing in this file reaches a network."""

import io
import socket
from types import SimpleNamespace
from unittest import mock

import pytest

from memos.alerts.models import Attempt, Webhook
from memos.alerts.webhooks import managing, transport
from memos.models import Job
from tests.support.actions import run_jobs

PUBLIC = "93.184.216.34"
PRIVATE = [
    *("127.0.0.1", "0.0.0.0", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.1.1"),
    *("100.64.0.1", "192.0.0.100", "224.0.0.1", "255.255.255.255", "::1", "::", "fe80::1%2"),
    *("fd00::1", "ff0e::1", "::ffff:10.1.2.3", "64:ff9b::a01:203", "2002:a01:203::1"),
]


@pytest.fixture
def network(monkeypatch):
    """Replaces the transport's whole view of `socket`."""
    fake = mock.MagicMock(spec=socket)
    line = fake.socket.return_value = mock.MagicMock()
    line.__enter__.return_value = line
    line.makefile.return_value = io.BytesIO(b"HTTP/1.1 204 No Content\r\n\r\n")
    line.getpeername.side_effect = lambda: line.connect.call_args.args[0]
    monkeypatch.setattr(transport, "socket", fake)

    def resolving_to(*addresses):
        fake.getaddrinfo.return_value = [(0, 0, 0, "", (each, 80)) for each in addresses]

    return SimpleNamespace(line=line, resolving_to=resolving_to, lookups=fake.getaddrinfo)


def post(scheme="http"):
    return transport.post(f"{scheme}://receiver.invalid/hook", b"{}", {})


@pytest.mark.parametrize("address", PRIVATE)
def test_one_private_address_among_the_answers_stops_any_connection(network, address):
    network.resolving_to(PUBLIC, address)
    with pytest.raises(transport.NotPublic, match="OCCSITE_WEBHOOKS_ALLOW_PRIVATE"):
        post()
    network.line.connect.assert_not_called()


@pytest.mark.parametrize("address", [PUBLIC, "2606:2800:220:1::1", f"::ffff:{PUBLIC}"])
def test_the_address_checked_is_the_one_connected_to(network, address):
    network.resolving_to(address)
    assert post() == 204
    network.lookups.assert_called_once()
    network.line.connect.assert_called_once_with((address, 80))
    assert b"Host: receiver.invalid\r\n" in network.line.sendall.call_args_list[0].args[0]


def test_nothing_is_sent_if_the_peer_turns_out_private(network):
    network.resolving_to(PUBLIC)
    network.line.getpeername.side_effect = lambda: ("10.1.2.3", 80)
    with pytest.raises(transport.NotPublic):
        post()
    network.line.sendall.assert_not_called()
    network.line.close.assert_called()


def test_the_next_address_is_tried(network):
    network.resolving_to("2606:2800:220:1::1", PUBLIC)
    network.line.connect.side_effect = [OSError("unreachable"), None]
    assert post() == 204


def test_the_operator_can_allow_private_addresses(network, settings):
    settings.WEBHOOKS_ALLOW_PRIVATE = True
    network.resolving_to("10.1.2.3")
    assert post() == 204


def test_https_checks_the_certificate_against_the_name(network, monkeypatch):
    assert transport._tls().check_hostname
    wrap = mock.Mock(return_value=network.line)
    monkeypatch.setattr(transport, "_tls", lambda: SimpleNamespace(wrap_socket=wrap))
    network.resolving_to(PUBLIC)
    assert post("https") == 204
    wrap.assert_called_once_with(network.line, server_hostname="receiver.invalid")
    assert network.lookups.call_args.args == ("receiver.invalid", 443)


def test_a_refused_delivery_fails_at_once_and_says_why(db, network):
    network.resolving_to("10.1.2.3")
    managing.send_test(Webhook.objects.create(name="In", url="http://receiver.invalid/"), None)
    run_jobs()
    assert Job.objects.get().state == "failed"
    assert "10.1.2.3 is not a public address" in Attempt.objects.get().problem


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("http://10.1.2.3/", "not a public address"),
        ("http://[fd00::1]/", "not a public address"),
        ("ftp://receiver.invalid/", "must begin with https://"),
        ("https://ann:word@receiver.invalid/", "Leave out the name and password"),
        ("https://receiver.invalid:99999/", "Port out of range"),
    ],
)
def test_the_form_names_what_is_wrong_with_a_url(network, client, approver, url, cause):
    client.force_login(approver)
    assert cause in client.post("/admin/alerts/webhook/add/", {"name": "In", "url": url}).text
    assert not Webhook.objects.exists()

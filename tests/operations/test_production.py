import json
import secrets
import socket
import subprocess
from contextlib import closing, suppress
from http.client import HTTPConnection

import pytest

from tests.support.site import PATIENCE, wait_for

HOST = "memos.example.com"
THROUGH_THE_PROXY = {"Host": HOST, "X-Forwarded-Proto": "https"}


@pytest.fixture
def production(migrated_site):
    site = migrated_site
    site.env |= {
        "DJANGO_SETTINGS_MODULE": "occsite.settings.production",
        "OCCSITE_SECRET_KEY": secrets.token_urlsafe(50),
        "OCCSITE_ALLOWED_HOSTS": HOST,
        "OCCSITE_PROXY_COUNT": "1",
        "OCCSITE_ACCESS_LOG": "true",
    }
    return site


def test_the_deployment_checks_are_clean(production):
    assert "no issues" in production.run("check", "--deploy", "--fail-level", "WARNING").stdout


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("OCCSITE_SECRET_KEY", ""),
        ("OCCSITE_SECRET_KEY", "short"),
        ("OCCSITE_ALLOWED_HOSTS", ""),
        ("OCCSITE_ALLOWED_HOSTS", "*"),
    ],
)
def test_it_will_not_start_without_a_key_and_hosts(production, name, value):
    production.env[name] = value
    done = production.run("run", "web", check=False)
    assert (done.returncode, f"Set {name}" in done.stderr) == (1, True)
    assert "Traceback" not in done.stderr


def test_the_processes_become_ready_and_log_json(production, request, settings):
    listener = socket.create_server(("127.0.0.1", 0))
    request.addfinalizer(listener.close)
    with production.log.open("a") as log:
        for name in ("web", *settings.QUEUES, "scheduler"):
            process = subprocess.Popen(
                [*production.command, "run", name, "--bind", f"fd://{listener.fileno()}"],
                env=production.env,
                pass_fds=[listener.fileno()],
                stderr=log,
            )
            request.addfinalizer(process.wait)
            request.addfinalizer(process.terminate)

    def get(path, headers):
        with closing(HTTPConnection(*listener.getsockname(), timeout=PATIENCE)) as client:
            client.request("GET", path, headers=headers)
            return client.getresponse()

    wait_for(lambda: get("/readyz", {"Host": HOST}).status == 200, "readiness")
    assert get("/healthz", {"Host": "10.0.3.7:8000"}).status == 200
    assert get("/pending/", {"Host": HOST}).getheader("Location") == f"https://{HOST}/pending/"
    page = get("/admin/login/?next=private", THROUGH_THE_PROXY)
    assert "Secure" in page.getheader("Set-Cookie")
    assert "max-age=31536000" in page.getheader("Strict-Transport-Security")
    refused = get("/", {"Host": "another.example.com", "X-Request-ID": "from-the-proxy"})
    assert refused.status == 400

    lines = {}
    for line in production.log.read_text().splitlines():
        # Celery warns in plain text when it is run as root.
        with suppress(ValueError):
            entry = json.loads(line)
            lines[entry.get("request_id"), entry["logger"]] = entry
    served = lines[page.getheader("X-Request-ID"), "occsite.access"]
    assert (served["method"], served["path"], served["status"]) == ("GET", "/admin/login/", 200)
    assert lines["from-the-proxy", "django.security.DisallowedHost"]["level"] == "ERROR"


def test_a_proxy_that_is_not_counted_is_named_and_not_redirected_for_ever(production):
    production.env["OCCSITE_PROXY_COUNT"] = "0"
    said = production.python(
        "from django.test import Client\n"
        f"for headers in ({THROUGH_THE_PROXY}, {{'Host': '{HOST}'}}):\n"
        "    reply = Client().get('/pending/', headers=headers)\n"
        "    print(reply.status_code, 'OCCSITE_PROXY_COUNT' in reply.text)"
    )
    assert said.splitlines() == ["503 True", "301 False"]

"""The files in `deploy/`, as far as they can be run with no systemd and no container engine."""

import configparser
import os
import re
import shlex
import shutil
import ssl
import subprocess
from contextlib import ExitStack, closing
from http.client import HTTPConnection, HTTPSConnection
from urllib.parse import urlsplit

import psycopg
import pytest
import requests
import yaml

from tests.support import ROOT
from tests.support.site import PATIENCE, free_port, is_listening, wait_for

DEPLOY = ROOT / "deploy"
NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
PROXY = (DEPLOY / "nginx" / "occsite.conf").read_text()
COMPOSE = yaml.safe_load((DEPLOY / "compose.yaml").read_text())


def start_nginx(stack, folder, site_port):
    """Runs the shipped configuration, with other ports and paths. Gives its two ports."""
    plain, secure = free_port(), free_port()
    keys = ["-keyout", folder / "privkey.pem", "-out", folder / "fullchain.pem"]
    names = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
    subprocess.run(["openssl", "req", "-x509", "-nodes", *keys, *names], check=True)
    shipped = (DEPLOY / "nginx" / "upstream.conf").read_text() + PROXY
    for old, new in {
        "127.0.0.1:8000": f"127.0.0.1:{site_port}",
        "listen 80;": f"listen 127.0.0.1:{plain};",
        "listen 443": f"listen 127.0.0.1:{secure}",
        "/etc/occsite/tls": str(folder),
    }.items():
        assert old in shipped
        shipped = shipped.replace(old, new)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    own = "access_log off;" + "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}} http {{ {own}\n{shipped} }}"
    )
    command = [NGINX, "-c", folder / "nginx.conf", "-e", folder / "error.log"]
    nginx = stack.enter_context(subprocess.Popen(command))
    stack.callback(nginx.terminate)
    wait_for(lambda: nginx.poll() is not None or is_listening(secure), "nginx")
    assert nginx.poll() is None, (folder / "error.log").read_text()
    return plain, secure


@pytest.mark.no_database
@pytest.mark.skipif(not NGINX, reason="nginx is not installed")
def test_behind_the_proxy_stalled_uploads_hold_up_nobody(migrated_site, tmp_path, request):
    request.addfinalizer((stack := ExitStack()).close)
    migrated_site.env |= {
        "DJANGO_SETTINGS_MODULE": "occsite.settings.production",
        "OCCSITE_SECRET_KEY": "abcdefghij" * 5,
        "OCCSITE_ALLOWED_HOSTS": "localhost",
        "OCCSITE_PROXY_COUNT": "1",
    }
    plain, secure = start_nginx(stack, tmp_path, urlsplit(migrated_site.start().url).port)
    trusted = tmp_path / "fullchain.pem"

    def ask(method, path, **more):
        url = f"https://localhost:{secure}{path}"
        return requests.request(method, url, verify=trusted, timeout=PATIENCE, **more)

    def begin_upload(path, length):
        tls = ssl.create_default_context(cafile=trusted)
        client = HTTPSConnection("localhost", secure, timeout=PATIENCE, context=tls)
        stack.callback(client.close)
        client.putrequest("POST", path)
        client.putheader("Content-Type", "multipart/form-data; boundary=x")
        client.putheader("Content-Length", length)
        client.endheaders(b"--x")
        return client

    # Over twice the threads that the site has.
    for path in ["/alerts/"] * 20 + ["/api/v1/positions/"] * 2:
        begin_upload(path, 1_000_000)
    assert [ask("GET", path).status_code for path in ("/healthz", "/", "/admin/")] == [200] * 3
    dates, book = {"from": "2021-01-01", "to": "2021-02-01"}, {"file": "A220121C5,2"}
    converted = ask("POST", "/api/v1/positions/", data=dates, files=book)
    assert converted.json()["results"][0]["new_quantity"] == 2
    assert "max-age" in converted.headers["Strict-Transport-Security"]

    too_large = begin_upload("/api/v1/positions/", 400 * 2**20).getresponse()
    assert (too_large.status, b'"too_large"' in too_large.read()) == (413, True)
    assert b"send less" in begin_upload("/positions/", 400 * 2**20).getresponse().read()
    begin_upload("/positions/", 1_000_000)
    wait_for(lambda: ask("POST", "/api/v1/positions/").status_code == 429, "a visitor's limit")
    assert ask("POST", "/api/v1/positions/").json()["error"]["code"] == "throttled"
    with closing(HTTPConnection("localhost", plain, timeout=PATIENCE)) as client:
        client.request("GET", "/pending/")
        assert client.getresponse().getheader("Location") == "https://localhost/pending/"


@pytest.mark.no_database
def test_the_proxy_s_limits_are_the_site_s(settings):
    sizes = {int(size) for size in re.findall(r"client_max_body_size (\d+)m", PROXY)}
    assert sizes == {settings.DEFAULT_BODY_LIMIT, *settings.BODY_LIMITS.values()}
    assert COMPOSE["services"]["proxy"]["volumes"][0].startswith("./nginx/occsite.conf:")


@pytest.mark.no_database
def test_compose_s_backup_job_writes_one_backup_a_day(migrated_site):
    job, folder = COMPOSE["services"]["backup"], migrated_site.folder
    # Its second sleep ends it.
    stand_ins = f"""
        occsite() {{ {shlex.join(migrated_site.command)} "$@"; }}
        sleep() {{ [ -z "$slept" ] || exit 0; slept=1; }}
    """
    command = [*job["entrypoint"], stand_ins + job["command"][0].replace("$$", "$")]
    said = subprocess.check_output(command, cwd=folder, env=migrated_site.env, text=True)
    assert (said.count("Wrote "), said.count("Everything derived was right")) == (1, 1)
    assert len([*folder.glob("backups/??.zip")]) == 1


@pytest.mark.no_database
def test_an_image_is_built_from_all_that_the_package_needs_and_nothing_else():
    rules = [x for x in (ROOT / ".dockerignore").read_text().splitlines() if not x.startswith("#")]
    let_in = {rule[1:] for rule in rules if rule.startswith("!")}
    assert rules[0] == "*"
    assert let_in == {
        *("adjustments", "memos", "occsite", "templates"),
        *("LICENSE", "README.md", "pyproject.toml", "scripts/requirements.txt"),
    }
    assert [*DEPLOY.glob("*.dockerignore")] == []


@pytest.mark.skipif(not os.environ.get("DATABASE_URL"), reason="needs PostgreSQL")
def test_the_unit_that_migrates_waits_for_a_database_that_is_late(site):
    unit = configparser.ConfigParser(strict=False)
    unit.read(DEPLOY / "systemd" / "occsite-migrate.service")
    _, *arguments = unit["Service"]["ExecStart"].split()
    name = urlsplit(site.env["DATABASE_URL"]).path[1:]
    with psycopg.connect(os.environ["DATABASE_URL"], autocommit=True) as server:
        server.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen([*site.command, *arguments], env=site.env, **pipes) as migrating:
            said = migrating.stderr.readline()
            server.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
            assert (migrating.stderr.read(), migrating.wait()) == ("", 0)
    assert said.startswith("Waiting for the database")
    site.run("migrate", "--check")

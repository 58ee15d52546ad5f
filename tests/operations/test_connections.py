"""The site behind a real pooler, and on each kind of address that a real Redis has."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.support import ROOT
from tests.support.site import Site, free_port, scratch_database, wait_for

PGBOUNCER = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")
needs_redis = pytest.mark.skipif(
    not (shutil.which("redis-server") and shutil.which("openssl")),
    reason="needs redis-server and openssl",
)
ADMIN_SEARCH = """
from django.contrib.auth.models import User
from django.test import Client
(client := Client(HTTP_HOST="localhost")).force_login(User.objects.create_superuser("staff"))
print(client.get("/admin/memos/memo/?q=merger").status_code)
"""
WITHOUT_PRIVILEGE = """
import os, sys, psycopg, encodings.idna
if os.geteuid() == 0:
    os.setuid(65534)
print(psycopg.connect(sys.argv[1]).pgconn.ssl_in_use)
"""
BOTH_CONNECT = """
import redis
from django.conf import settings
from occsite.celery import app
def broker():
    with app.connection_for_write() as connection:
        return connection.ensure_connection(max_retries=0).default_channel.client
for connect in (lambda: redis.from_url(settings.REDIS_URL), broker):
    try:
        print(connect().client_info()["db"])
    except Exception as problem:
        print("unverified" if "CERTIFICATE_VERIFY_FAILED" in str(problem) else problem)
"""


@contextmanager
def listening(port, *command):
    def is_up():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen([*map(str, command)], stdout=subprocess.DEVNULL) as server:
        try:
            wait_for(is_up, command[0])
            yield
        finally:
            server.terminate()


@pytest.fixture
def folder():
    """With a path short enough for a socket, and open to the user that PgBouncer runs as."""
    with tempfile.TemporaryDirectory() as made:
        Path(made).chmod(0o755)
        yield Path(made)


def self_signed(folder):
    certificate, key = folder / "cert.pem", folder / "key.pem"
    make = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=test"]
    make += ["-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key]
    subprocess.run(make, check=True, capture_output=True)
    key.chmod(0o644)
    return certificate, key


def pooler(port, folder, settings):
    (folder / "pool.ini").write_text(
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
        f"auth_type = any\n{settings}"
    )
    user = ["--user", "nobody"] if os.geteuid() == 0 else []
    return listening(port, PGBOUNCER, "--quiet", *user, folder / "pool.ini")


@pytest.mark.skipif(not (PGBOUNCER and shutil.which("openssl")), reason="needs PgBouncer, openssl")
def test_tls_to_the_database_works_in_the_home_that_systemd_gives(folder):
    port, (certificate, key) = free_port(), self_signed(folder)

    def connect(protect_home):
        # As systemd.exec(5) describes each value: inaccessible, or empty and read-only.
        (home := folder / protect_home).mkdir({"yes": 0, "tmpfs": 0o555}[protect_home])
        url = f"postgres://site@127.0.0.1:{port}/pgbouncer?sslmode=require"
        command = [sys.executable, "-c", WITHOUT_PRIVILEGE, url]
        done = subprocess.run(command, env={"HOME": home}, capture_output=True, text=True)
        home.rmdir()
        return done.stdout + done.stderr

    units = "".join(unit.read_text() for unit in (ROOT / "deploy/systemd").iterdir())
    [ours] = set(re.findall(r"(?m)^ProtectHome=(.*)", units))
    tls = f"client_tls_cert_file = {certificate}\nclient_tls_key_file = {key}\n"
    with pooler(port, folder, f"{tls}client_tls_sslmode = require\n"):
        assert "Permission denied" in connect("yes")
        assert connect(ours) == "True\n"


@pytest.mark.skipif(
    not (PGBOUNCER and os.environ.get("DATABASE_URL")), reason="needs PostgreSQL and PgBouncer"
)
def test_exports_and_verify_work_behind_a_pooler(migrated_site, folder):
    site, port = migrated_site, free_port()
    site.run("generate_memos", 20)
    real = urlsplit(site.env["DATABASE_URL"])
    secret = f"password={real.password}" if real.password else ""
    settings = (
        # So that nothing which outlives a transaction is there for the next.
        "pool_mode = transaction\nserver_reset_query_always = 1\n"
        f"[databases]\nsite = host={real.hostname} port={real.port or 5432} "
        f"dbname={real.path[1:]} user={real.username} {secret}\n"
    )
    export = (
        "from django.test import Client\n"
        "print(Client(HTTP_HOST='localhost').get('/api/v1/export/terms.csv').getvalue())"
    )
    direct = site.python(export)
    site.env["DATABASE_URL"] = f"postgres://{real.username}@127.0.0.1:{port}/site"
    site.env["OCCSITE_PREPARED_STATEMENTS"] = "false"
    with pooler(port, folder, settings):
        assert site.python(export) == direct
        assert "in_force" in direct
        site.run("verify")
        assert site.python(ADMIN_SEARCH) == "200"
        site.run("backup", site.folder / "backup.zip")


@needs_redis
@pytest.mark.slow
def test_both_libraries_reach_one_redis_and_check_its_certificate(folder):
    port, (certificate, key) = free_port(), self_signed(folder)
    options = ["--bind", "127.0.0.1", "--port", 0, "--tls-port", port, "--tls-auth-clients", "no"]
    options += ["--tls-cert-file", certificate, "--tls-key-file", key, "--save", ""]
    options += ["--user", "member", "on", ">a/;b", "+@all"]
    secure = f"rediss://127.0.0.1:{port}/3"
    with listening(port, "redis-server", *options, "--unixsocket", folder / "s", "--dir", folder):
        for url, answer in {
            f"unix://{folder}/s?db=3": "3",
            f"redis+socket://{folder}/s?virtual_host=3": "3",
            f"unix://{folder}/s?db=3&username=member&password=a%2F%3Bb": "3",
            f"{secure[:-2]}?db=3&socket_timeout=5&ssl_cert_reqs=none": "3",
            f"unix://member@{folder}/s?db=3&password=a%2F%3Bb": "3",
            f"unix://member:a%2F;b@{folder}/s?db=3&virtual_host=4": "3",
            secure: "unverified",
            f"{secure}?ssl_ca_certs={certificate}": "3",
            f"{secure}?ssl_cert_reqs=CERT_NONE": "3",
        }.items():
            said = Site(folder, REDIS_URL=url, DATABASE_URL="").python(BOTH_CONNECT)
            assert said.splitlines() == [answer] * 2, url


def test_the_embedded_queue_is_in_a_data_folder_of_any_name(tmp_path):
    (odd := tmp_path / "why? a;b #1 100%").mkdir()
    count = Site(odd, REDIS_URL="", DATABASE_URL="").python(
        "import sqlite3\nfrom django.conf import settings\n"
        "from occsite.celery import app\n"
        "app.send_task('memos.tasks.prune')\n"
        "print(*sqlite3.connect(settings.QUEUE_FILE).execute('SELECT count(*) FROM messages'))"
    )
    assert (count, [each.name for each in tmp_path.iterdir()]) == ("(1,)", [odd.name])


@pytest.mark.skipif(not os.environ.get("DATABASE_URL"), reason="needs PostgreSQL")
def test_a_database_that_is_not_in_utf8_is_refused_before_it_is_used(tmp_path):
    ascii_only = "template0 ENCODING 'SQL_ASCII' LOCALE 'C'"
    with scratch_database(os.environ["DATABASE_URL"], ascii_only) as url:
        done = Site(tmp_path, DATABASE_URL=url).run("migrate", check=False)
    assert (done.returncode, "is in SQL_ASCII" in done.stderr) == (1, True)

"""The site behind a real pooler, and on each kind of address that a real Redis has."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.alerts.receivers import free_port
from tests.support.site import Site, scratch_database, wait_for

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


@pytest.mark.skipif(
    not (PGBOUNCER and os.environ.get("DATABASE_URL")), reason="needs PostgreSQL and PgBouncer"
)
def test_exports_and_verify_work_behind_a_pooler(migrated_site, folder):
    site, port = migrated_site, free_port()
    site.run("generate_memos", 20)
    real = urlsplit(site.env["DATABASE_URL"])
    secret = f"password={real.password}" if real.password else ""
    (folder / "pool.ini").write_text(
        f"[databases]\nsite = host={real.hostname} port={real.port or 5432} "
        f"dbname={real.path[1:]} user={real.username} {secret}\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
        "auth_type = any\npool_mode = transaction\n"
        # So that nothing which outlives a transaction is there for the next.
        "server_reset_query_always = 1\n"
    )
    export = (
        "from django.test import Client\n"
        "print(Client(HTTP_HOST='localhost').get('/api/v1/export/terms.csv').getvalue())"
    )
    direct = site.python(export)
    site.env["DATABASE_URL"] = f"postgres://{real.username}@127.0.0.1:{port}/site"
    site.env["OCCSITE_PREPARED_STATEMENTS"] = "false"
    user = ["--user", "nobody"] if os.geteuid() == 0 else []
    with listening(port, PGBOUNCER, "--quiet", *user, folder / "pool.ini"):
        assert site.python(export) == direct
        assert "in_force" in direct
        site.run("verify")
        assert site.python(ADMIN_SEARCH) == "200"
        site.run("backup", site.folder / "backup.zip")


@needs_redis
@pytest.mark.slow
def test_both_libraries_reach_one_redis_and_check_its_certificate(folder):
    port, certificate, key = free_port(), folder / "cert.pem", folder / "key.pem"
    make = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=redis"]
    make += ["-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key]
    subprocess.run(make, check=True, capture_output=True)
    options = ["--bind", "127.0.0.1", "--port", 0, "--tls-port", port, "--tls-auth-clients", "no"]
    options += ["--tls-cert-file", certificate, "--tls-key-file", key, "--save", ""]
    options += ["--user", "member", "on", ">a/b", "+@all"]
    secure = f"rediss://127.0.0.1:{port}/3"
    with listening(port, "redis-server", *options, "--unixsocket", folder / "s", "--dir", folder):
        for url, answer in {
            f"unix://{folder}/s?db=3": "3",
            f"redis+socket://{folder}/s?virtual_host=3": "3",
            f"unix://{folder}/s?db=3&username=member&password=a%2Fb": "3",
            f"{secure[:-2]}?db=3&socket_timeout=5&ssl_cert_reqs=none": "3",
            f"unix://member@{folder}/s?db=3&password=a%2Fb": "3",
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

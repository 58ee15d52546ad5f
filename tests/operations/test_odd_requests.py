"""What clients, proxies and terminals do that the libraries do not expect."""

import io
import json
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from occsite import bodies
from tests.support import EXAMPLES
from tests.support.site import PATIENCE


def test_a_body_that_comes_in_chunks_is_read(running_site):
    part = "--x\r\nContent-Disposition: form-data; name={}\r\n\r\n{}\r\n"
    fields = {"from": "2021-01-01", "to": "2021-02-01", "file; filename=a.csv": "A220121C5,2"}
    chunks = [*(part.format(*each).encode() for each in fields.items()), b"--x--\r\n"]
    with closing(HTTPConnection(urlsplit(running_site.url).netloc, timeout=PATIENCE)) as client:
        headers = {"Content-Type": "multipart/form-data; boundary=x"}
        client.request("POST", "/api/v1/positions/", iter(chunks), headers)
        assert json.load(client.getresponse())["results"][0]["new_quantity"] == 2


def test_chunks_are_read_only_until_they_are_over_the_limit(settings):
    settings.DEFAULT_BODY_LIMIT, lengths = 1, []
    environ = {"HTTP_TRANSFER_ENCODING": "chunked", "PATH_INFO": "/alerts/"}
    environ |= {"wsgi.input": io.BytesIO(bytes(9_000_000)), "wsgi.input_terminated": True}
    bodies.with_lengths(lambda whole, _: lengths.append(whole["CONTENT_LENGTH"]))(environ, None)
    assert 2**20 < int(*lengths) == environ["wsgi.input"].tell() < 2**21


def test_chunks_that_the_server_has_not_joined_never_reach_the_site():
    statuses, environ = [], {"HTTP_TRANSFER_ENCODING": "chunked"}
    bodies.with_lengths(None)(environ, lambda status, _: statuses.append(status))
    assert statuses == ["411 Length Required"]


@pytest.mark.parametrize(
    ("path", "limit"),
    [
        ("/api/v1/positions/", 65),
        ("/api/v1/drafts/", 22),
        ("/positions/", 65),
        ("/admin/login/", 22),
        ("/admin/memos/memo/upload/", 250),
    ],
)
def test_a_body_that_is_too_large_is_refused_before_it_is_sent(running_site, path, limit):
    with closing(HTTPConnection(urlsplit(running_site.url).netloc, timeout=PATIENCE)) as client:
        client.putrequest("POST", path)
        client.putheader("Content-Type", "multipart/form-data; boundary=x")
        client.putheader("Content-Length", 400 * 2**20)
        client.endheaders()
        reply = client.getresponse()
        assert (reply.status, f"limit of {limit} MB" in reply.read().decode()) == (413, True)
        assert ("json" in reply.getheader("Content-Type")) == path.startswith("/api/")


def test_commands_work_on_a_terminal_of_plain_ascii(migrated_site, tmp_path):
    migrated_site.env["PYTHONIOENCODING"] = "ascii"
    (memo := tmp_path / "mémo.txt").write_bytes(next(EXAMPLES.glob("*.txt")).read_bytes())
    assert "m\\xe9mo.txt" in migrated_site.run("import_memos", memo).stdout
    (book := tmp_path / "book.csv").write_bytes("Owner,Symbol,Qty\nSociété,A220121C5,1".encode())
    dates = "--from=2021-01-01", "--to=2021-02-01"
    assert "Société,A220121C5" in migrated_site.run("convert_positions", book, *dates).stdout


def test_a_nul_in_an_admin_filter_never_reaches_the_database(admin_client):
    page = admin_client.get("/admin/memos/memo/?subject=a%00")
    assert (page.status_code, page.wsgi_request.GET["subject"]) == (200, "a ")

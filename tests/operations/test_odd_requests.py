"""What clients, proxies and terminals do that the libraries do not expect."""

import io
import json
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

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


def test_chunks_that_cannot_be_read_whole_never_reach_the_site(monkeypatch):
    monkeypatch.setattr(bodies, "MAX_CHUNKED", 3)
    statuses = []
    for joined in (True, False):
        environ = {"HTTP_TRANSFER_ENCODING": "chunked", "wsgi.input_terminated": joined}
        environ["wsgi.input"] = io.BytesIO(b"edit=1")
        bodies.with_lengths(None)(environ, lambda status, _: statuses.append(status[:3]))
    assert statuses == ["413", "411"]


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

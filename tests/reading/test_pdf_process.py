"""The process that opens PDFs: what happens when it hangs, dies or is shared."""

import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from memos.reading.files import pdf, read_file
from memos.reading.result import UnreadableFile
from tests.reading import documents
from tests.reading.corpus import CASES, ROOT, outcome_of

TEXT = CASES["reverse split that rounds up"][0]
PDF = documents.pdf(TEXT)


@pytest.fixture(autouse=True)
def _fresh_child():
    pdf.stop_children()
    yield
    pdf.stop_children()


def warm_child():
    read_file(PDF)
    (child,) = pdf._idle
    return child.process


def test_one_child_serves_file_after_file():
    assert warm_child() is warm_child()


def test_a_child_that_hangs_is_stopped_and_replaced(monkeypatch):
    child = warm_child()
    child.send_signal(signal.SIGSTOP)
    with monkeypatch.context() as patch:
        patch.setattr(pdf, "TEXT_SECONDS", 0.2)
        assert outcome_of(PDF) == "reader_hung"
    assert child.returncode == -signal.SIGKILL
    assert outcome_of(PDF) == "read"


def test_a_child_that_crashes_is_a_refusal(monkeypatch, tmp_path):
    script = tmp_path / "child.py"
    script.write_text("import os\nos.read(0, 5)\nos._exit(139)")
    monkeypatch.setattr(pdf, "CHILD", script)
    assert outcome_of(PDF) == "reader_crashed"


def test_a_child_that_died_while_idle_costs_no_file():
    child = warm_child()
    child.kill()
    child.wait()
    assert outcome_of(PDF) == "read"


def test_each_thread_gets_its_own_answer():
    numbers = list(range(92010, 92022))
    files = [documents.pdf(TEXT.replace("92004", str(number))) for number in numbers]
    with ThreadPoolExecutor(3) as pool:
        assert [reading.memo.number for reading in pool.map(read_file, files)] == numbers


def test_a_scan_without_tesseract_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(UnreadableFile, match="apt install tesseract-ocr"):
        read_file(documents.scan(TEXT, "PNG"))


def test_the_child_exits_when_its_parent_is_killed():
    # The socket is handed to this test and stays open, so only the parent's death can tell.
    script = (
        "import os, socket, sys\n"
        "from memos.reading.files import pdf\n"
        "child = pdf._Child()\n"
        "socket.send_fds(socket.socket(fileno=int(sys.argv[1])), [b'x'], [child.socket.fileno()])\n"
        "os.kill(os.getpid(), 9)\n"
    )
    ours, theirs = socket.socketpair()
    with ours, theirs:
        command = [sys.executable, "-c", script, str(theirs.fileno())]
        subprocess.run(command, cwd=ROOT, pass_fds=[theirs.fileno()], check=False)
        ours.settimeout(60)
        (descriptor,) = socket.recv_fds(ours, 1, 1)[1]
    with socket.socket(fileno=descriptor) as to_child:
        to_child.settimeout(60)
        assert to_child.recv(1) == b""

"""What `occsite serve` becomes once the site is prepared. It stays small by loading no Django.

python -m occsite.serving FD
"""

import socket
import sys
from contextlib import closing
from functools import partial
from http.client import HTTPConnection

from occsite import processes
from occsite.supervisor import Child, Supervisor

_say = partial(print, flush=True)


def command(listener: socket.socket) -> list[str]:
    listener.set_inheritable(True)
    return [sys.executable, "-m", __name__, str(listener.fileno())]


def serve(listener: socket.socket) -> None:
    (host, port), fd, announced = listener.getsockname(), listener.fileno(), False

    def announce() -> None:
        nonlocal announced
        if not announced and (announced := _answers(host, port)):
            _say(f"occsite is running at http://{host}:{port}/ (Ctrl-C stops it)")

    children = [
        Child("web server", processes.web(f"fd://{fd}"), [fd]),
        *(Child(f"{queue} worker", line) for queue, line in processes.workers().items()),
    ]
    Supervisor(children, _say).run(announce)
    _say("Stopped.")


def _answers(host: str, port: int) -> bool:
    with closing(HTTPConnection(host, port, timeout=1)) as client:
        try:
            client.request("GET", "/healthz")
            client.getresponse()
        except OSError:
            return False
    return True


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))

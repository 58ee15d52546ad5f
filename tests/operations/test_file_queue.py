from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from queue import Empty

import pytest
from kombu import Connection

from occsite.file_queue import Transport


@pytest.fixture(autouse=True)
def queue_file(settings, tmp_path):
    settings.QUEUE_FILE = tmp_path / "queue.sqlite3"


def send(name, *bodies):
    with Connection(transport=Transport) as broker, broker.SimpleQueue(name) as queue:
        for body in bodies:
            queue.put(body)
        return queue.qsize()


def take_all(name):
    taken = []
    with (
        Connection(transport=Transport) as broker,
        broker.SimpleQueue(name, no_ack=True) as queue,
        suppress(Empty),
    ):
        while True:
            taken.append(queue.get_nowait().payload)
    return taken


def test_each_queue_gives_its_own_messages_once_and_in_order():
    assert (send("notices", [1], ["é"]), send("general", [2])) == (2, 1)
    assert (take_all("notices"), take_all("notices"), send("general")) == ([[1], ["é"]], [], 1)


def test_senders_that_start_together_lose_nothing_and_no_two_workers_get_one_message():
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda n: send("general", *([n, m] for m in range(50))), range(4)))
        taken = [each for some in threads.map(take_all, ["general"] * 4) for each in some]
    assert sorted(taken) == [[n, m] for n in range(4) for m in range(50)]

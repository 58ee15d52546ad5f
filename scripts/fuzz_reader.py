"""Fuzz the reader: `pip install atheris`, then `python scripts/fuzz_reader.py -max_total_time=600`.

Other arguments go to libFuzzer. A failing input is saved in the working folder as `crash-...`.
"""

import logging
import random
import re
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parents[1]))

with atheris.instrument_imports(include=["memos", "adjustments"]):
    import memos.reading.parse  # noqa: F401
    from memos.reading.files import read_file
    from memos.reading.index import read_index
    from memos.reading.result import UnreadableFile

from tests.reading.corpus import CASES, LAYOUTS, ROOT, assert_storable

SEEDS = [
    *(path.read_bytes() for path in sorted(ROOT.glob("examples/*/*.txt"))),
    *(text.encode() for text, _ in CASES.values()),
    *(layout(next(iter(CASES.values()))[0]).encode() for layout in LAYOUTS.values()),
    b'number,post date,ex/eff date, title\n90001,Jun-11-2025,6/12/25,"Option Symbol: A"\n',
    b"MIME-Version: 1.0\nSubject: A - Notice\nContent-Type: text/plain; charset=utf-8\n\nOCC\n",
]
_TOKEN = re.compile(rb"\d+|[A-Za-z]+|\s+|.", re.DOTALL)
_FIGURES = [b"0", b"0.0", b"1", b"999999999999", b"0.00000000000001", b"9" * 40, b"1,0", b"1/0"]


def mutate(data: bytes, max_size: int, seed: int) -> bytes:
    """Changes to bytes seldom get past a regular expression, so most changes move whole words."""
    chance = random.Random(seed)
    if chance.random() < 0.3:
        return bytes(atheris.Mutate(data, max_size))
    tokens, others = _TOKEN.findall(data), _TOKEN.findall(chance.choice(SEEDS))
    at, start = chance.randrange(len(tokens) + 1), chance.randrange(len(others))
    figures = [index for index, token in enumerate(tokens) if token.isdigit()]
    if figures and chance.random() < 0.3:
        tokens[chance.choice(figures)] = chance.choice(_FIGURES)
    else:
        tokens[at : at + chance.choice([0, 1, 3, 12])] = others[start:][
            : chance.choice([0, 1, 5, 40])
        ]
    return b"".join(tokens)[:max_size]


def read(data: bytes) -> None:
    try:
        assert_storable(read_file(data))
    except UnreadableFile as refusal:
        if refusal.code == "reader_failed":
            raise
    with suppress(UnreadableFile):
        read_index(data)


if __name__ == "__main__":
    logging.disable()
    with tempfile.TemporaryDirectory() as corpus:
        for number, content in enumerate(SEEDS):
            Path(corpus, str(number)).write_bytes(content)
        options = ["-timeout=5", "-max_len=6000", *sys.argv[1:]]
        atheris.Setup([sys.argv[0], corpus, *options], read, custom_mutator=mutate)
        atheris.Fuzz()

"""Each line of a memo, with what the reader took it for."""

import re
from collections.abc import Iterable, Iterator

from memos.reading.result import Reading

WIDTH = 34


def explained(reading: Reading) -> Iterator[str]:
    for line in re.finditer(r"[^\n]+", reading.text):
        yield f"{_taken_for(reading, line.span()):<{WIDTH}} | {line[0]}"
    yield from (f"{'page furniture':<{WIDTH}} | {line}" for line in reading.furniture)
    yield from (f"{each.severity}: {each.message}" for each in reading.findings)


def _taken_for(reading: Reading, line: tuple[int, int]) -> str:
    def touches(spans: Iterable[tuple[int, int] | None]) -> bool:
        return any(span and max(span[0], line[0]) < min(span[1], line[1]) for span in spans)

    if touches(each.span for each in reading.doubts if each.severity == "error"):
        return "DOUBTED"
    # Twins are read from the same words, so a field is named once, without its series.
    paths = (path for path, span in reading.spans.items() if touches([span]))
    found = list(dict.fromkeys(re.sub(r"^series\.\d+\.", "", path) for path in paths))
    kinds = [kind for kind, spans in reading.parts.items() if touches(spans)]
    if "disclaimer" in kinds and not found:
        return "disclaimer"
    found += ["prose"] * ("prose" in kinds)
    return ", ".join(found or kinds[:1])

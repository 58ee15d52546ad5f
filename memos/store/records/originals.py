"""Uploaded files, each kept once."""

import json

from adjustments.differences import differences
from adjustments.formats import for_digest, too_old_for
from adjustments.serial import Json, memo_json
from memos.models import Memo, Original
from memos.reading.result import Reading
from memos.store.records.documents import dumps, sha256


def memo_of(data: bytes, reading: Reading | None = None) -> Memo | None:
    """The newest memo that came from this file, or from one that read the same."""
    newest_first = Memo.objects.order_by("-pk")
    found = newest_first.filter(original__in=Original.objects.filter(sha256=sha256(data))).first()
    if found or reading is None:
        return found
    digests = {digest(reading), digest(reading, dated=False)}
    candidates = Original.objects.filter(reading_sha256__in=digests).values_list("pk", "reading")
    fresh = memo_json(reading.memo)
    same = [pk for pk, stored in candidates if _reads_the_same(json.loads(stored), fresh)]
    return newest_first.filter(original__in=same).first()


def _reads_the_same(stored: Json, fresh: Json) -> bool:
    """Whether two readings agree in every field that the stored one could hold."""
    return all(too_old_for(stored, each.path) for each in differences(stored, fresh))


def digest(reading: Reading, dated: bool = True) -> str:
    """A key for finding the same memo in another encoding or format, doubts and all.

    The keys that it covers are fixed, so that stored digests go on matching. The first format's
    were not `dated`: they left out the day on which a right lapses.
    """
    values = for_digest(memo_json(reading.memo), only=["lapses_on"] if dated else [])
    return sha256(dumps(values) + dumps([doubt.message for doubt in reading.doubts]))


def keep(data: bytes, name: str, reading: Reading) -> Original:
    return Original.objects.create(
        sha256=sha256(data),
        name=clean_name(name),
        media_type=reading.media_type,
        content=data,
        **_columns(reading),
    )


def replace_reading(original: Original, reading: Reading) -> None:
    """Stores a file's new reading.

    Public versions keep the reading that they were checked against.
    """
    Memo.objects.public().filter(original=original, read_as="").update(read_as=original.reading)
    Original.objects.filter(pk=original.pk).update(**_columns(reading))


def _columns(reading: Reading) -> dict[str, object]:
    return {
        "text": reading.text,
        "spans": dict(reading.spans),
        "reading": dumps(memo_json(reading.memo)),
        "reading_sha256": digest(reading),
    }


def clean_name(name: str) -> str:
    return "".join(char if char.isprintable() else "_" for char in name)[-255:] or "memo"

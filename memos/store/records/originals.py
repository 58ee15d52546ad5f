"""Uploaded files, each kept once."""

from django.db.models import Q

from adjustments.serial import memo_json
from memos.models import Memo, Original
from memos.reading.result import Reading
from memos.store.records.documents import dumps, sha256


def memo_of(data: bytes, reading: Reading | None = None) -> Memo | None:
    """The newest memo that came from this file, or from one that read the same."""
    found = _newest(Q(sha256=sha256(data)))
    if found or reading is None:
        return found
    # An older reading could not hold the day on which a right lapses.
    older = Q(reading_sha256=digest(reading, dated=False)) & ~Q(reading__contains='"lapses_on":')
    return _newest(Q(reading_sha256=digest(reading)) | older)


def _newest(which: Q) -> Memo | None:
    originals = Original.objects.filter(which).values("pk")
    return Memo.objects.filter(original__in=originals).order_by("-pk").first()


def digest(reading: Reading, dated: bool = True) -> str:
    # The same memo in another encoding or format reads the same, doubts and all.
    doubts = [doubt.message for doubt in reading.doubts]
    # Format 1 had no directives and fewer keys to a leg, and its files must still be recognized.
    values = {key: each for key, each in memo_json(reading.memo).items() if key != "directives"}
    for leg in (leg for series in values["series"] for leg in series["legs"]):
        leg.pop("security_type", None)
        if not (dated and leg.get("lapses_on")):
            leg.pop("lapses_on", None)
    return sha256(dumps(values) + dumps(doubts))


def keep(data: bytes, name: str, reading: Reading) -> Original:
    return Original.objects.create(
        sha256=sha256(data),
        name=clean_name(name),
        media_type=reading.media_type,
        content=data,
        **_columns(reading),
    )


def replace_reading(original: Original, reading: Reading) -> None:
    """Public versions keep the reading that they were checked against."""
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

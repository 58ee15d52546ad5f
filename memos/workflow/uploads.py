"""A file into a draft."""

from adjustments.serial import finding_json, memo_json
from memos.models import Memo, Original
from memos.reading.files import read_file
from memos.reading.result import Reading
from memos.store.documents import dumps, sha256
from memos.store.lock import writing
from memos.workflow.drafts import create_draft
from memos.workflow.rules import Actor, require


def _holder(**lookup: str) -> Memo | None:
    # Of several versions with one original, the newest.
    originals = Original.objects.filter(**lookup).values("pk")
    return Memo.objects.filter(original__in=originals).order_by("-pk").first()


def upload(
    data: bytes, name: str, user: Actor, origin: Memo.Origin = Memo.Origin.UPLOAD
) -> tuple[Memo, bool]:
    """The file's memo, and whether it is new. A bad file raises `Refused`, storing nothing."""
    require(user, "add_memo")
    if held := _holder(sha256=sha256(data)):
        return held, False
    return store_reading(data, name, read_file(data, name), user, origin)


def store_reading(
    data: bytes, name: str, reading: Reading, user: Actor, origin: Memo.Origin
) -> tuple[Memo, bool]:
    values = dumps(memo_json(reading.memo))
    # The same memo in another encoding or format reads the same, doubts and all.
    reading_sha256 = sha256(values + dumps([doubt.message for doubt in reading.doubts]))
    with writing():
        if held := _holder(sha256=sha256(data)) or _holder(reading_sha256=reading_sha256):
            return held, False
        original = Original.objects.create(
            sha256=sha256(data),
            name=clean_name(name),
            media_type=reading.media_type,
            content=data,
            text=reading.text,
            spans=dict(reading.spans),
            reading=values,
            reading_sha256=reading_sha256,
        )
        doubts = [finding_json(doubt) for doubt in reading.doubts]
        return create_draft(
            reading.memo, user, origin=origin, original=original, doubts=doubts
        ), True


def clean_name(name: str) -> str:
    return "".join(char if char.isprintable() else "_" for char in name)[-255:] or "memo"

"""Reading stored files again, so that old memos gain from a better reader. Nothing is published."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from adjustments import terms
from adjustments.edits import edits
from adjustments.findings import Finding, error, errors_in
from adjustments.serial import finding_json
from memos.models import Memo, Original
from memos.progress import with_progress
from memos.reading.files import read_file
from memos.reading.result import Reading, UnreadableFile
from memos.store.database.lock import writing
from memos.store.records import originals
from memos.store.records.provenance import as_read, edits_of
from memos.store.records.rows import completed, value_of
from memos.workflow.drafting.drafts import create_draft, recount, save_draft
from memos.workflow.permissions import Actor, require


class Reread(NamedTuple):
    """A memo whose file now reads differently.

    `draft` is None where staff must see to the memo themselves.
    """

    name: str
    changes: list[str]
    draft: Memo | None = None


def reread_all(user: Actor) -> Iterator[Reread]:
    """Reads every stored file again, and drafts a correction where the figures differ.

    Each file commits by itself, and is listed once, so a run that is stopped can go on.
    """
    require(user, "add_memo")
    require(user, "change_memo")
    stored = list(Original.objects.order_by("pk").values_list("pk", flat=True))
    for pk in with_progress(stored, "Reading again", "files"):
        for original in Original.objects.filter(pk=pk):
            try:
                reading = read_file(bytes(original.content), original.name)
            except UnreadableFile as refusal:
                yield Reread(original.name, [f"It can no longer be read. {refusal.message}"])
                continue
            with writing():
                outcome = _take(pk, reading, user)
            if outcome:
                yield outcome


def _take(pk: int, reading: Reading, user: Actor) -> Reread | None:
    original = Original.objects.defer("content").filter(pk=pk).first()
    rows = Memo.objects.filter(original=pk).order_by("pk")
    row = rows.published().last() or rows.drafts().last()
    if original is None or row is None:
        return None
    now, read = value_of(row), completed(reading.memo)
    was = as_read(original.reading, now)
    if not _changes(was, read) and original.reading_sha256 == originals.digest(reading):
        return None
    # A number that staff gave is not the reader's to take back.
    read = read if now.number == was.number else replace(read, number=now.number)
    known = {doubt["code"] for doubt in row.doubts}
    changes = _changes(now, read) if _changes(was, reading.memo) else []
    changes += [each.message for each in errors_in(reading.doubts) if each.code not in known]
    if not changes:
        originals.replace_reading(original, reading)
        return None
    begun = row.edit > 1 or row.submitted_by_id or row.approved_by_id or row.corrects_id
    if Memo.objects.drafts().filter(corrects=row).exists() or (row.is_draft and begun):
        return Reread(str(row), [*changes, "Staff have a draft in hand, which is left as it is."])
    doubts = [finding_json(each) for each in (*reading.doubts, *_staffs_edits(row, now, read))]
    originals.replace_reading(original, reading)
    if row.is_draft:
        Memo.objects.filter(pk=row.pk).update(doubts=doubts)
        draft = save_draft(row, read, user)
        recount(draft)
    else:
        columns = {"origin": Memo.Origin.CORRECTION, "corrects": row, "made_from": row}
        draft = create_draft(read, user, original=original, doubts=doubts, **columns)
    return Reread(str(row), changes, draft)


def _changes(was: terms.Memo, now: terms.Memo) -> list[str]:
    """Those that bear on an answer. Names, prose, key dates and a security's type do not."""
    changed = edits(replace(was, key_dates=now.key_dates), completed(now))
    found = [(each.label, each.was, each.now) for each in changed]
    if was.revision != now.revision:
        found.append(("Revision", was.revision or "", now.revision or ""))
    for label, old, new in (
        ("References", was.references, now.references),
        ("Symbols", was.symbols, now.symbols),
    ):
        if set(old) != set(new):
            found.append((label, ", ".join(map(str, old)), ", ".join(map(str, new))))
    return [f"{label}: {old or 'none'} → {new or 'none'}" for label, old, new in found]


def _staffs_edits(row: Memo, now: terms.Memo, read: terms.Memo) -> Iterator[Finding]:
    """What staff put right by hand must not be lost with the old reading."""
    undone = [each.path for each in edits(now, read)]
    for each in edits_of(row, now):
        if any(
            f"{a}.".startswith(f"{each.path}.") or each.path.startswith(f"{a}.") for a in undone
        ):
            message = (
                f"Staff had changed {each.label} from {each.was or 'nothing'} to "
                f"{each.now or 'nothing'}, and the new reading differs. Check it against the file."
            )
            yield error("reread", message, each.path)

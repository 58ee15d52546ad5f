"""Where a published memo's figures come from."""

import json

from adjustments import terms
from adjustments.differences import Difference
from adjustments.edits import edits
from adjustments.formats import too_old_for, upgrade
from adjustments.serial import directive_json, memo_from
from memos.models import Memo, Original
from memos.store.records.documents import dumps
from memos.store.records.rows import completed


def as_read(reading: str, now: terms.Memo) -> terms.Memo:
    """A stored reading. An old one takes from the memo the directives that it could not hold."""
    return completed(memo_from(upgrade(json.loads(reading), map(directive_json, now.directives))))


def edits_of(row: Memo, value: terms.Memo) -> list[Difference]:
    """How the values differ from the row's file, in the fields that its reading could hold."""
    if row.original_id is None:
        return []
    readings = Original.objects.values_list("reading", flat=True)
    reading = row.read_as or readings.get(pk=row.original_id)
    found, stored = edits(as_read(reading, value), value), json.loads(reading)
    return [each for each in found if not too_old_for(stored, each.path)]


def derive_source(row: Memo, value: terms.Memo) -> None:
    """Set the row's `source` and `edits`, without saving."""
    found = edits_of(row, value)
    said = [
        {"field": each.label, "file": each.was or None, "now": each.now or None} for each in found
    ]
    row.edits = dumps(said)
    if value.generated:
        row.source = Memo.Source.GENERATED
    elif value.is_opening:
        row.source = Memo.Source.REPORT
    elif row.original_id:
        row.source = Memo.Source.EDITED if found else Memo.Source.OFFICIAL
    elif row.first_version.origin == Memo.Origin.COMPOSED:
        row.source = Memo.Source.COMPOSED
    else:
        row.source = Memo.Source.TYPED

"""What publishing many drafts would do, found without holding the write lock for all of them."""

from functools import partial
from typing import NamedTuple

from adjustments.history.matching.evidence import issuer_key, securities
from adjustments.history.memo_index import security_keys
from adjustments.symbols import base_root
from memos.models import Memo
from memos.store.history.affected_symbols import affected_symbols
from memos.store.history.library import Library
from memos.store.records.rows import value_of
from memos.workflow.effects import Effect, combined, rehearse
from memos.workflow.permissions import Actor
from memos.workflow.publishing import publish_several


class _Group(NamedTuple):
    """Drafts that bear on each other, and all that any of them concerns."""

    drafts: list[Memo]
    concerns: set[str]


def effect_of_several(drafts: list[Memo], user: Actor) -> Effect:
    """The effect of publishing drafts. Only those that bear on each other share a rehearsal."""
    groups = _related_groups(drafts)
    return combined([rehearse(partial(publish_several, group, user)) for group in groups])


def _related_groups(drafts: list[Memo]) -> list[list[Memo]]:
    """The drafts, in their order, as groups that have no concern in common."""
    library, numbers = Library(), {draft.number for draft in drafts}
    groups: list[_Group] = []
    for draft in drafts:
        joined = _Group([draft], _concerns(draft, library, numbers))
        for related in [each for each in groups if each.concerns & joined.concerns]:
            groups.remove(related)
            joined.drafts.extend(related.drafts)
            joined.concerns.update(related.concerns)
        groups.append(joined)
    return [sorted(group.drafts, key=drafts.index) for group in groups]


def _concerns(draft: Memo, library: Library, numbers: set[int | None]) -> set[str]:
    """The roots, securities, company and memos that a draft names or can alter.

    A memo that it only cites counts if it is among the `numbers` that are being published.
    """
    value = value_of(draft)
    delivered = {root for series in value.series for root in securities(series)}
    symbols = {*value.symbols, *delivered, *affected_symbols([value], library)}
    corrected = draft.corrects and draft.corrects.ref
    refs = {value.number, corrected, *numbers.intersection(value.references), *value.supersedes}
    concerns = {*map(base_root, symbols), *security_keys(value), issuer_key(value), *refs}
    return {str(each) for each in concerns if each}

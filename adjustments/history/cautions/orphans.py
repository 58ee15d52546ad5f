"""Adjusted contracts whose origin is missing, and the gaps that they reveal in other roots."""

import datetime as dt
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from adjustments.calendar import DAY, long_date
from adjustments.history.cautions import Caution
from adjustments.history.cautions.gaps import gap
from adjustments.history.cautions.prose_check import lapsed_in
from adjustments.history.generation import LONGEST_LIFE, longest_life
from adjustments.history.matching.evidence import company, issuer_key, nature, securities
from adjustments.history.matching.occasion import Occasion
from adjustments.history.statements import Statement
from adjustments.history.steps import Step
from adjustments.symbols import base_root, is_adjusted, root_of


class Orphan(NamedTuple):
    """The `first` memo here about contracts whose birth is missing. They arose after `since`."""

    first: Statement
    since: dt.date


def orphan_of(first: Statement, last: Step | None) -> Orphan:
    earliest = first.start - longest_life(first.series.old_symbol)
    return Orphan(first, max(earliest, (last and last.start) or earliest))


def missing_origin(orphan: Orphan, reused: bool = True) -> Caution:
    """The gap before the first memo about contracts whose arrival no memo tells of.

    A settlement says when they were adjusted. A root that is `reused` is in doubt before that too,
    since its answers there are of the earlier contracts.
    """
    first = orphan.first
    shows = _shown_by(first, "is about contracts that no memo here brought into it")
    since = orphan.since if reused else first.delayed_from or orphan.since
    return gap(first.series.old_symbol, since, first.start - DAY, first.memo.ref, shows)


def _shown_by(first: Statement, usual: str) -> str:
    if not first.memo.is_opening:
        return usual
    return (
        f"takes the terms of {first.series.old_symbol} from OCC's report of "
        f"{long_date(first.start)}, which does not say when they began"
    )


def lapses_told(first: Statement) -> Iterator[Caution]:
    """The gaps for rights that a memo says have lapsed.

    With no sound terms before a memo, only its words show which rights it takes out.
    """
    for root in sorted(lapsed_in(first.memo) - securities(first.series)):
        shows = f"takes it out of {base_root(first.series.old_symbol)} on {long_date(first.start)}"
        yield gap(root, first.start, first.start + LONGEST_LIFE, first.memo.ref, shows)


def before_orphan(
    root: str, found: Orphan, own: Sequence[Occasion], issuers: Collection[str]
) -> Iterator[Caution]:
    """The gap in `root`, if the orphan seems to have come from it.

    `own` are the root's occasions, and `issuers` the companies that its memos name.
    """
    first, orphan = found.first, base_root(found.first.series.old_symbol)
    arose_by = first.delayed_from or first.start
    proposed_on = [
        each.first.day
        for each in own
        if not (each.firm or each.called_off) and each.first.day <= arose_by
        if base_root(each.first.series.symbol or "") == orphan
    ]
    if not (proposed_on or _same_company(root, first, own, issuers)):
        return
    shows = _shown_by(
        first, f"is about {orphan}, and no memo here says where its contracts came from"
    )
    caution = gap(root, arose_by, arose_by + LONGEST_LIFE, first.memo.ref, shows)
    # Where the company's shares are not in the deliverable, its root may have gone for good.
    until = arose_by if root in securities(first.series) else until_heard_of(caution, own).until
    since = max(proposed_on, default=min(found.since, arose_by))
    yield replace(caution, since=since, until=until)


def _same_company(
    root: str, first: Statement, own: Sequence[Occasion], issuers: Collection[str]
) -> bool:
    """Whether the orphan's `first` memo is about the company of a standard root."""
    if is_adjusted(root):
        return False
    legs = [leg for leg in first.series.legs if root_of(leg.ticker or "") == root]
    by_name = company(first.memo.issuer) in {company(leg.name) for leg in legs} - {None}
    by_letters = base_root(first.series.old_symbol)[:-1] == root
    by_issuer = issuer_key(first.memo) in issuers and not _already_left(first, own)
    return by_name or by_letters or by_issuer


def _already_left(first: Statement, own: Sequence[Occasion]) -> bool:
    """Whether the company's last event under this root was a takeover or a change of symbol."""
    issuer, day = issuer_key(first.memo), first.delayed_from or first.start
    events = [
        each.first
        for each in own
        if each.firm and each.first.start <= day and issuer_key(each.first.memo) == issuer
    ]
    last = max(events, key=lambda each: each.start, default=None)
    return bool(issuer and last and nature(last) in ("takeover", "rename"))


def until_heard_of(caution: Caution, own: Sequence[Occasion]) -> Caution:
    """Ends a gap in a standard root on the eve of the next memo that adjusts it."""
    later = (
        each.first.start - DAY for each in own if each.firm and each.first.start > caution.since
    )
    return replace(caution, until=min([caution.until, *later]))

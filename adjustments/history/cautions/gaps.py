"""Memos that are missing, as the memos that are here reveal them."""

import datetime as dt
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from adjustments.calendar import DAY, long_date
from adjustments.estimates import firm_cash, fixes_estimate
from adjustments.history.building.underlying_events import EventsOf
from adjustments.history.cautions import Caution
from adjustments.history.cautions.continuity import settles_rightly, unexplained
from adjustments.history.cautions.prose_check import lapsed_in, prose_contradicts_terms
from adjustments.history.generation import LONGEST_LIFE, longest_life
from adjustments.history.matching.evidence import company, issuer_key, nature, securities
from adjustments.history.matching.occasion import Occasion
from adjustments.history.statements import Statement, contents
from adjustments.history.steps import IN_FORCE, Step
from adjustments.symbols import base_root, is_adjusted, root_of
from adjustments.terms import Kind, Series


def gap(root: str, since: dt.date, until: dt.date, memo: str, shows: str) -> Caution:
    message = f"A memo about {base_root(root)} seems to be missing: memo {memo} {shows}."
    return Caution("missing_memo", message, since, until, memo, root)


def between_steps(
    steps: Sequence[Step], step: Step, statement: Statement, events_of: EventsOf
) -> Iterator[Caution]:
    """Where an official memo does not follow from the root's `steps` so far, for whichever root."""
    before, ref, day = steps[-1], statement.memo.ref, statement.start
    told = next(each for each in reversed(steps) if each.action != "rename")
    held, terms = before.terms, step.terms
    if not (held and terms and told.start) or held.effective_date == terms.effective_date:
        return
    own = gap(step.symbol, told.start, day - DAY, ref, f"does not follow from memo {told.memo}")
    if statement.completes:
        in_lieu = statement.priced or (statement.settles and not fixes_estimate(statement.memo))
        if statement.priced and not settles_rightly(before, step):
            since = statement.delayed_from or told.start
            yield own if open_items(held) else replace(own, since=max(told.start, since))
        elif not (in_lieu or _estimated(held) or contents(held) == contents(terms)):
            yield own
        return
    events = [each for each in events_of(held) if each.start == day]
    known = any(each.code == "not_followed_up" for each in before.cautions)
    wrong = None if known else unexplained(held, terms, [each.series for each in events])
    # A fraction or an estimate is fixed by a memo of its own, unless an event does away with it.
    # A new fraction may happen to be of the old one's size, but then the cash has grown.
    paid = held.fractions and firm_cash(terms) > firm_cash(held)
    dropped = paid or open_items(held) - open_items(terms)
    joins = is_adjusted(terms.old_symbol) and not is_adjusted(terms.symbol or "")
    # No event of a security takes cash away.
    poorer = firm_cash(terms) * terms.contract_multiplier < firm_cash(held)
    belied = not (known or events) and prose_contradicts_terms(statement.memo, held, terms)
    if (dropped and wrong != set()) or (wrong and (events or joins or poorer)) or belied:
        yield own
    accounted: set[str] = set()
    if known and not (events or any(each.start == day for each in events_of(terms))):
        # The terms before it are stale, but it was still adjusted on this day for some reason.
        wrong = unexplained(held, terms, ())
        missed = (each for each in events_of(held) if told.start <= each.start < day)
        accounted = {each.series.old_symbol for each in missed} - securities(terms)
    if joins or not wrong:
        return
    # With no event here to account for it, a security that it holds must have had one.
    for root in sorted((wrong & securities(held) or securities(held)) - accounted):
        until = day if root in securities(terms) else day + LONGEST_LIFE
        shows = f"adjusts {base_root(step.symbol)}, which delivers it, on {long_date(day)}"
        yield gap(root, day, until, ref, f"{shows}, and no memo here accounts for that")


def before_determination(root: str, occasion: Occasion) -> Iterator[Caution]:
    """Where a determination, from its own day on, is the only word that an event took place."""
    event, (*earlier, last) = occasion.first, occasion.words
    recast = Kind.DETERMINATION in last.memo.kinds and not event.completes
    if not (recast and earlier and event.start >= last.day):
        return
    days = {each.start for word in earlier for each in word.stages}
    if event.start not in days | {word.directive.date for word in earlier if word.directive}:
        shows = "determines the terms of an event that no memo here says took place"
        yield gap(root, earlier[-1].day, event.start - DAY, last.memo.ref, shows)


def _estimated(terms: Series) -> set[str | None]:
    vague = (leg for leg in terms.legs if leg.approximate or leg.size is None)
    return {leg.ticker for leg in vague if leg.kind != "cash_in_lieu"}


def open_items(terms: Series) -> set[object]:
    """What a later memo has still to fix: fractions, by their size, and estimates."""
    return {*(leg.quantity for leg in terms.fractions), *_estimated(terms)}


class Orphan(NamedTuple):
    """The `first` memo here about contracts whose birth is missing. They arose after `since`."""

    first: Statement
    since: dt.date


def orphan_of(first: Statement, last: Step | None) -> Orphan:
    earliest = first.start - longest_life(first.series.old_symbol)
    return Orphan(first, max(earliest, (last and last.start) or earliest))


def missing_origin(orphan: Orphan) -> Caution:
    """For a root that is in use again, by contracts whose arrival no memo tells of."""
    first, shows = orphan.first, "is about contracts that no memo here brought into it"
    return gap(first.series.old_symbol, orphan.since, first.start - DAY, first.memo.ref, shows)


def lapses_told(first: Statement) -> Iterator[Caution]:
    """With no sound terms before a memo, only its words show which rights it takes out."""
    for root in sorted(lapsed_in(first.memo) - securities(first.series)):
        shows = f"takes it out of {base_root(first.series.old_symbol)} on {long_date(first.start)}"
        yield gap(root, first.start, first.start + LONGEST_LIFE, first.memo.ref, shows)


def before_orphan(
    root: str, found: Orphan, own: Sequence[Occasion], issuers: Collection[str]
) -> Iterator[Caution]:
    """Whether a root, whose memos name these `issuers`, is the source of one with no birth here."""
    first, orphan = found.first, base_root(found.first.series.old_symbol)
    until = first.delayed_from or first.start
    proposed = [
        each.first.day
        for each in own
        if not (each.firm or each.called_off) and each.first.day <= until
        if base_root(each.first.series.symbol or "") == orphan
    ]
    legs = [leg for leg in first.series.legs if root_of(leg.ticker or "") == root]
    # They are its own company's contracts by the name on the memo, or by the root's letters.
    named = company(first.memo.issuer) in {company(leg.name) for leg in legs} - {None}
    heard = [each for each in own if issuer_key(each.first.memo) == issuer_key(first.memo) != ""]
    # A later event of the company shows that it was not bought after all.
    past = [each.first for each in heard if each.firm and each.first.start <= until]
    gone = past and nature(max(past, key=lambda each: each.start)) in ("takeover", "rename")
    alive = issuer_key(first.memo) in issuers and not gone
    related = not is_adjusted(root) and (named or orphan[:-1] == root or alive)
    if proposed or related:
        since = max(proposed, default=min(found.since, until))
        shows = f"is about {orphan}, and no memo here says where its contracts came from"
        caution = gap(root, until, until + LONGEST_LIFE, first.memo.ref, shows)
        # Where the company's shares are not in the deliverable, its root may have gone for good.
        yield replace(
            caution, since=since, until=until if legs else until_heard_of(caution, own).until
        )


def until_heard_of(caution: Caution, own: Sequence[Occasion]) -> Caution:
    """A gap that leaves a standard root's fate open is over once a later memo adjusts it."""
    later = (
        each.first.start - DAY for each in own if each.firm and each.first.start > caution.since
    )
    return replace(caution, until=min([caution.until, *later]))


def missed_by(steps: Sequence[Step], seen: Callable[[str], list[Caution]]) -> Iterator[Caution]:
    """Events of what a root delivers that only other adjusted roots' memos show.

    `seen` gives what the other holders of one security reveal, about it or any other.
    """
    dated = [step for step in steps if step.start]
    for step, following in zip_longest(dated, dated[1:]):
        if not (step.action in IN_FORCE and step.terms and step.start):
            continue
        until = following.start - DAY if following and following.start else step.last_day
        held = securities(step.terms)
        for each in (each for root in sorted(held) for each in seen(root) if each.root in held):
            own = any(later.memo == each.memo or later.start == each.since for later in dated)
            if step.start < each.since <= until and not own:
                yield replace(each, until=until)

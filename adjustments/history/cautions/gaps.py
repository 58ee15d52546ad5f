"""Memos that are missing, as the memos that are here reveal them."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest

from adjustments.calendar import DAY, long_date
from adjustments.estimates import firm_cash, fixes_estimate
from adjustments.history.building.underlying_events import EventsOf
from adjustments.history.cautions import Caution
from adjustments.history.cautions.continuity import settles_rightly, unexplained
from adjustments.history.cautions.prose_check import prose_contradicts_terms
from adjustments.history.generation import LONGEST_LIFE
from adjustments.history.matching.evidence import securities
from adjustments.history.matching.occasion import Occasion
from adjustments.history.statements import Statement, contents
from adjustments.history.steps import IN_FORCE, Step
from adjustments.symbols import base_root, is_adjusted
from adjustments.terms import Kind, Series


def gap(root: str, since: dt.date, until: dt.date, memo: str, shows: str) -> Caution:
    """The caution that a memo about `root` is missing, as `memo` shows."""
    message = f"A memo about {base_root(root)} seems to be missing: memo {memo} {shows}."
    return Caution("missing_memo", message, since, until, memo, root)


def between_steps(
    steps: Sequence[Step], step: Step, statement: Statement, events_of: EventsOf
) -> Iterator[Caution]:
    """The gaps that show where a memo's `step` does not follow from the root's earlier `steps`.

    They may be in the root itself, or in the standard root of a security that it delivers.
    """
    last_memo = next(each for each in reversed(steps) if each.action != "rename")
    held, terms, since = steps[-1].terms, step.terms, last_memo.start
    if not (held and terms and since) or held.effective_date == terms.effective_date:
        return
    shows = f"does not follow from memo {last_memo.memo}"
    own_gap = gap(step.symbol, since, statement.start - DAY, statement.memo.ref, shows)
    change = _Change(statement, steps[-1], step, held, terms, since, events_of)
    if statement.completes:
        yield from change.gap_before_settlement(own_gap)
        return
    if change.skips_a_memo():
        yield own_gap
    yield from change.missing_events()


@dataclass(frozen=True)
class _Change:
    """A memo that takes a root from the terms that it `held` `since` a day, to new `terms`."""

    statement: Statement
    before: Step
    after: Step
    held: Series
    terms: Series
    since: dt.date
    events_of: EventsOf

    @cached_property
    def events(self) -> list[Series]:
        """What the securities that it held underwent on the memo's day."""
        day = self.statement.start
        return [each.series for each in self.events_of(self.held) if each.start == day]

    @cached_property
    def stale(self) -> bool:
        """Whether the earlier terms are already known to be out of date."""
        return any(each.code == "not_followed_up" for each in self.before.cautions)

    @cached_property
    def mismatches(self) -> set[str] | None:
        """The securities, or cash, that the events do not explain. None where nobody can tell."""
        return None if self.stale else unexplained(self.held, self.terms, self.events)

    @property
    def joins_standard_root(self) -> bool:
        return is_adjusted(self.terms.old_symbol) and not is_adjusted(self.terms.symbol or "")

    def gap_before_settlement(self, own_gap: Caution) -> Iterator[Caution]:
        """The root's gap, where a settlement or determination fixes what was not open."""
        statement = self.statement
        if statement.priced:
            if not settles_rightly(self.before, self.after):
                # With nothing open, the missing memo is the one that began the wait.
                began = None if open_items(self.held) else statement.delayed_from
                yield replace(own_gap, since=max(self.since, began or self.since))
            return
        unpriced_cash_in_lieu = statement.settles and not fixes_estimate(statement.memo)
        changes_firm_terms = not _estimated(self.held) and contents(self.held) != contents(
            self.terms
        )
        if changes_firm_terms and not unpriced_cash_in_lieu:
            yield own_gap

    def skips_a_memo(self) -> bool:
        """Whether a memo about this root itself is missing before a further adjustment."""
        held, terms = self.held, self.terms
        # A fraction or an estimate is fixed by a memo of its own, unless an event does away with
        # it. A new fraction may happen to be of the old one's size, but then the cash has grown.
        fraction_paid = held.fractions and firm_cash(terms) > firm_cash(held)
        all_explained = self.mismatches == set()
        if (fraction_paid or open_items(held) - open_items(terms)) and not all_explained:
            return True
        # No event of a security takes cash away.
        lost_cash = firm_cash(terms) * terms.contract_multiplier < firm_cash(held)
        if self.mismatches and (self.events or self.joins_standard_root or lost_cash):
            return True
        if self.stale or self.events:
            return False
        return prose_contradicts_terms(self.statement.memo, held, terms)

    def missing_events(self) -> Iterator[Caution]:
        """The gaps in the securities that it held, where no event here explains the change."""
        day, ref = self.statement.start, self.statement.memo.ref
        adjusted = base_root(self.after.symbol)
        shows = (
            f"adjusts {adjusted}, which delivers it, on {long_date(day)}, and no memo here "
            "accounts for that"
        )
        for root in [] if self.joins_standard_root else sorted(self._suspects()):
            until = day if root in securities(self.terms) else day + LONGEST_LIFE
            yield gap(root, day, until, ref, shows)

    def _suspects(self) -> set[str]:
        """The securities of which an event may be missing."""
        day, held, terms = self.statement.start, self.held, self.terms
        mismatches, gone_earlier = self.mismatches, set()
        has_cause = self.events or any(each.start == day for each in self.events_of(terms))
        if self.stale and not has_cause:
            # The earlier terms are stale, but it was still adjusted on this day for some reason.
            mismatches = unexplained(held, terms, ())
            missed = (each for each in self.events_of(held) if self.since <= each.start < day)
            gone_earlier = {each.series.old_symbol for each in missed} - securities(terms)
        if not mismatches:
            return set()
        return (mismatches & securities(held) or securities(held)) - gone_earlier


def before_determination(root: str, occasion: Occasion) -> Iterator[Caution]:
    """The gap where a determination is the only memo to say that an event took place."""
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

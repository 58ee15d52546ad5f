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
from adjustments.history.cautions.continuity import CASH, settles_rightly, unexplained
from adjustments.history.cautions.prose_check import prose_contradicts_terms, prose_explains_terms
from adjustments.history.generation import LONGEST_LIFE
from adjustments.history.matching.evidence import securities
from adjustments.history.matching.occasion import Occasion
from adjustments.history.statements import Statement, contents
from adjustments.history.steps import IN_FORCE, Step
from adjustments.lapsing import less_dropped
from adjustments.money import ZERO
from adjustments.pricing import holdings, shares_in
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
    def events(self) -> list[Statement]:
        """What the securities that it held underwent on the memo's day."""
        day = self.statement.start
        return [each for each in self.events_of(self.held) if each.start == day]

    @cached_property
    def stale(self) -> bool:
        """Whether the earlier terms are already known to be out of date."""
        return any(each.code == "not_followed_up" for each in self.before.cautions)

    @cached_property
    def mismatches(self) -> set[str] | None:
        """The securities, or cash, that the events do not explain. None where nobody can tell."""
        if self.stale:
            return None
        held, terms, memo = self.held, self.terms, self.statement.memo
        if not any(leg.amount is None for leg in held.estimates):
            return unexplained(held, terms, self.events, memo)
        # Cash that was not known may have come to anything, but the shares still have to follow.
        found = unexplained(_less_cash(held), _less_cash(terms), self.events, memo)
        return found and found - {CASH}

    @property
    def joins_standard_root(self) -> bool:
        return is_adjusted(self.terms.old_symbol) and not is_adjusted(self.terms.symbol or "")

    @property
    def keeps_shares(self) -> bool:
        """Whether every security whose count was firm is still there, and in no smaller number."""
        now = holdings(self.terms)[0]
        firm = (leg for leg in shares_in(less_dropped(self.held, self.terms)) if not leg.is_open)
        return all((now.get(x.ticker or x.name or "") or ZERO) >= (x.size or ZERO) for x in firm)

    def gap_before_settlement(self, own_gap: Caution) -> Iterator[Caution]:
        """The root's gap, where a settlement or determination fixes what was not open."""
        statement = self.statement
        if statement.priced:
            undetermined = any(leg.quantity is None for leg in shares_in(self.held))
            if not (
                settles_rightly(self.before, self.after) or (undetermined and self.keeps_shares)
            ):
                # With nothing open, the missing memo is the one that began the wait.
                began = None if open_items(self.held) else statement.delayed_from
                yield replace(own_gap, since=max(self.since, began or self.since))
            return
        unpriced_cash_in_lieu = statement.settles and not fixes_estimate(statement.memo)
        changes_firm_terms = not _vague(self.held) and contents(self.held) != contents(self.terms)
        if changes_firm_terms and not unpriced_cash_in_lieu:
            yield own_gap

    def skips_a_memo(self) -> bool:
        """Whether a memo about this root itself is missing before a further adjustment."""
        held, terms = self.held, self.terms
        if self._skips_a_price() or self._skips_a_determination():
            return True
        # No event of a security takes cash away.
        lost_cash = firm_cash(terms) * terms.contract_multiplier < firm_cash(held)
        if self.mismatches and (self.events or self.joins_standard_root or lost_cash):
            return True
        if self.stale or self.events:
            return False
        return prose_contradicts_terms(self.statement.memo, held, terms)

    def _skips_a_price(self) -> bool:
        """Whether a pending fraction was paid out, and no event accounts for that."""
        held, terms = self.held, self.terms
        sizes = {leg.quantity for leg in held.fractions if leg.quantity}
        gone = sizes - {leg.quantity for leg in terms.fractions}
        # A new fraction may happen to be of the old one's size, but then the cash has grown.
        paid = sizes and firm_cash(terms) > firm_cash(held) and not _vague(held)
        if not (gone or paid) or self.mismatches == set():
            return False
        if self.events or self.stale:
            return True
        if _vague(held) and terms.fractions and self.keeps_shares:
            return False  # The fraction was itself part of an estimate.
        # With no fraction left, nothing shows that the cash is all the event's.
        return not (terms.fractions and prose_explains_terms(self.statement.memo, held, terms))

    def _skips_a_determination(self) -> bool:
        """Whether an estimate has become firm by the time of another event.

        A figure that was unknown may be given by any memo, and so may an estimate by a memo that
        does nothing else.
        """
        estimated = (leg for leg in self.held.legs if leg.approximate and leg.size is not None)
        fixed = {x.ticker for x in estimated if x.kind != "cash_in_lieu"} - _estimated(self.terms)
        further = Kind.FURTHER_ADJUSTMENT in self.statement.memo.kinds
        return bool(fixed and (self.events or self.stale or (further and not self.keeps_shares)))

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


def _less_cash(terms: Series) -> Series:
    return replace(terms, legs=tuple(leg for leg in terms.legs if leg.kind != "cash"))


def _vague(terms: Series) -> bool:
    """Whether any figure is unknown or an estimate. A fraction that does not end is neither."""
    return bool(_estimated(terms)) or any(leg.quantity is None for leg in terms.fractions)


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

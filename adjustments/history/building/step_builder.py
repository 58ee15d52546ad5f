"""Works through an agenda, and writes each root's steps."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from adjustments.estimates import GIVEN_WITH_AN_EVENT
from adjustments.history.building.agenda import Adjustment, Ending
from adjustments.history.building.early_expiries import accelerated
from adjustments.history.building.inheritance import inherited
from adjustments.history.building.late_prices import Entered, entered_by, up_to_date
from adjustments.history.building.notice_order import followed, in_order
from adjustments.history.building.repeated_settlements import caught_up, counted_once, fixed_so_far
from adjustments.history.building.succession import (
    generation_after,
    generation_on_arrival,
    same_contracts,
)
from adjustments.history.building.underlying_events import (
    EventsOf,
    with_lifetimes,
    with_underlying_events,
)
from adjustments.history.cautions import Caution, gaps
from adjustments.history.cautions.continuity import held_against, unexplained
from adjustments.history.cautions.disputes import (
    cause_undone,
    composed_on_withdrawn_terms,
    contested,
    in_conflict,
    still_doubted,
    with_lapses,
)
from adjustments.history.cautions.notice_doubts import not_borne_out, priced_twice, with_cause
from adjustments.history.cautions.orphans import Orphan, lapses_told, missing_origin, orphan_of
from adjustments.history.generation import REUSED_AFTER, TICKER_RESERVED, Generation
from adjustments.history.matching.occasion import Occasion
from adjustments.history.statements import Statement, contents
from adjustments.history.steps import IN_FORCE, Step
from adjustments.pricing import holdings
from adjustments.symbols import is_adjusted
from adjustments.terms import Kind, Series


class StepBuilder:
    """The `steps` of each root in an agenda, and what building them showed to be missing.

    `gaps` may be about any root. `orphans` are generations whose origin is missing.
    """

    def __init__(
        self,
        agenda: list[Adjustment | Ending],
        events_of: EventsOf,
        occasions_behind: Callable[[Series], list[Occasion]],
    ) -> None:
        self.steps: dict[str, list[Step]] = defaultdict(list)
        self.gaps: list[Caution] = []
        self.orphans: list[Orphan] = []
        self._events_of, self._occasions_behind = events_of, occasions_behind
        self._begun: dict[Statement, Step] = {}
        self._issuers: dict[str, str | None] = {}
        self._adjusted_on: dict[str, set[dt.date]] = defaultdict(set)
        # What staff have entered for a root's contracts since OCC last stated their cash.
        self._entered: dict[str, list[Entered]] = defaultdict(list)
        for entry in agenda:
            if isinstance(entry, Adjustment) and _answers_events(entry):
                self._adjusted_on[entry.root].add(entry.statement.start)
        roots = {entry.root for entry in agenda}
        for entry in in_order(agenda):
            each = followed(entry, self._last, roots)
            if each is None:
                continue
            self._catch_up(each.root, each.day)
            if isinstance(each, Ending):
                self._end(each)
            else:
                self._add(self._arrival(each) if each.action == "arrive" else self._own(each))
                self._issuers[each.root] = each.statement.memo.issuer
        for root in self.steps:
            self._catch_up(root, dt.date.max)
            self.steps[root] = [
                with_lapses(in_conflict(s)) for s in with_lifetimes(self.steps[root])
            ]

    def _last(self, root: str) -> Step | None:
        return self.steps[root][-1] if self.steps[root] else None

    def _catch_up(self, root: str, day: dt.date) -> None:
        """Apply what has happened, before `day`, to the securities that the root delivers."""
        if last := self._last(root):
            self.steps[root][-1:] = with_underlying_events(
                last, day, self._events_of, self._adjusted_on[root]
            )

    def _add(self, step: Step | None) -> None:
        last = step and self._last(step.symbol)
        # Each side of a dispute comes to the same conflict.
        if step and not (last and step.question and replace(step, start=last.start) == last):
            self.steps[step.symbol].append(step)

    def _own(self, entry: Adjustment) -> Step | None:
        """What a memo does to the root's own contracts, whether they stay or leave."""
        statement, root, last = entry.statement, entry.root, self._last(entry.root)
        if begun := self._begun.get(statement):
            return self._leave(entry, begun)
        events = self._events_for(last, statement)
        issuer = self._issuers.get(root)
        before = last if last and same_contracts(last, statement, issuer, bool(events)) else None
        self._note_missing_origin(entry, last, before)
        if before is None:
            self._entered[root] = []
        # A standard root's contracts are the same whatever came before.
        fresh = not is_adjusted(root) and statement.series.symbol != root
        terms, assumed = inherited(statement, None if fresh else before)
        step = replace(
            _stated(entry, terms),
            generation=generation_after(before, statement, terms),
            cautions=(*still_doubted(None if fresh else before, statement, terms), *assumed),
        )
        if entry.occasion.contested:
            step = contested(step, entry.occasion)
        else:
            step = self._checked(step, statement, before, events)
        self._begun[statement] = step
        if before and before.action == "end" and step.action == "set":
            if (step.terms or terms).accelerated_to is None:
                return replace(step, action="end")
            self.steps[root].pop()
        return step

    def _leave(self, entry: Adjustment, begun: Step) -> Step | None:
        """The move of contracts whose terms changed a day or more before their symbol."""
        if begun.action == "conflict":
            return None
        last = self._last(entry.root)
        move = replace(
            begun, action="move", start=entry.day, cautions=last.cautions if last else ()
        )
        self._begun[entry.statement] = move
        return move

    def _note_missing_origin(
        self, entry: Adjustment, last: Step | None, before: Step | None
    ) -> None:
        """`before` is the root's `last` step, where that is of the same contracts."""
        statement = entry.statement
        adjusted_earlier = statement.memo.is_opening or (last is None and statement.delayed_from)
        if adjusted_earlier and not is_adjusted(entry.root):
            self.gaps.append(missing_origin(orphan_of(statement, last), reused=False))
        if is_adjusted(entry.root):
            if before is None:
                self.orphans.append(orphan := orphan_of(statement, last))
                self.gaps.append(missing_origin(orphan, reused=last is not None))
            if (before is None or before.cautions) and not statement.completes:
                self.gaps += lapses_told(statement)
        self.gaps += gaps.before_determination(entry.root, entry.occasion)

    def _events_for(self, last: Step | None, statement: Statement) -> list[Statement]:
        """The events that a further adjustment can be answering."""
        if not (last and last.terms and last.start and last.last_day < dt.date.max):
            return []
        return [each for each in self._events_of(last.terms) if each.start == statement.start]

    def _checked(
        self, step: Step, statement: Statement, before: Step | None, events: list[Statement]
    ) -> Step:
        """The step, once it has been held against the one `before`."""
        memo = statement.memo
        if before and statement.completes and not step.why:
            step = replace(step, why=f"It fixes what memo {before.memo} left open.")
        if before and before.opening and statement.official:
            # The report shows no fractions or events, so OCC's memo cannot be held to it.
            return step
        if before is None and memo.composed_from and is_adjusted(step.symbol):
            step = replace(step, cautions=(*step.cautions, composed_on_withdrawn_terms(statement)))
        if not (before and (held := before.terms)):
            return held_against(step, memo, before)
        entered = self._entered[step.symbol]
        step = replace(step, cautions=(*step.cautions, *priced_twice(memo, held, entered)))
        step, memo, unknown_to_it = up_to_date(step, statement, before, entered)
        once = None
        if step.settlement:
            since = statement.delayed_from if statement.official else None
            earlier = fixed_so_far(self.steps[step.symbol], since, entered)
            step = caught_up(step, held, earlier, memo)
            once = counted_once(step, held, earlier, memo)
        if not once and is_adjusted(step.symbol) and before.memo != memo.ref:
            step = self._further_adjustment(step, statement, held, events)
            if self._may_be_reborn(before, step, statement):
                self.orphans.append(orphan_of(statement, before))
        step = once or with_cause(held_against(step, memo, before), memo, before)
        if memo.generated:
            entered += entered_by(memo, step, held)
        elif statement.official and not step.settlement:
            self._entered[step.symbol] = unknown_to_it
        return step

    def _further_adjustment(
        self, step: Step, statement: Statement, held: Series, events: list[Statement]
    ) -> Step:
        """An adjusted root's step, with its doubts. Any gaps that it reveals are recorded."""
        undone = None if events else cause_undone(step, statement, self._occasions_behind(held))
        if undone:
            step = replace(step, cautions=(*step.cautions, undone))
        if statement.memo.generated or statement.memo.composed_from:
            return step
        if held.estimates and not statement.completes and _pays_cash(statement, events, step):
            step = replace(step, why=f"{step.why} {GIVEN_WITH_AN_EVENT}".strip())
        found = [*gaps.between_steps(self.steps[step.symbol], step, statement, self._events_of)]
        own = [each for each in found if each.root == step.symbol]
        # A cause that was undone is not missing, though a settlement before it may be.
        self.gaps += own if undone else found
        if own and (entered := self._entered[step.symbol]) and not step.settlement:
            return replace(step, cautions=(*step.cautions, not_borne_out(statement.memo, entered)))
        if not events:
            return step
        # Where it disagrees with the event that it answers, the fault may be its own.
        doubts = (replace(each, since=statement.start, until=dt.date.max) for each in own)
        return replace(step, cautions=(*step.cautions, *doubts))

    def _may_be_reborn(self, before: Step, step: Step, statement: Statement) -> bool:
        """Whether a root whose memos had stopped is back with terms that its events do not give."""
        if not (before.terms and before.start and step.terms):
            return False
        silent = any(each.code == "not_followed_up" for each in before.cautions)
        if not silent and statement.start - before.start < REUSED_AFTER:
            return False
        events = (each for each in self._events_of(before.terms) if each.start > before.start)
        since = [each for each in events if each.start <= statement.start]
        return bool(unexplained(before.terms, step.terms, since, statement.memo))

    def _arrival(self, entry: Adjustment) -> Step:
        """The step by which contracts come into a root."""
        statement, last = entry.statement, self._last(entry.root)
        left = self._begun.get(statement) if is_adjusted(statement.series.old_symbol) else None
        step = replace(left or _stated(entry, statement.series), symbol=entry.root, start=entry.day)
        statement = replace(statement, series=step.terms or statement.series)
        self._entered[entry.root] = self._entered.pop(statement.series.old_symbol, [])
        generation = generation_on_arrival(
            last, statement, step.generation or Generation(entry.day)
        )
        if step.action == "conflict":
            return replace(step, generation=generation)
        # Doubts about one deliverable do not spread to a standard root that it has joined.
        cautions = step.cautions if generation.closed else ()
        step = replace(step, action="arrive", generation=generation, cautions=cautions)
        if entry.occasion.contested:
            return contested(step, entry.occasion)
        if last and last.start and last.memo and last.action in IN_FORCE:
            return self._into_occupied_root(step, last, entry)
        return step

    def _into_occupied_root(self, step: Step, last: Step, entry: Adjustment) -> Step:
        """An arrival where others are in force: it joins them, follows them or clashes."""
        last_ref = last.memo or ""
        if last.start == entry.day and last.action == "arrive" and _differ(last, step):
            self.steps[entry.root].pop()
            first, other = sorted([last_ref, entry.statement.memo.ref])
            conflict = Step(entry.root, "conflict", entry.day, first, others=(other,))
            return replace(conflict, generation=step.generation)
        if step.continues(last) and not last.opening:
            return replace(step, cautions=tuple(dict.fromkeys([*last.cautions, *step.cautions])))
        in_use = last.terms and not (last.terms.only_cash or last.opening)
        too_soon = last.generation and entry.day - last.generation.born < REUSED_AFTER
        if in_use and too_soon and last.memo != step.memo:
            return replace(step, others=(last_ref,))
        return step

    def _end(self, entry: Ending) -> None:
        """Add the step of a retirement or of an early expiry."""
        root, last, listed = entry.root, self._last(entry.root), entry.announcement
        if listed is None or listed.directive is None:
            was = (last and last.generation) or Generation(entry.day)
            generation = Generation(was.born, was.closed or entry.day)
            terms = last.terms if last else None
            self._add(Step(root, "end", entry.day, None, terms, generation=generation))
            return
        if last and last.action == "conflict":
            return
        over = last.start if last and last.action == "end" and last.memo else None
        if over and entry.day - over <= TICKER_RESERVED:
            # The latest word on the day holds, even after an earlier one has passed.
            self.steps[root].pop()
        day = entry.day
        if listed.memo.revision == "correction" and self._known_only_from_a_list(root):
            day = self.steps[root].pop().start or day
        step, gap = accelerated(
            self._last(root), listed.memo.ref, listed.directive, root, day, self._events_of
        )
        self._add(step)
        self.gaps += [gap] if gap else []

    def _known_only_from_a_list(self, root: str) -> bool:
        """Whether only a list of early expiries gives the root its cash, with no memo behind it."""
        *_, before, last = [None, None, *self.steps[root]]
        if not (last and last.action == "accelerate"):
            return False
        return not (before and before.terms and before.terms.only_cash and last.continues(before))


def _answers_events(entry: Adjustment) -> bool:
    """Whether it says what became of the root's contracts through the events of its day."""
    statement = entry.statement
    own = entry.action != "arrive" or is_adjusted(statement.series.old_symbol)
    return bool(own and statement.memo.series and not statement.completes)


def _pays_cash(statement: Statement, events: list[Statement], step: Step) -> bool:
    """Whether a further adjustment leaves only firm cash, some of which its own event may add."""
    if not step.terms or step.terms.estimates:
        return False
    if events:
        return any(holdings(x.series)[1] != 0 or x.series.strike_reduction for x in events)
    return {Kind.FURTHER_ADJUSTMENT, Kind.SPECIAL_DIVIDEND} <= {*statement.memo.kinds}


def _differ(one: Step, other: Step) -> bool:
    return bool(one.terms and other.terms and contents(one.terms) != contents(other.terms))


def _stated(entry: Adjustment, terms: Series) -> Step:
    memo, occasion = entry.statement.memo, entry.occasion
    replaced = dict.fromkeys([*(each.memo.ref for each in occasion.replaced), *memo.supersedes])
    step = Step(entry.root, entry.action, entry.day, memo.ref, terms, memo.cash_in_lieu)
    step = replace(
        step, origin=occasion.origin, extended=occasion.extended, opening=memo.is_opening
    )
    if memo.ref != occasion.latest.ref:
        return step
    return replace(
        step, why=occasion.why, replaces=tuple(ref for ref in replaced if ref != memo.ref)
    )

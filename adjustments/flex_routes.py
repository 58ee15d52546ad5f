"""What becomes of one whole contract, where FLEX consolidations move single series."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache

from adjustments.calendar import DAY, long_date
from adjustments.describe import listed
from adjustments.history.cautions import Caution
from adjustments.history.queries.lineage import with_twins
from adjustments.history.steps import Step, TimelineOf, moves_from, without_series_moves
from adjustments.osi import Contract
from adjustments.positions import Fate, Route, route
from adjustments.series_moves import SeriesMove
from adjustments.strikes import new_strike, restrikes


def contract_fate(
    timeline_of: TimelineOf, contract: Contract, start: dt.date, end: dt.date
) -> Fate:
    """What befalls a contract from the close of `start` through the close of `end`."""
    return FlexRoutes(timeline_of, start, end).fate_of(contract)


class FlexRoutes:
    """The routes of any roots between two dates, with their series' moves indexed by symbol."""

    def __init__(self, timeline_of: TimelineOf, start: dt.date, end: dt.date) -> None:
        self.start, self.end = start, end
        self._timeline_of = timeline_of
        # A route is worked out for each day with a move, so it must not pass over every list.
        self._steps_of = cache(lambda root: without_series_moves(timeline_of(root)))
        self._route = cache(lambda *args: route(self._steps_of, *args))
        self._moves = cache(self._find_moves)
        self._listed = cache(lambda root: _by_symbol(self._moves(root)))
        self._unread = cache(lambda root: [each for each in self._moves(root) if not each.symbols])
        self._doubted, self._joined = cache(self._with_unread_lists), cache(_joined)

    def route(self, root: str) -> Route:
        """The route of the root's series that no list has."""
        return self._route(root, self.start, self.end)

    def has_moves(self, way: Route) -> bool:
        """Whether any series leaves a root that the route passes through."""
        return any(map(self._moves, way.roots))

    def fate_of(self, contract: Contract) -> Fate:
        return self._fate(contract, self.start, self.start)

    def fate_after(self, move: SeriesMove, contract: Contract) -> Fate:
        """What befalls one of the series that a move lists, once it is in the successor."""
        return self._fate(replace(contract, root=move.successor or ""), move.day - DAY, move.day)

    def _find_moves(self, root: str) -> list[SeriesMove]:
        moves = moves_from(self._timeline_of(root))
        return [each for each in moves if each.falls_between(self.start, self.end)]

    def _fate(self, contract: Contract, start: dt.date, moved: dt.date) -> Fate:
        """The fate of a contract held on `start`. Only the lists after the day `moved` count."""
        expiration = contract.expiration
        unmoved = self._route(contract.root, start, self.end).fate_of(expiration)
        for move in self._candidates(contract, unmoved, moved):
            # A list is written before its day, but may be in the symbols of that day's adjustment.
            for day in (move.day - DAY, move.day):
                before = self._route(contract.root, start, day).fate_of(expiration)
                now = before.applied_to(contract)
                if now and now.osi in move.symbols:
                    before = self._doubted(before, contract.root, moved, move.day - DAY)
                    return self._moved(before, now, move, day)
        return self._doubted(unmoved, contract.root, moved, min(expiration, self.end))

    def _candidates(self, contract: Contract, fate: Fate, moved: dt.date) -> list[SeriesMove]:
        """The lists that have any symbol that the contract can have had, in order of date."""
        symbols = symbols_on_the_way(contract, fate)
        moves = (move for each in symbols for move in self._listed(each.root).get(each.osi, ()))
        alive = (move for move in moves if moved < move.day <= contract.expiration)
        return sorted(alive, key=lambda move: (move.day, move.memo))

    def _moved(self, before: Fate, contract: Contract, move: SeriesMove, day: dt.date) -> Fate:
        """The fate of a contract that, at the close of `day`, had a symbol that the move lists."""
        that_day = [each for each in self._listed(move.root)[contract.osi] if each.day == move.day]
        if any(each.successor != move.successor for each in that_day):
            refs = dict.fromkeys(each.memo for each in that_day)
            problem = f"The series is listed for more than one new root, in memo {listed(refs)}."
            return replace(before, memos=(*before.memos, *refs), problem=problem)
        after = self._fate(replace(contract, root=move.successor or ""), day, move.day)
        return self._joined(before, move, after)

    def _with_unread_lists(self, fate: Fate, root: str, start: dt.date, end: dt.date) -> Fate:
        """The fate, with a caution if a list that could not be read may have had the contract."""
        unread = [
            move
            for held in dict.fromkeys([root, *(step.symbol for step in fate.steps), fate.root])
            for move in self._unread(held)
            if move.falls_between(start, end) and self._was_in(move, root, start)
        ]
        if not unread:
            return fate
        caution = Caution("assumed", unread_text(unread), memo=unread[-1].memo)
        return replace(fate, cautions=(*fate.cautions, caution))

    def _was_in(self, move: SeriesMove, root: str, start: dt.date) -> bool:
        """Whether contracts held in `root` on `start` were in the move's root when it came."""
        days = (max(start, move.day - DAY), move.day)
        return any(self._route(root, start, day).fate_of(day).root == move.root for day in days)


class MovedSeries:
    """Finds the move that took a series out of its root. It caches, so use it for one request."""

    def __init__(self, timeline_of: TimelineOf) -> None:
        self._timeline_of = cache(with_twins(timeline_of))
        self._listed = cache(lambda root: _by_symbol(moves_from(timeline_of(root))))

    def latest(self, contract: Contract, day: dt.date) -> SeriesMove | None:
        """The last move by that day that lists the contract's symbol."""
        if not (by_symbol := self._listed(contract.root)):
            return None
        last_day = min(day, contract.expiration)
        moves = [each for each in by_symbol.get(contract.osi, ()) if each.day <= last_day]
        return moves[-1] if moves else None

    def gone(self, contract: Contract, day: dt.date) -> SeriesMove | None:
        """That move, unless other contracts can since have come to have the symbol."""
        if move := self.latest(contract, day):
            for step in self._timeline_of(contract.root):
                if step.start is None or step.start > day:
                    break
                if step.start >= move.day and _gives_new_symbols(step, move):
                    return None
        return move


def unread_text(moves: list[SeriesMove]) -> str:
    """What to say of a contract that may be in these lists, which could not be read."""
    last, others = moves[-1], len({move.memo for move in moves}) - 1
    when = f"on {long_date(last.day)}" if last.dated else f"on or after {long_date(last.day)}"
    more = f" Nor could {others:,} more of the kind." if others else ""
    return (
        f"Memo {last.memo} moves some {last.root} series to {last.successor or 'another root'} "
        f"{when}, and its list could not be read.{more} This one is assumed to have stayed."
    )


def _gives_new_symbols(step: Step, move: SeriesMove) -> bool:
    if step.action == "arrive":
        return step.start != move.day
    return bool(step.action == "set" and step.terms and restrikes(step.terms))


def _by_symbol(moves: Iterable[SeriesMove]) -> dict[str, list[SeriesMove]]:
    found = defaultdict(list)
    for move in moves:
        for symbol in move.symbols:
            found[symbol].append(move)
    return found


def symbols_on_the_way(contract: Contract, fate: Fate) -> Iterator[Contract]:
    """Each root that a contract with this fate has had, with each strike and expiry."""
    if not fate.steps:
        yield contract
        return
    strikes = [contract.strike]
    for terms in fate.restruck:
        strikes.append(new_strike(terms, strikes[-1]))
    for root in {contract.root, fate.root, *(step.symbol for step in fate.steps)}:
        for expiration in {contract.expiration, min(contract.expiration, fate.last_day)}:
            yield from (Contract(root, expiration, contract.right, each) for each in strikes)


def _joined(before: Fate, move: SeriesMove, after: Fate) -> Fate:
    """One fate from what befell a series before its move, and what in the successor."""
    # A restriction is told only where it holds at the end.
    doubts = [each for each in before.cautions if not each.is_restriction]
    restruck = {(terms.old_symbol, terms.effective_date) for terms in before.restruck}
    if (move.root, move.day) in restruck:
        message = f"Memo {move.memo} is assumed to list the new strikes of {long_date(move.day)}."
        doubts.append(Caution("assumed", message, memo=move.memo))
    return Fate(
        after.root,
        before.times * after.times,
        (*before.restruck, *after.restruck),
        min(before.last_day, after.last_day),
        (*dict.fromkeys([*before.memos, move.memo, *after.memos]),),
        after.problem,
        (*{each.message: each for each in [*doubts, *after.cautions]}.values(),),
        (*before.steps, Step(move.root, "gap", None, None, series_move=move), *after.steps),
    )

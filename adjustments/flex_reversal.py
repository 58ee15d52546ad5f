"""What a contract was on an earlier date, where FLEX consolidations have moved single series."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

from adjustments.calendar import long_date
from adjustments.describe import listed
from adjustments.flex_routes import FlexRoutes
from adjustments.history.steps import TimelineOf, moves_into
from adjustments.osi import Contract
from adjustments.positions import Fate
from adjustments.reversal import WayBack, either_of
from adjustments.series_moves import SeriesMove


class FlexWayBack:
    """A root's way back, with the series that came into it or left it.

    `forwards` runs from the earlier date to the later.
    """

    def __init__(self, timeline_of: TimelineOf, way: WayBack, forwards: FlexRoutes) -> None:
        self._way, self._forwards = way, forwards
        self._arrived: dict[str, list[SeriesMove]] = defaultdict(list)
        for origin in way.origins:
            for move in moves_into(timeline_of(origin.root)):
                if move.falls_between(forwards.start, forwards.end):
                    self._note_arrivals(move)

    def _note_arrivals(self, move: SeriesMove) -> None:
        """Indexes the move under the symbol that each of its series has on the later date."""
        for contract in move.contracts:
            if now := self._forwards.fate_after(move, contract).applied_to(contract):
                self._arrived[now.osi].append(move)

    @property
    def has_moves(self) -> bool:
        """Whether any contract can have another answer than the root's own way back gives."""
        left = (self._forwards.has_moves(origin.route) for origin in self._way.origins)
        return bool(self._arrived) or any(left)

    def undo(self, contract: Contract, count: int) -> tuple[Fate, Decimal, int]:
        """As `WayBack.undo`: the fate has the earlier root, or else a problem."""
        fate, strike, before = self._way.undo(contract.expiration, contract.strike, count)
        if moves := self._arrived.get(contract.osi):
            roots = dict.fromkeys([fate.root, *(move.root for move in moves)])
            memos = (*dict.fromkeys([*(move.memo for move in moves), *fate.memos]),)
            problem = either_of(roots, contract.root, self._way.day)
            return Fate(contract.root, memos=memos, problem=problem), contract.strike, count
        if fate.problem:
            return fate, strike, before
        again = self._forwards.fate_of(replace(contract, root=fate.root, strike=strike))
        if left := [step.series_move for step in again.steps if step.series_move]:
            problem = (
                f"It was not yet open on {long_date(self._way.day)}: the series of that day has "
                f"since moved to {listed(move.successor or '' for move in left)}."
            )
            return replace(again, problem=problem), contract.strike, count
        doubts = (*dict.fromkeys([*fate.cautions, *again.cautions]),)
        if doubts != fate.cautions or again.problem:
            fate = replace(fate, cautions=doubts, problem=again.problem)
        return fate, strike, before

"""Whether the memos that are loaded show, by themselves, that an answer may be stale."""

import datetime as dt
from collections.abc import Set
from dataclasses import dataclass
from itertools import pairwise

from benchmarks.market.model.market import Market
from benchmarks.market.model.records import Contract, Step
from benchmarks.market.model.terms import Change


@dataclass(frozen=True)
class Claim:
    """The latest loaded word on a step. It may be wrong, or about one that was called off."""

    step: Step
    day: dt.date
    change: Change


@dataclass(frozen=True)
class Gaps:
    market: Market
    loaded: Set[int]

    def in_terms(self, contract: Contract, day: dt.date) -> bool:
        state = contract.on(day)
        if state.standard or state.step is None:
            return False
        root = state.root.removeprefix(contract.prefix)
        return self._revealed(state.step.book.steps, root, day)

    def in_position(self, contract: Contract, start: dt.date, end: dt.date) -> bool:
        """Only the first gap counts: beyond it, a reader is following other contracts."""
        for old, new in pairwise(contract.states):
            same = all(
                getattr(old, name) == getattr(new, name)
                for name in ("root", "strike", "count", "expiry")
            )
            if same or not (start < new.day <= end and (step := new.step) and step.day):
                continue
            if self._claim(step) != Claim(step, step.day, step.change):
                return self._revealed(step.book.steps or [step], step.old, step.day)
        return False

    def _claim(self, step: Step) -> Claim | None:
        day = change = None
        for word in step.words:
            if word.number in self.loaded and not word.role.startswith("anticipated"):
                day, change = word.day, word.change or change
        return Claim(step, day, change) if day and change else None

    def _revealed(self, steps: list[Step], root: str, day: dt.date) -> bool:
        claims = [*filter(None, map(self._claim, steps))]
        last = next((claim for claim in reversed(claims) if claim.day <= day), None)
        since = last.day if last else dt.date.min
        held = last.change.terms if last and last.step.new == root else None
        # The next memo for these contracts does not follow from the last.
        following = next((claim for claim in claims if claim.day > day), None)
        if following and following.step.old == root and not following.step.standard:
            expected = held and following.step.effect(held).terms.legs
            if expected != following.change.terms.legs:
                return True
        for step in steps:
            if step.old != root or not step.day or not since < step.day <= day or self._claim(step):
                continue
            # Another root's memo gives the event, and this root is known to deliver the security.
            delivers = step.standard or (held and step.security in held.holdings)
            if (delivers and any(map(self._claim, step.peers))) or self._arrived(step, claims):
                return True
        return False

    def _arrived(self, move: Step, claims: list[Claim]) -> bool:
        """A memo is about the adjusted root that they moved to, and it can be tied to the old."""
        there = [claim.step for claim in claims if claim.step.old == move.new != move.old]
        if not there or not move.new[-1].isdigit():
            return False
        proposed = any(word.number in self.loaded and word.change for word in move.words)
        same_company = self.market.mentions.get((move.old, there[0].issuer), ())
        same_letters = move.new[:-1] == move.old
        return proposed or same_letters or not self.loaded.isdisjoint(same_company)

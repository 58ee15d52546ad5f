"""What the market remembers: its contracts, what befell them, and what was said about it.

Contracts, books and steps refer to one another, so a generated `repr` of one would all but never
end. They have none.
"""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal

from benchmarks.market.model.terms import Change, Security, Terms


@dataclass(frozen=True)
class Paper:
    """One memo. `traits` name what is notable in it, such as `correction` or `twin left out`."""

    number: int
    text: str
    traits: frozenset[str]


@dataclass(frozen=True)
class Word:
    """What one memo says of one step. A memo in prose has no `change`."""

    number: int
    role: str
    day: dt.date | None
    change: Change | None


@dataclass(frozen=True)
class State:
    """A contract from `day` on. `count` is how many the one first listed has become."""

    day: dt.date
    root: str
    strike: Decimal
    count: Decimal
    expiry: dt.date
    terms: Terms
    standard: bool
    step: "Step | None" = None


@dataclass(eq=False, repr=False)
class Contract:
    """`inherits_root` where it was listed on a root that another company had before.

    `announced` are the steps that memos spoke of in its life, whether or not it saw them happen.
    """

    prefix: str
    states: list[State]
    inherits_root: bool
    announced: "list[Step]" = field(default_factory=list)

    @property
    def expiry(self) -> dt.date:
        return self.states[-1].expiry

    def on(self, day: dt.date) -> State:
        return next(state for state in reversed(self.states) if state.day <= day)


@dataclass
class Lock:
    """Keeps a second event off the books of one that is under way."""

    held: bool = False


@dataclass(eq=False, repr=False)
class Book:
    """The contracts that share a root and terms, with their FLEX twins under the prefix `flex`.

    A company is its standard book. `steps` are those of an adjusted book, cancelled ones too.
    """

    root: str
    issuer: str
    terms: Terms
    flex: str
    standard: bool
    lock: Lock = field(default_factory=Lock)
    contracts: list[Contract] = field(default_factory=list)
    steps: "list[Step]" = field(default_factory=list)
    named: set[str] = field(default_factory=set)
    inherits_root: bool = False
    accelerated: bool = False

    @property
    def security(self) -> Security:
        return next(iter(self.terms.holdings))

    def live(self, day: dt.date) -> list[Contract]:
        return [contract for contract in self.contracts if contract.expiry >= day]


@dataclass(eq=False, repr=False)
class Step:
    """One event's effect on one book, from root `old` to `new`. `day` is None until it happens.

    `effect` works the new terms out from any earlier ones, `before` being the true ones. `book` is
    where the contracts are afterwards. `peers` are the same event's steps, this one among them.
    """

    kind: str
    book: Book
    issuer: str
    old: str
    new: str
    prefixes: list[str]
    standard: bool
    before: Terms
    effect: Callable[[Terms], Change]
    security: Security | None = None
    symbol_lags: bool = False
    day: dt.date | None = None
    words: list[Word] = field(default_factory=list)
    peers: "list[Step]" = field(default_factory=list)

    @property
    def change(self) -> Change:
        return self.effect(self.before)

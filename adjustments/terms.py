"""What a memo says, as frozen values. `None` always means unknown."""

import datetime as dt
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from typing import Literal

from adjustments.money import HUNDRED, ONE, ZERO

LegKind = Literal["security", "cash_in_lieu", "cash"]
SecurityType = Literal[
    "common", "depositary", "preferred", "unit", "fund", "right", "warrant", "contingent_value"
]
Product = Literal["option", "future"]
Revision = Literal["update", "correction"]
Via = Literal["nscc", "occ", "broker_to_broker"]
Restriction = Literal["broker_to_broker", "no_automatic_exercise"]
DirectiveKind = Literal[
    "call_off",
    "postpone",
    "expire",
    "consolidate",
    "keep_multiplier",
    "broker_to_broker",
    "end_broker_to_broker",
    "no_automatic_exercise",
    "resume_automatic_exercise",
    "extend",
    "move_series",
]
# A directive that is named for a restriction begins it, and these end it.
ENDED_BY: dict[Restriction, DirectiveKind] = {
    "broker_to_broker": "end_broker_to_broker",
    "no_automatic_exercise": "resume_automatic_exercise",
}


class Kind(StrEnum):
    """The events that a memo can be about. One memo may have several."""

    MERGER = "merger"
    CASH_MERGER = "cash_merger"
    ELECTION = "election"
    SPLIT = "split"
    REVERSE_SPLIT = "reverse_split"
    STOCK_DIVIDEND = "stock_dividend"
    SPECIAL_DIVIDEND = "special_dividend"
    SPIN_OFF = "spin_off"
    RIGHTS = "rights"
    CANCELLATION = "cancellation"
    NAME_CHANGE = "name_change"
    SYMBOL_CHANGE = "symbol_change"
    CUSIP_CHANGE = "cusip_change"
    FURTHER_ADJUSTMENT = "further_adjustment"
    CASH_IN_LIEU = "cash_in_lieu"
    DETERMINATION = "determination"
    ACCELERATION = "acceleration"
    BROKER_TO_BROKER = "broker_to_broker"
    CONSOLIDATION = "consolidation"
    ADJUSTMENT = "adjustment"
    NOTICE = "notice"
    OPENING = "opening_terms"

    @property
    def label(self) -> str:
        return _KIND_LABELS.get(self) or self.replace("_", " ").capitalize()


_KIND_LABELS = {
    Kind.SPIN_OFF: "Spin-off or distribution",
    Kind.RIGHTS: "Rights or warrants",
    Kind.CANCELLATION: "Shares cancelled",
    Kind.CUSIP_CHANGE: "CUSIP change",
    Kind.DETERMINATION: "Deliverable determined",
    Kind.ACCELERATION: "Early expiry",
    Kind.BROKER_TO_BROKER: "Broker-to-broker settlement",
    Kind.ADJUSTMENT: "Other adjustment",
    Kind.OPENING: "Opening terms",
}
SECURITY_TYPES: dict[SecurityType, str] = {
    "common": "Common shares",
    "depositary": "Depositary shares",
    "preferred": "Preferred shares",
    "unit": "Units",
    "fund": "Fund shares",
    "right": "Rights",
    "warrant": "Warrants",
    "contingent_value": "Contingent value rights",
}


@dataclass(frozen=True, slots=True)
class Leg:
    """One item of a deliverable.

    A security has `ticker`, `name`, `quantity` and `cusip`; one that is not listed, such as a
    contingent value right, has a name and no ticker. A right or a warrant is worth nothing after
    the day that it `lapses_on`. Cash in lieu has `ticker`, `quantity` (the fraction) and `fee`
    (dollars a contract). Cash has `amount`, and `working` where the memo prints how it got there:
    `$60.00 x 100`.

    `via` and `delayed` say how it settles, and are None where `settlement.rules` have the answer.

    Its JSON, schema and rows are derived from these fields and from `LEG_FIELDS`.
    """

    kind: LegKind
    ticker: str | None = None
    name: str | None = None
    quantity: Decimal | None = None
    cusip: str | None = None
    amount: Decimal | None = None
    fee: Decimal | None = None
    approximate: bool = False
    working: str = ""
    security_type: SecurityType | None = None
    lapses_on: dt.date | None = None
    via: Via | None = None
    delayed: bool | None = None

    @property
    def size(self) -> Decimal | None:
        return self.amount if self.kind == "cash" else self.quantity

    @property
    def is_open(self) -> bool:
        """Whether what it comes to is still to be fixed."""
        return self.kind == "cash_in_lieu" or self.approximate or self.size is None

    @property
    def type_label(self) -> str:
        return SECURITY_TYPES[self.security_type] if self.security_type else ""

    def lapsed(self, day: dt.date | None) -> bool:
        """Whether it has lapsed by `day`. On the day that it lapses it still counts."""
        return bool(self.lapses_on and day and self.lapses_on < day)


# The fields that each kind of leg has in its JSON, between `kind` and `approximate`.
LEG_FIELDS: dict[LegKind, tuple[str, ...]] = {
    "security": (
        *("ticker", "name", "quantity", "cusip", "security_type", "lapses_on"),
        *("via", "delayed"),
    ),
    "cash_in_lieu": ("ticker", "quantity", "fee", "via", "delayed"),
    "cash": ("amount", "via", "delayed"),
}


@dataclass(frozen=True, slots=True)
class Series:
    """One root's terms from one date.

    `formula` and `example` are the right-hand sides as printed, kept to be checked against the
    legs: `0.11 (CVX) + 0.6639` and `0.11 (73.40) + 0.6639 = 8.74`.
    """

    old_symbol: str
    symbol: str | None
    product: Product = "option"
    effective_date: dt.date | None = None
    symbol_date: dt.date | None = None
    multiplier: Decimal | None = HUNDRED
    contract_multiplier: Decimal = ONE
    strike_divisor: Decimal = ONE
    strike_reduction: Decimal = ZERO
    strikes: tuple[tuple[Decimal, Decimal], ...] = ()
    accelerated_to: dt.date | None = None
    legs: tuple[Leg, ...] = ()
    allocations: tuple[tuple[str, Decimal], ...] = ()
    formula: str = ""
    example: str = ""

    @property
    def fractions(self) -> tuple[Leg, ...]:
        """The legs that still wait for a cash-in-lieu price."""
        return tuple(leg for leg in self.legs if leg.kind == "cash_in_lieu")

    @property
    def estimates(self) -> tuple[Leg, ...]:
        """The cash that is approximate or not yet known."""
        cash = (leg for leg in self.legs if leg.kind == "cash")
        return tuple(leg for leg in cash if leg.approximate or leg.amount is None)

    @property
    def waits(self) -> bool:
        """Whether a settlement has still to fix any of its cash."""
        return bool(self.fractions or self.estimates)

    def counted_on(self, day: dt.date | None) -> "Series":
        """The terms without what has lapsed by `day`."""
        legs = tuple(leg for leg in self.legs if not leg.lapsed(day))
        return self if len(legs) == len(self.legs) else replace(self, legs=legs)

    @property
    def only_cash(self) -> bool:
        """Whether it delivers no security: only cash, or nothing."""
        return all(leg.kind == "cash" for leg in self.legs)

    @property
    def factors(self) -> tuple[Decimal, Decimal, Decimal] | None:
        """What it does to the count of contracts and to strikes, if anything."""
        found = (self.contract_multiplier, self.strike_divisor, self.strike_reduction)
        return None if found == (ONE, ONE, ZERO) else found

    @property
    def roots(self) -> tuple[str, ...]:
        """The old symbol, then the new one where it is known and differs."""
        if self.symbol in (None, self.old_symbol):
            return (self.old_symbol,)
        return (self.old_symbol, self.symbol or "")

    def roots_from(self, day: dt.date) -> tuple[str, ...]:
        """The symbols that its contracts have on that day and later."""
        return self.roots if self.symbol_date and day < self.symbol_date else self.roots[-1:]


@dataclass(frozen=True, slots=True)
class FractionPrice:
    """The price that fixes one fraction. `amount` is fraction x price, less `fee`."""

    ticker: str
    fraction: Decimal | None
    price: Decimal | None
    amount: Decimal | None
    fee: Decimal | None = None


@dataclass(frozen=True, slots=True)
class CashInLieu:
    """What a settlement memo fixes, and the days for which cash waited.

    With no `prices`, it is the settlement of cash that was only estimated.
    """

    prices: tuple[FractionPrice, ...] = ()
    delayed_from: dt.date | None = None
    delayed_through: dt.date | None = None
    shares_settled_through: dt.date | None = None


@dataclass(frozen=True, slots=True)
class Directive:
    """What a memo does to a root in words, with no deliverable to go with it.

    call_off         The event will not happen.
    postpone         It moves to `date`, or to a day not yet set.
    expire           Later expiries are brought forward to `date`. `cash` is what it delivers.
    consolidate      On `date` the contracts become `successor`, with the terms that they had.
    keep_multiplier  The memo states no multiplier, so the 100 in its series is only a default.
    extend           The right or warrant `ticker`, or else the root's only one, lapses on `date`.
    move_series      On `date` one FLEX series moves to `successor`. `contract` is its old standard
                     symbol. With none, some series moved, and it is not known which.

    The first two also reach every root of the memos cited, and with no `root` only those.

    The other kinds begin or end a `Restriction` on `date`: see `ENDED_BY`.
    """

    kind: DirectiveKind
    root: str | None = None
    date: dt.date | None = None
    successor: str | None = None
    cash: Decimal | None = None
    ticker: str | None = None
    contract: str | None = None

    @property
    def roots(self) -> tuple[str, ...]:
        return tuple(root for root in (self.root, self.successor) if root)

    @property
    def restriction(self) -> Restriction | None:
        """The restriction that it begins or ends."""
        return next((each for each, end in ENDED_BY.items() if self.kind in (each, end)), None)


@dataclass(frozen=True, slots=True)
class KeyDates:
    """The company's own dates for an event. No answer rests on them."""

    vote: dt.date | None = None
    record: dt.date | None = None
    payable: dt.date | None = None
    ex: dt.date | None = None
    election: dt.date | None = None

    @property
    def labelled(self) -> dict[str, dt.date]:
        """The dates that are known."""
        days = {label: getattr(self, name) for name, label in KEY_DATES.items()}
        return {label: day for label, day in days.items() if day}


KEY_DATES = {
    "vote": "Shareholders' vote",
    "record": "Record date",
    "payable": "Payable date",
    "ex": "Ex-date",
    "election": "Election deadline",
}


@dataclass(frozen=True, slots=True)
class Memo:
    """A whole memo.

    `references` are the official numbers that it cites. These fields belong to this site, and are
    never read from a file:

    ref            Its reference here.
    local_ref      The reference that it got while it had no number.
    generated      Whether it is a notice that was written here.
    settles        The memo whose fraction or estimate it fixes.
    supersedes     The memos that it replaces.
    composed_from  The deliverable that the composer worked it out from.
    cash_entered   On a notice, what staff said that one contract's estimated cash came to.
    """

    number: int | None = None
    date: dt.date | None = None
    issuer: str | None = None
    subject: str = ""
    anticipated: bool = False
    revision: Revision | None = None
    kinds: tuple[Kind, ...] = ()
    symbols: tuple[str, ...] = ()
    references: tuple[int, ...] = ()
    series: tuple[Series, ...] = ()
    cash_in_lieu: CashInLieu | None = None
    background: str = ""
    ref: str = ""
    local_ref: str | None = None
    generated: bool = False
    settles: str | None = None
    supersedes: tuple[str, ...] = ()
    composed_from: str | None = None
    directives: tuple[Directive, ...] = ()
    cash_entered: Decimal | None = None
    key_dates: KeyDates = KeyDates()

    @property
    def is_opening(self) -> bool:
        """Whether it holds terms that were adopted from OCC's report, for want of a memo."""
        return Kind.OPENING in self.kinds

    @property
    def roots(self) -> set[str]:
        """Every root that a series or a directive names."""
        parts: tuple[Series | Directive, ...] = (*self.series, *self.directives)
        return {root for part in parts for root in part.roots}

    @property
    def stated_series(self) -> tuple[Series, ...]:
        """The series, with no multiplier where the memo leaves it as it was."""
        kept = {each.root for each in self.directives if each.kind == "keep_multiplier"}
        return tuple(
            replace(each, multiplier=None)
            if each.old_symbol in kept and each.multiplier == HUNDRED
            else each
            for each in self.series
        )

"""Which terms a contract has on a date, and everything that follows from them."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from adjustments.calendar import DAY, long_date
from adjustments.contracts import ALLOCATION_CAVEAT, Valuation, valued
from adjustments.describe import leg_text, listed
from adjustments.flex_routes import MovedSeries, contract_fate, unread_text
from adjustments.history.cautions import Caution, cautions_json, has_code
from adjustments.history.generation import TICKER_RESERVED, longest_life
from adjustments.history.queries.answer import (
    Answer,
    EarlierContracts,
    answer,
    earlier_contracts_json,
)
from adjustments.history.queries.lineage import gaps_on, with_twins
from adjustments.history.steps import Step, TimelineOf, moves_from
from adjustments.money import HUNDRED, dollars, plain, trimmed
from adjustments.osi import Contract
from adjustments.pricing import shares_in
from adjustments.reversal import restruck_by, was_listed
from adjustments.serial import Json, scalar, series_json
from adjustments.series_moves import SeriesMove
from adjustments.strikes import restrikes
from adjustments.symbols import INDEX_ROOTS, base_root, is_adjusted
from adjustments.terms import Series

_FIGURES = (
    *("strike_amount", "deliverable_value", "underlying_price"),
    *("intrinsic_value", "in_the_money", "parity_price"),
)
_ALSO_NOTES = ("not_followed_up", "lapsed")
ROUNDING_DECIDES = (
    "It reaches the $0.01 for automatic exercise only if the underlying price is rounded to the "
    "cent, which is assumed. To be sure, give an instruction."
)


@dataclass(frozen=True, slots=True)
class HeldBefore:
    """Had the symbol been held before `day`, each contract would now be `times` of `now`."""

    day: dt.date
    memo: str
    now: Contract
    times: Decimal

    @property
    def sentence(self) -> str:
        count = "the" if self.times == 1 else f"{plain(trimmed(self.times, 0))} of the"
        return (
            f"If it was held before {long_date(self.day)}, each contract is now {count} "
            f"{self.now.root} {dollars(self.now.strike)} {self.now.right}, by memo {self.memo}."
        )


@dataclass(frozen=True, slots=True)
class Calculation:
    """Everything that is known of one contract on one date.

    With no `valuation`, the sentence says why. `becomes` is a moved contract's new symbol.
    With a `series_move`, it moved by itself, and nothing is `found` for its root.
    """

    contract: Contract
    as_of: dt.date
    found: Answer | None
    sentence: str
    valuation: Valuation | None = None
    notes: tuple[str, ...] = ()
    becomes: Contract | None = None
    cautions: tuple[Caution, ...] = ()
    held_before: tuple[HeldBefore, ...] = ()
    automatic_exercise: bool | None = None
    series_move: SeriesMove | None = None

    @property
    def status(self) -> str:
        if self.found is None:
            return "moved" if self.series_move else "unknown"
        return "conflict" if self.found.conflicts else self.found.status

    @property
    def memo(self) -> str | None:
        source = self.series_move or self.found
        return source.memo if source else None

    @property
    def successor(self) -> str | None:
        if self.series_move and self.becomes:
            return self.becomes.root
        source = self.series_move or self.found
        return source.successor if source else None

    @property
    def earlier_contracts(self) -> list[EarlierContracts]:
        """Those that left its root, and that it may be one of."""
        return _earlier_contracts(self.contract, self.found) if self.found else []


def calculate(
    timeline_of: TimelineOf,
    contract: Contract,
    as_of: dt.date,
    prices: Mapping[str, Decimal],
    dated: bool = True,
) -> Calculation:
    """Unless it is `dated`, the expiry is a stand-in, and does not tell the generation."""
    timeline_of = with_twins(timeline_of)
    # Nothing that happens after a contract's last day can adjust it.
    day = min(as_of, contract.expiration)
    found = answer(timeline_of, contract.root, day)
    notes = []
    if contract.expiration < as_of:
        notes.append(
            f"It expired on {long_date(contract.expiration)}, and is shown as of that day."
        )
    moved = MovedSeries(timeline_of)
    if dated and (move := moved.gone(contract, day)):
        return _after_series_move(timeline_of, contract, as_of, move, notes)
    if dated and (unread := _unread_lists(timeline_of, contract.root, day)):
        notes.append(unread_text(unread))
    if dated and found and found.step and (why := of_other_contracts(found.step, contract, as_of)):
        found = None
        notes.append(why)
    cautions = found.cautions if found else gaps_on(timeline_of, contract.root, day)
    held: tuple[HeldBefore, ...] = ()
    if found and not found.conflicts:
        move = moved.latest(contract, day) if dated else None
        held = _held_before(timeline_of, contract, found, move)
    valuation = becomes = None
    sentence = _why_not(contract, found)
    if found and found.terms and not sentence:
        valuation = valued(contract, found.terms, prices, found.valued_on)
        notes += _notes(valuation, found)
        sentence = valuation.sentence
    elif found and found.status == "moved" and not found.conflicts:
        becomes = _successor(timeline_of, contract, found)
    automatic = valuation.meets_threshold if valuation else None
    if has_code(cautions, "no_automatic_exercise"):
        automatic = False if prices or automatic is not None else None
    elif valuation and valuation.rounding_decides:
        notes.append(ROUNDING_DECIDES)
    return Calculation(
        contract, as_of, found, sentence, valuation, (*notes,), becomes, cautions, held, automatic
    )


def _after_series_move(
    timeline_of: TimelineOf, contract: Contract, as_of: dt.date, move: SeriesMove, notes: list[str]
) -> Calculation:
    """Where a series went that a FLEX consolidation took out of its root."""
    fate = contract_fate(timeline_of, contract, move.day - DAY, min(as_of, contract.expiration))
    sentence = (
        f"This {contract.root} series moved to {move.successor} on {long_date(move.day)}, "
        f"following memo {move.memo}."
    )
    since = [fate.problem] if fate.problem else []
    if fate.times != 1:
        since.append(f"Each contract has since become {plain(trimmed(fate.times, 0))}.")
    return Calculation(
        contract,
        as_of,
        None,
        sentence,
        notes=(*notes, *since),
        becomes=fate.applied_to(contract),
        cautions=fate.cautions,
        series_move=move,
    )


def _unread_lists(timeline_of: TimelineOf, root: str, day: dt.date) -> list[SeriesMove]:
    return [move for move in moves_from(timeline_of(root)) if move.day <= day and not move.symbols]


def _earlier_contracts(contract: Contract, found: Answer) -> list[EarlierContracts]:
    return [each for each in found.earlier_contracts if contract.expiration <= each.last_day]


def _held_before(
    timeline_of: TimelineOf, contract: Contract, found: Answer, move: SeriesMove | None
) -> tuple[HeldBefore, ...]:
    """The symbol's earlier meanings, latest first. `move` is any that listed it."""
    held = [*_held_before_splits(timeline_of, contract, found)]
    departures = [(each.day, each.memo) for each in _earlier_contracts(contract, found)]
    for day, memo in [*departures, *([(move.day, move.memo)] if move else [])]:
        fate = contract_fate(timeline_of, contract, day - DAY, found.as_of)
        if now := fate.applied_to(contract):
            held.append(HeldBefore(day, memo, now, fate.times))
    return (*sorted(held, key=lambda each: each.day, reverse=True),)


def _held_before_splits(
    timeline_of: TimelineOf, contract: Contract, found: Answer
) -> Iterator[HeldBefore]:
    """A split or a reduction that keeps the root leaves one symbol with two meanings."""
    root = contract.root
    for step in reversed(found.timeline):
        terms, start = step.terms, step.start
        if not (terms and start and step.action == "set" and step.adjusts_positions):
            continue
        lived = start <= found.as_of and contract.expiration - start < longest_life(root)
        if not lived or not (restrikes(terms) or terms.contract_multiplier != 1):
            continue
        fate = contract_fate(timeline_of, contract, start - DAY, found.as_of)
        earlier = restruck_by(timeline_of, root, start - DAY)
        now = fate.applied_to(contract)
        if now and step in fate.steps and was_listed(root, contract.strike, earlier, fate):
            yield HeldBefore(start, step.memo or "", now, fate.times)


def of_other_contracts(step: Step, contract: Contract, as_of: dt.date) -> str:
    """Why the step that holds for the root is not about this contract, if it is not."""
    root = contract.root
    if contract.expiration > step.last_day:
        return (
            f"The {root} contracts that this site knows of could not run past "
            f"{long_date(step.last_day)}, so this one is of a later use of the root."
        )
    ended = step.start if step.action == "end" and step.memo else None
    if ended and ended + TICKER_RESERVED <= as_of <= contract.expiration:
        return (
            f"The {root} contracts of memo {step.memo} expired early, on "
            f"{long_date(ended - DAY)}. One that is open now is of a later use of the root."
        )
    return ""


def _why_not(contract: Contract, found: Answer | None) -> str:
    root = contract.root
    if found is None or found.step is None:
        text = f"No memo here sets terms for {root}{' by that date' if found else ''}."
        if is_adjusted(root):
            return f"{text} Its last digit marks it as adjusted, so do not assume 100 shares."
        if base_root(root) in INDEX_ROOTS:
            return f"{text} It is known as an index option, which settles in cash."
        return (
            f"{text} If it is a standard option on a stock or fund, it trades 100 shares for "
            f"{dollars(contract.strike * HUNDRED)}. An index option settles in cash instead."
        )
    if found.conflicts:
        return f"Memos {listed(found.conflicts)} disagree about {root}, so nothing is worked out."
    if found.status == "moved":
        return (
            f"Open {root} contracts became {found.successor}, following memo {found.memo}. Any "
            f"listed as {root} since then are new, and do not have its terms."
        )
    if found.terms is None or found.memo is None:
        return f"{root} is retired: it has no open contracts."
    return f"{root} is a future, not an option." if found.terms.product == "future" else ""


def _successor(timeline_of: TimelineOf, contract: Contract, found: Answer) -> Contract | None:
    """The same contract now, had it been open on the last day under its old symbol."""
    eve = ((found.step and found.step.start) or found.as_of) - DAY
    return contract_fate(timeline_of, contract, eve, found.as_of).applied_to(contract)


def _notes(valuation: Valuation, found: Answer) -> Iterator[str]:
    """What a reader should know beside the figures."""
    expiration = valuation.contract.expiration
    yield from (each.message for each in found.cautions if each.code in _ALSO_NOTES)
    yield from _notes_on_dates(valuation.terms, expiration, found)
    yield from _notes_on_estimates(valuation, found.fixed_later)
    yield from _notes_on_old_fractions(valuation.terms, found)
    for step in found.upcoming:
        if step.start and step.start <= expiration:
            yield f"Memo {step.memo} changes its terms on {long_date(step.start)}."


def _notes_on_dates(terms: Series, expiration: dt.date, found: Answer) -> Iterator[str]:
    if found.status == "ended" and found.step and found.step.start:
        yield f"It expired early, on {long_date(found.step.start - DAY)}, with these terms."
    elif terms.accelerated_to and terms.accelerated_to < expiration:
        yield f"Its expiry is brought forward to {long_date(terms.accelerated_to)}."
    if terms.symbol != found.symbol and terms.symbol_date:
        yield f"Its symbol changes to {terms.symbol} on {long_date(terms.symbol_date)}."


def _notes_on_estimates(valuation: Valuation, fixed: Step | None) -> Iterator[str]:
    fractions = valuation.terms.fractions
    if fractions:
        fee = ", before its fee" if any(leg.fee for leg in fractions) else ""
        yield f"Values are estimates: a fraction whose price is pending counts as shares{fee}."
    elif valuation.estimate:
        yield "Values are estimates: the memo gives an approximate amount."
    if fixed and fixed.settlement:
        amounts = [
            dollars(each.amount) for each in fixed.settlement.prices if each.amount is not None
        ]
        at = f" at {listed(amounts)}" if amounts else ""
        what = f"the cash in lieu{at}" if fractions else "the estimated cash"
        yield f"Memo {fixed.memo} later fixed {what}."
    if any(leg.size is None for leg in valuation.counted.legs):
        yield "Part of the deliverable is not yet known, so it cannot be valued."


def _notes_on_old_fractions(terms: Series, found: Answer) -> Iterator[str]:
    """A note for each fraction that has been pending since before a split of its security."""
    if not (terms.fractions and found.step):
        return
    steps = [x for x in found.timeline if x.start and x.start <= found.as_of]
    earlier = [x.terms for x in reversed(steps) if x.terms and found.step.continues(x)]
    for leg in dict.fromkeys(terms.fractions):
        now = _count(terms, leg.ticker)
        for each in earlier:
            if not now or leg not in each.fractions:
                break
            if _count(each, leg.ticker) != now:
                yield (
                    f"The {leg_text(leg)} is of a share as it was before a later event, so at "
                    "today's price the estimate may be far out."
                )
                break


def _count(terms: Series, ticker: str | None) -> list[Decimal | None]:
    return [leg.quantity for leg in shares_in(terms) if leg.ticker == ticker]


def calculation_json(done: Calculation, premium: Decimal | None = None) -> Json:
    contract, valuation = done.contract, done.valuation
    allocation = [
        {"ticker": ticker, "percent": scalar(percent), "amount": scalar(amount)}
        for ticker, percent, amount in (valuation.allocation if valuation else [])
    ]
    return {
        "osi": contract.osi,
        "root": contract.root,
        "expiration": scalar(contract.expiration),
        "right": contract.right,
        "strike": scalar(trimmed(contract.strike, 2)),
        "as_of": scalar(done.as_of),
        "status": done.status,
        "memo": done.memo,
        "successor": done.successor,
        "becomes": done.becomes and done.becomes.osi,
        "earlier_contracts": earlier_contracts_json(done.earlier_contracts),
        "held_before": [
            {
                "date": scalar(each.day),
                "memo": each.memo,
                "becomes": each.now.osi,
                "contracts": scalar(trimmed(each.times, 0)),
            }
            for each in done.held_before
        ],
        "summary": done.sentence,
        "notes": [*done.notes, *(each.sentence for each in done.held_before)],
        "cautions": cautions_json(done.cautions),
        **{name: valuation and scalar(getattr(valuation, name)) for name in _FIGURES},
        "automatic_exercise": done.automatic_exercise,
        "premium_amount": valuation and scalar(valuation.in_dollars(premium)),
        "estimate": bool(valuation and valuation.estimate),
        "missing_prices": valuation.missing_prices if valuation else [],
        "allocation": {"parts": allocation, "caveat": ALLOCATION_CAVEAT} if allocation else None,
        "terms": valuation and series_json(valuation.terms, valuation.day),
    }

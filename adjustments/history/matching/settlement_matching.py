"""Whether two settlements are one: they are if they fix the same cash, for the same wait."""

import datetime as dt
from decimal import Decimal

from adjustments.estimates import ESTIMATE, fixed_by
from adjustments.history.matching.evidence import revises, same_figures, same_issuer
from adjustments.history.matching.signs import Sign, Weight, doubt, same_event
from adjustments.history.statements import Statement

# How far apart two settlements of one wait can be, where nothing else ties them together.
SETTLEMENT_WINDOW = dt.timedelta(days=45)


def weigh_settlements(new: Statement, old: Statement, cited: bool) -> Sign | None:
    """How strongly `new` repeats or corrects `old`. None where they settle different things."""
    new_fixes, old_fixes = _fixes(new, old), _fixes(old, new)
    if not same_wait(new, old, cited) or (new_fixes and new_fixes.isdisjoint(old_fixes)):
        return None
    if _other_fractions(new, old):
        return None
    if new.memo.generated == old.memo.generated:
        return _settled_again(new, old, new_fixes, old_fixes)
    official, notice = (old, new) if new.memo.generated else (new, old)
    return same_event(Weight.ALIKE_THAT_DAY, old) if _covers(official, notice) else None


def same_wait(new: Statement, old: Statement, cited: bool) -> bool:
    """Whether both settle cash that the same adjustment left open."""
    if new.day == old.day:
        return True
    if since := new.delayed_from:
        return since == old.delayed_from or since < old.day
    cite_the_same = not set(new.memo.references).isdisjoint(old.memo.references)
    return cited or cite_the_same or new.day - old.day <= SETTLEMENT_WINDOW


def _other_fractions(new: Statement, old: Statement) -> bool:
    """Whether they price the fractions of two events, though these are of one ticker.

    Any one sign of that may be a slip which the later memo corrects, so it takes two.
    """
    ours, theirs = _lines(new), _lines(old)
    other_size = ours.isdisjoint(theirs)
    other_days = len({new.delayed_from, old.delayed_from} - {None}) == 2
    still_listed = bool(ours & _waiting(old) or theirs & _waiting(new))
    corrects = revises(new.memo) and not (new.memo.generated or still_listed)
    return bool(ours and theirs) and other_size + other_days + still_listed >= 2 and not corrects


def _lines(one: Statement) -> set[tuple[str | None, Decimal | None]]:
    cash = one.memo.cash_in_lieu
    return {(line.ticker, line.fraction) for line in cash.prices} if cash else set()


def _waiting(one: Statement) -> set[tuple[str | None, Decimal | None]]:
    return {(leg.ticker, leg.quantity) for leg in one.series.fractions}


def _fixes(one: Statement, other: Statement) -> set[str]:
    """What `one` fixes: the tickers of fractions, and perhaps `ESTIMATE`.

    An official memo that prices a fraction and leaves no estimate has fixed that too, unless it
    merely repeats an amount from an earlier notice that fixed the estimate alone.
    """
    leaves_no_estimate = one.priced and not one.memo.generated and not one.series.estimates
    notice_fixes_it = other.memo.generated and ESTIMATE in fixed_by(other.memo)
    if leaves_no_estimate and notice_fixes_it and (other.priced or one.day <= other.day):
        return fixed_by(one.memo) | {ESTIMATE}
    return fixed_by(one.memo)


def _covers(official: Statement, notice: Statement) -> bool:
    """Whether OCC's memo fixes all that a notice written here did."""
    if _fixes(notice, official) <= _fixes(official, notice):
        return True
    gives_no_details = official.memo.cash_in_lieu is None
    return gives_no_details and _fixes(notice, official) != {ESTIMATE}


def _settled_again(
    new: Statement, old: Statement, new_fixes: set[str], old_fixes: set[str]
) -> Sign | None:
    """Weighs two official memos, or two notices."""
    marked = revises(new.memo)
    if new_fixes != old_fixes and not (marked and new_fixes):
        return None
    does = "fixes the same cash" if new_fixes == {ESTIMATE} else "prices the same fraction"
    if marked or same_issuer(new.memo, old.memo) or same_figures(new.series, old.series):
        return same_event(Weight.ALIKE_THAT_DAY, old, f", and {does}")
    return doubt(f"It {does}, and does not say that it is a correction.")

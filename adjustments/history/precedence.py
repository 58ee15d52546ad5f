"""Which of two memos about one root stands: one replaces the other, or they conflict.

A published update rarely names what it updates, so this is inferred from the two sets of terms.
Where it cannot be, the memos conflict until staff say which supersedes which.
"""

import datetime as dt
from collections import Counter
from dataclasses import dataclass

from adjustments.terms import Kind, Memo, Series

# How far apart two dates can be and still belong to one event.
SAME_EVENT = dt.timedelta(days=45)
# How long a proposed event can take to happen.
LONGEST_WAIT = dt.timedelta(days=3 * 365)


@dataclass(frozen=True, slots=True, eq=False)
class Statement:
    """One series as one memo states it."""

    memo: Memo
    series: Series

    @property
    def day(self) -> dt.date:
        return self.memo.date or dt.date.min

    @property
    def rank(self) -> tuple[dt.date, int, str]:
        return (self.day, self.memo.number or 0, self.memo.ref)

    @property
    def proposed(self) -> bool:
        series = self.series
        return self.memo.anticipated or series.effective_date is None or series.symbol is None

    @property
    def settles(self) -> bool:
        return self.memo.cash_in_lieu is not None or Kind.CASH_IN_LIEU in self.memo.kinds

    @property
    def delayed_from(self) -> dt.date | None:
        return self.memo.cash_in_lieu.delayed_from if self.memo.cash_in_lieu else None


def contents(series: Series) -> Counter[object]:
    """The deliverable, whatever the order and wording of its legs."""
    return Counter((leg.kind, leg.ticker or leg.name, leg.size, leg.fee) for leg in series.legs)


def _substance(series: Series) -> tuple[object, ...]:
    return (
        series.symbol,
        series.multiplier,
        series.contract_multiplier,
        series.strike_divisor,
        series.strike_reduction,
        contents(series),
    )


def same_terms(one: Series, other: Series) -> bool:
    return (
        _substance(one) == _substance(other)
        and (one.effective_date, one.symbol_date) == (other.effective_date, other.symbol_date)
        and (not one.allocations or dict(one.allocations) == dict(other.allocations))
        and one.accelerated_to in (None, other.accelerated_to)
    )


def _near(one: dt.date | None, other: dt.date | None) -> bool:
    return one is not None and other is not None and abs(one - other) <= SAME_EVENT


def _tickers(series: Series) -> set[str]:
    return {leg.ticker for leg in series.legs if leg.ticker}


def _same_move(one: Series, other: Series) -> bool:
    return one.symbol == other.symbol and one.symbol not in (None, one.old_symbol)


def _alike(one: Statement, other: Statement) -> bool:
    """Whether two statements look like the same event, whatever their figures."""
    if _same_move(one.series, other.series):
        return True
    kinds = [set(each.memo.kinds) - {Kind.ADJUSTMENT} for each in (one, other)]
    tickers = _tickers(one.series)
    related = bool(kinds[0] & kinds[1]) or not all(kinds) or not tickers
    return related and tickers == _tickers(other.series)


def _same_occasion(one: Statement, other: Statement) -> bool:
    """Whether two firm statements cannot both be steps in the root's life."""
    if one.settles != other.settles:
        return False
    first, second = one.series, other.series
    return (
        first.effective_date == second.effective_date
        or (one.delayed_from is not None and one.delayed_from == other.delayed_from)
        or (_same_move(first, second) and _near(first.effective_date, second.effective_date))
    )


def _cites(new: Statement, old: Statement) -> bool:
    """A further adjustment cites the memo that it builds on, and says nothing against it."""
    return old.memo.number in new.memo.references and Kind.FURTHER_ADJUSTMENT not in new.memo.kinds


def points_at(new: Statement, old: Statement) -> bool:
    """Whether an update is plainly about `old`, and so about no other event of that root."""
    return not old.proposed and (_same_occasion(new, old) or _cites(new, old))


def _repeated(one: Statement, other: Statement) -> bool:
    """The same change to strikes on two nearby dates: a rescheduling, though neither says so."""
    first, second = one.series, other.series
    cited = _cites(one, other) or _cites(other, one)
    rare = first.strike_divisor != 1 or (bool(first.strike_reduction) and cited)
    near = _near(first.effective_date, second.effective_date)
    return rare and near and _substance(first) == _substance(second)


def _updates(new: Statement, old: Statement) -> bool:
    if new.settles != old.settles:
        return False
    was_due = old.series.effective_date or dt.date.min
    if new.proposed:
        return was_due >= new.day and _alike(new, old)
    if _same_occasion(new, old) or (was_due > new.day and _alike(new, old)):
        return True
    return _near(new.series.effective_date, was_due) and (
        _substance(new.series) == _substance(old.series) or (_cites(new, old) and _alike(new, old))
    )


def same_settlement(official: Statement, notice: Statement) -> bool:
    """Whether a published settlement memo and a generated notice fix the same fraction."""
    return official.settles and (
        notice.memo.settles in [str(number) for number in official.memo.references]
        or _same_occasion(official, notice)
        or (_near(official.day, notice.day) and _priced(official) == _priced(notice))
    )


def _priced(statement: Statement) -> set[str]:
    cash = statement.memo.cash_in_lieu
    return {line.ticker for line in cash.prices} if cash else set()


def names(new: Memo, old: Memo) -> bool:
    """Whether `new` says in so many words that it supersedes `old`."""
    return new is not old and (old.ref in new.supersedes or old.local_ref in new.supersedes)


def replaces(new: Statement, old: Statement) -> bool:
    """Whether `new` takes the place of `old` without saying so. Both have one old symbol."""
    if new.memo is old.memo or names(old.memo, new.memo):
        return False
    if old.proposed:
        # On one day the firm memo wins, unless the other is a later update that postpones it.
        later = new.rank > old.rank or (
            new.day == old.day and not (new.proposed or old.memo.revision)
        )
        root = new.series.old_symbol
        leaves = not new.proposed and root not in (new.series.symbol, *_tickers(new.series))
        in_time = new.day - old.day <= LONGEST_WAIT
        return later and in_time and not new.settles and (leaves or _alike(new, old))
    if old.memo.generated != new.memo.generated:
        # A difference between the two is an error, which staff settle before publication.
        return old.memo.generated and old.settles and same_settlement(new, old)
    if new.rank < old.rank:
        return False
    if not new.proposed and same_terms(old.series, new.series):
        return True
    return new.memo.revision is not None and _updates(new, old)


def conflict(one: Statement, other: Statement) -> bool:
    """Whether two firm statements, neither replaced, contradict each other."""
    if one.memo is other.memo:
        return False
    first, second = one.series, other.series
    if first.old_symbol == second.old_symbol:
        return _same_occasion(one, other) or _repeated(one, other)
    meet = first.symbol == second.symbol and first.symbol_date == second.symbol_date
    both_arrive = first.symbol not in (first.old_symbol, second.old_symbol)
    return meet and both_arrive and contents(first) != contents(second)

"""A memo taken apart by root, which is how history reads it."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass, replace

from adjustments.money import HUNDRED
from adjustments.symbols import base_root, flex_prefix, is_adjusted, root_of
from adjustments.terms import Directive, Kind, Leg, Memo, Series

_ABOUT_TERMS = ("call_off", "postpone", "expire", "consolidate")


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
        return rank(self.memo)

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

    @property
    def priced(self) -> set[str]:
        cash = self.memo.cash_in_lieu
        return {line.ticker for line in cash.prices} if cash else set()

    @property
    def completes(self) -> bool:
        """Whether it fills in what an earlier adjustment left open, and is no event itself."""
        return self.settles or Kind.DETERMINATION in self.memo.kinds

    @property
    def official(self) -> bool:
        """Whether its terms are OCC's word, and were not worked out here from earlier ones."""
        return bool(self.memo.series) and not (self.memo.generated or self.memo.composed_from)

    @property
    def start(self) -> dt.date:
        return self.series.effective_date or dt.date.max

    @property
    def moves_on(self) -> dt.date:
        return max(self.series.symbol_date or self.start, self.start)


@dataclass(frozen=True, slots=True, eq=False)
class Announcement:
    """What one memo says of one root: either `stages` of terms, in order, or a `directive`."""

    memo: Memo
    root: str
    stages: tuple[Statement, ...] = ()
    directive: Directive | None = None

    @property
    def day(self) -> dt.date:
        return self.memo.date or dt.date.min


def rank(memo: Memo) -> tuple[dt.date, int, str]:
    """The order in which memos were issued. That of their upload plays no part."""
    return (memo.date or dt.date.min, memo.number or 0, memo.ref)


def refs_of(memo: Memo) -> set[str]:
    return {ref for ref in (memo.ref, memo.local_ref) if ref}


def origin_of(memo: Memo) -> str:
    """The first memo about its event, as far as it shows. That one need not be on this site."""
    return str(min(memo.references)) if memo.revision and memo.references else memo.ref


def contents(series: Series) -> Counter[object]:
    """The deliverable, whatever the order and wording of its legs."""
    return Counter(
        (leg.kind, root_of(leg.ticker or "") or leg.name, leg.size, leg.fee) for leg in series.legs
    )


def announcement_of(memo: Memo, root: str) -> Announcement | None:
    """What the memo says of the root. A FLEX twin that it leaves out gets what its root gets."""
    prefix = flex_prefix(root)
    for named, put in {root: "", base_root(root): prefix}.items():
        series = [each for each in memo.stated_series if each.old_symbol == named]
        said = (each for each in memo.directives if each.kind in _ABOUT_TERMS)
        directive = next((each for each in said if each.root == named), None)
        if directive and directive.kind == "consolidate":
            series.append(_consolidated(directive))
        if series:
            series.sort(key=lambda each: each.effective_date or dt.date.max)
            return Announcement(
                memo, root, tuple(Statement(memo, as_twin(each, put)) for each in series)
            )
        if directive:
            return Announcement(memo, root, directive=directive)
    return None


def announcement_by_citation(memo: Memo, root: str) -> Announcement | None:
    """What a memo says of a root that it does not name.

    Calling off or moving a memo does so for every root in it, named again or not.
    """
    for each in memo.directives:
        if each.kind in ("call_off", "postpone") and not flex_prefix(each.root or ""):
            return Announcement(memo, root, directive=replace(each, root=None))
    return None


def as_twin(series: Series, prefix: str) -> Series:
    if not prefix:
        return series
    symbol = series.symbol and prefix + base_root(series.symbol)
    return replace(series, old_symbol=prefix + base_root(series.old_symbol), symbol=symbol)


def _consolidated(directive: Directive) -> Series:
    """Its legs stand only where the terms of the day before are not known."""
    root, day = directive.successor or "", directive.date
    leg = Leg("security", base_root(root), quantity=HUNDRED)
    legs = (Leg("security", name=f"what {root} delivers") if is_adjusted(root) else leg,)
    multiplier = None if is_adjusted(root) else HUNDRED
    return Series(directive.root or "", root, "option", day, day, multiplier, legs=legs)

"""Memos that are missing, as the memos that are here reveal them."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from adjustments.calendar import DAY, long_date
from adjustments.history.cautions import Caution
from adjustments.history.continuity import settles_rightly, unexplained
from adjustments.history.evidence import company, securities
from adjustments.history.generation import LONGEST_LIFE
from adjustments.history.occasion import Occasion
from adjustments.history.steps import IN_FORCE, Step
from adjustments.history.words import Statement
from adjustments.symbols import base_root, is_adjusted, root_of


def gap(root: str, since: dt.date, until: dt.date, memo: str, shows: str) -> Caution:
    message = f"A memo about {base_root(root)} seems to be missing: memo {memo} {shows}."
    return Caution("missing_memo", message, since, until, memo, root)


def between_steps(
    before: Step, step: Step, statement: Statement, events: Sequence[Statement]
) -> Iterator[Caution]:
    """Where an official memo does not follow from the terms before it, for whichever root."""
    held, terms, ref = before.terms, step.terms, statement.memo.ref
    if not (held and terms and before.start) or held.effective_date == terms.effective_date:
        return
    day = statement.start
    since = max(before.start, statement.delayed_from or before.start)
    own = gap(step.symbol, since, day - DAY, ref, f"does not follow from memo {before.memo}")
    if statement.completes:
        if statement.priced and not settles_rightly(before, step):
            yield own
        return
    known = any(each.code == "not_followed_up" for each in before.cautions)
    wrong = set() if known else unexplained(held, terms, [each.series for each in events])
    if not wrong:
        return
    gone = {leg.ticker for leg in held.fractions} - {leg.ticker for leg in terms.fractions}
    joins = is_adjusted(terms.old_symbol) and not is_adjusted(terms.symbol or "")
    if events or gone or joins:
        yield own
    # With no event here to account for it, a security that it holds must have had one.
    for root in sorted(wrong & securities(held) or securities(held)) if not joins else ():
        until = day if root in securities(terms) else day + LONGEST_LIFE
        shows = f"adjusts {base_root(step.symbol)}, which delivers it, on {long_date(day)}"
        yield gap(root, day, until, ref, f"{shows}, and no memo here accounts for that")


def before_orphan(root: str, first: Statement, own: Sequence[Occasion]) -> Iterator[Caution]:
    """Whether a standard root looks like the source of an adjusted one whose birth is missing."""
    orphan, until = base_root(first.series.old_symbol), first.delayed_from or first.start
    proposed = [
        each.first.day
        for each in own
        if not (each.firm or each.called_off) and each.first.day <= until
        if base_root(each.first.series.symbol or "") == orphan
    ]
    name = company(first.memo.issuer)
    legs = [leg for leg in first.series.legs if root_of(leg.ticker or "") == root]
    if proposed or (name and name in [company(leg.name) for leg in legs]):
        since = max(proposed) if proposed else until - LONGEST_LIFE
        if first.delayed_from and first.settles and not proposed:
            since = until
        shows = f"is about {orphan}, which its contracts had become by {long_date(until)}"
        yield gap(root, since, until if legs else until + LONGEST_LIFE, first.memo.ref, shows)


def until_heard_of(caution: Caution, own: Sequence[Occasion]) -> Caution:
    """A gap that leaves a standard root's fate open is over once a later memo adjusts it."""
    later = (
        each.first.start - DAY for each in own if each.firm and each.first.start > caution.since
    )
    return replace(caution, until=min([caution.until, *later]))


def missed_by(steps: Sequence[Step], seen: Callable[[str], list[Caution]]) -> Iterator[Caution]:
    """Events of what a root delivers that only other adjusted roots' memos show."""
    dated = [step for step in steps if step.start]
    for step, following in zip_longest(dated, dated[1:]):
        if step.action not in IN_FORCE:
            continue
        until = min(step.last_day, following.start - DAY if following else dt.date.max)
        for each in (each for root in sorted(securities(step.terms)) for each in seen(root)):
            own = any(later.memo == each.memo or later.start == each.since for later in dated)
            if step.start < each.since <= until and not own:
                yield replace(each, until=until)

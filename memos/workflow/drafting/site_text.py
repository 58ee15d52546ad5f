"""Text that the site wrote for a composed memo or a notice. It follows the figures."""

import re
from collections.abc import Iterator
from dataclasses import replace

from adjustments import terms
from adjustments.cash_in_lieu import with_formula
from adjustments.describe import listed
from adjustments.events.compose import retold
from adjustments.findings import Finding, warning
from memos.models import Memo
from memos.workflow.cash_in_lieu.notice_text import rewritten

_DOLLARS = re.compile(r"\$\d[\d,]*(?:\.\d+)?(?<!,)")


def follow_figures(row: Memo, was: terms.Memo, now: terms.Memo) -> tuple[terms.Memo, str]:
    """An edited draft with the site's text written again, and that text by itself.

    Paragraphs that staff have added or reworded are theirs, and stay as they are.
    """
    if not row.site_text or _figures(was) == _figures(now):
        return now, row.site_text
    now = replace(now, series=tuple(_with_fresh_arithmetic(each, was) for each in now.series))
    if now.generated:
        fresh = rewritten(was, now, row.corrects)
    else:
        fresh = replace(now, background=retold(row.site_text, was, now))
    old, typed = _paragraphs(row.site_text), _paragraphs(now.background)
    first = next((at for at, each in enumerate(typed) if each in old), None)
    if first is not None:
        typed[first:] = [fresh.background, *(each for each in typed[first:] if each not in old)]
    return replace(fresh, background="\n\n".join(filter(None, typed))), fresh.background or old[0]


def _figures(memo: terms.Memo) -> tuple[object, ...]:
    return memo.date, memo.issuer, memo.series, memo.cash_in_lieu, memo.cash_entered


def _paragraphs(text: str) -> list[str]:
    return re.split(r"\n\s*\n", text.strip())


def _with_fresh_arithmetic(series: terms.Series, was: terms.Memo) -> terms.Series:
    """With its formula worked out again, and no arithmetic for an amount that staff have changed.

    What they have typed in place of either is left, for the checks to hold against the figures.
    """
    led_to = {leg.working: leg.amount for each in was.series for leg in each.legs if leg.working}
    legs = (
        leg if led_to.get(leg.working, leg.amount) == leg.amount else replace(leg, working="")
        for leg in series.legs
    )
    series = replace(series, legs=tuple(legs))
    untouched = series.formula in [each.formula for each in was.series] and not series.example
    return with_formula(replace(series, formula="")) if untouched else series


def stray_amounts(row: Memo, value: terms.Memo) -> Iterator[Finding]:
    """A warning where staff's own words give dollars that the site's text does not."""
    known = _DOLLARS.findall(row.site_text)
    strays = [each for each in _DOLLARS.findall(value.background) if each not in known]
    if row.site_text and strays:
        message = (
            f"Text that staff wrote gives {listed(dict.fromkeys(strays))}, which the figures do "
            "not. Check that it is still right."
        )
        yield warning("stray_amount", message, "background")

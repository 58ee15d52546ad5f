"""Text that the site wrote for a composed memo or a notice. It follows the figures."""

import re
from collections.abc import Iterator
from dataclasses import replace

from adjustments import terms
from adjustments.cash_in_lieu import with_formula
from adjustments.describe import listed
from adjustments.events.compose import text_after_edit
from adjustments.findings import Finding, warning
from memos.models import Memo
from memos.workflow.cash_in_lieu.notice_text import notice_after_edit

# Dollars, or the count before a security's name: "$325.00", or the 50 of "50 XYZ".
_NUMBER = r"\d(?:[\d,]*\d)?(?:\.\d+)?"
_AMOUNT = re.compile(rf"\${_NUMBER}|\b{_NUMBER}(?= [A-Z])")


def follow_figures(row: Memo, was: terms.Memo, now: terms.Memo) -> tuple[terms.Memo, str]:
    """An edited draft with the site's text written again, and that text by itself.

    Sentences that staff have added or reworded are theirs, and stay as they are.
    """
    if not row.site_text or _figures(was) == _figures(now):
        return now, row.site_text
    now = replace(now, series=tuple(_with_fresh_arithmetic(each, was) for each in now.series))
    if now.generated:
        fresh = notice_after_edit(was, now, row.corrects)
    else:
        fresh = replace(now, background=text_after_edit(row.site_text, was, now))
    text = _with_own_words(now.background, row.site_text, fresh.background)
    return replace(fresh, background=text), fresh.background or row.site_text


def _with_own_words(typed: str, old: str, new: str) -> str:
    """The `typed` text with `new` in place of the sentences that it has from `old`."""
    from_site, paragraphs, placed = set(_sentences(old)), [], False
    for paragraph in re.split(r"\n\s*\n", typed.strip()):
        own = [each for each in _sentences(paragraph) if each not in from_site]
        if own == _sentences(paragraph):
            paragraphs.append(paragraph)
        else:
            paragraphs += ["" if placed else new, " ".join(own)]
            placed = True
    return "\n\n".join(filter(None, paragraphs))


def _sentences(text: str) -> list[str]:
    return re.split(r"(?<=\.)\s+", text.strip())


def _figures(memo: terms.Memo) -> tuple[object, ...]:
    return memo.date, memo.issuer, memo.series, memo.cash_in_lieu, memo.cash_entered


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
    """A warning where staff's own words give an amount that the site's text does not."""
    known = _AMOUNT.findall(row.site_text)
    strays = [each for each in _AMOUNT.findall(value.background) if each not in known]
    if row.site_text and strays:
        message = (
            f"Text that staff wrote gives {listed(dict.fromkeys(strays))}, which the figures do "
            "not. Check that it is still right."
        )
        yield warning("stray_amount", message, "background")

"""How the roots of one day's settlement report fared."""

import datetime as dt
from collections.abc import Container
from dataclasses import dataclass

from adjustments.daily_files.reported import Says
from adjustments.daily_files.spans import SETTLEMENTS
from adjustments.history.cautions import Caution, holding
from adjustments.history.report_checks import Checked, Days
from adjustments.history.steps import checked_in, report_cautions
from memos.store.daily_files import listings
from memos.store.history.timelines import Timelines

OUTCOMES = ("differs", "no_memo", "incomplete", "adopted", "agrees")


@dataclass(frozen=True)
class Covered:
    root: str
    says: Says
    checked: Checked
    cautions: tuple[Caution, ...]


@dataclass(frozen=True)
class Coverage:
    """How each root fared in one day's report. `days` are all that have a report."""

    day: dt.date
    days: Days
    roots: list[Covered]

    def that(self, outcome: str) -> list[Covered]:
        return [each for each in self.roots if each.checked.outcome == outcome]

    @property
    def counts(self) -> dict[str, int]:
        return {outcome: len(self.that(outcome)) for outcome in OUTCOMES}


def coverage(on: dt.date = dt.date.max, only: Container[str] | None = None) -> Coverage | None:
    """The coverage of the latest report on or before that day, or of `only` some of its roots."""
    days = listings.calendars().get(SETTLEMENTS, Days())
    if (day := days.latest(on)) is None:
        return None
    said = listings.listed_on(SETTLEMENTS, day)
    said = {root: says for root, says in said.items() if only is None or root in only}
    timeline_of = Timelines(said)
    roots = [
        Covered(root, says, checked, holding(report_cautions(timeline_of(root)), day, day))
        for root, says in sorted(said.items())
        if (checked := checked_in(timeline_of(root), day))
    ]
    return Coverage(day, days, roots)

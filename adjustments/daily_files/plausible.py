"""Whether a directory can be believed. It has no total, so nothing else shows a lost part."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable

from adjustments.calendar import long_date
from adjustments.daily_files.ending import usual_group

# Assumed rules. So few roots can always end together.
FEW = 5
MOST_ENDED = 1 / 5
MOST_LOST = 1 / 10


def ends_too_many(ended: Iterable[str], left: Iterable[str]) -> str:
    """Why not, given the live roots that it would end and those that it would leave."""
    stay = Counter(map(usual_group, left))
    for group, count in sorted(Counter(map(usual_group, ended)).items()):
        if count > FEW and count > MOST_ENDED * (live := count + stay[group]):
            return f"It would end {count:,} of the {live:,} live adjusted roots in group {group}."
    return ""


def too_short(group: str, size: int, before: int, day: dt.date) -> str:
    """Why not, given how many roots of a product group the directory of an earlier `day` had."""
    if (lost := before - size) > FEW and lost > MOST_LOST * before:
        return (
            f"It has {size:,} roots in group {group}, and that of {long_date(day)} had {before:,}."
        )
    return ""

"""A line that shows how far a long command has got."""

import sys
from collections.abc import Iterable
from typing import TypeVar

Item = TypeVar("Item")

# Seconds. What ends sooner shows nothing.
SHOWN_AFTER = 1


def with_progress(
    items: Iterable[Item], doing: str, unit: str, total: int | None = None
) -> Iterable[Item]:
    """The same items, counted on standard error if that is a terminal."""
    if not sys.stderr.isatty():
        return items
    # Imported here: every process of the site loads this module, and most have no terminal.
    from tqdm import tqdm

    return tqdm(items, doing, total, leave=False, unit=f" {unit}", delay=SHOWN_AFTER)

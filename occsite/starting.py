"""A quicker start for each of the site's processes."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def loading() -> Iterator[None]:
    """What is loaded inside lasts as long as the process, so no time goes on collecting it."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()

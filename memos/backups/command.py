"""What `backup`, `restore` and `verify` share."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management.base import CommandError
from django.db import DatabaseError

from memos.workflow.errors import ActionRefused


@contextmanager
def plain_errors(outcome: str) -> Iterator[None]:
    """Turn a failure into its cause, after a sentence on where that leaves things."""
    try:
        yield
    except ActionRefused as refusal:
        raise CommandError(f"{outcome} {refusal}") from None
    except OSError as problem:
        raise CommandError(f"{outcome} {problem.strerror or problem}.") from None
    except DatabaseError as problem:
        raise CommandError(f"{outcome} The database says: {problem}") from None

"""How the workflow refuses an action."""

from collections.abc import Sequence

from adjustments.findings import Finding


class ActionRefused(Exception):
    """The action cannot be done. The message says why, in words for staff."""

    def __init__(self, message: str, findings: Sequence[Finding] = ()) -> None:
        super().__init__(message)
        self.findings = findings


class Stale(ActionRefused):
    """Someone else changed the draft after this user loaded it."""

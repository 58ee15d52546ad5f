"""What a check or the reader has to say about a memo."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Finding:
    """An error stops publication; a warning does not.

    `field` is a path into the memo's values, such as `series.0.legs.1.cusip`, or empty where the
    finding is about the whole memo. `span` is where in the source text the words at fault stand.
    """

    severity: Literal["error", "warning"]
    code: str
    message: str
    field: str = ""
    span: tuple[int, int] | None = None


def error(code: str, message: str, field: str = "", span: tuple[int, int] | None = None) -> Finding:
    return Finding("error", code, message, field, span)


def warning(
    code: str, message: str, field: str = "", span: tuple[int, int] | None = None
) -> Finding:
    return Finding("warning", code, message, field, span)


def errors_in(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity == "error"]

"""The account kept while reading: where values came from, and what was not understood."""

import datetime as dt
from dataclasses import dataclass, field, replace

from adjustments.findings import Finding, error, warning
from memos.reading.text.dates import date_of
from memos.reading.text.passage import Passage, Span

MAX_DOUBTS = 50


@dataclass
class Ledger:
    """`remarks` are words among the terms that no value used. Their figures are judged last.

    `kept` are values that no field can hold, so that their whole section is shown as prose.
    """

    spans: dict[str, Span] = field(default_factory=dict)
    doubts: list[Finding] = field(default_factory=list)
    remarks: list[Passage] = field(default_factory=list)
    kept: list[Passage] = field(default_factory=list)
    formulas: list[Span] = field(default_factory=list)

    def keep(self, source: Passage) -> None:
        self.kept.append(source)

    def mark(self, path: str, source: Passage | None) -> None:
        if source and source.text:
            self.spans[path] = source.span

    def doubt(self, code: str, message: str, source: Passage | None, path: str = "") -> None:
        self._add(error(code, message, path, source.span if source else None))

    def caution(self, code: str, message: str, source: Passage | None, path: str = "") -> None:
        self._add(warning(code, message, path, source.span if source else None))

    def unread(self, what: str, source: Passage) -> None:
        self.doubt("unread", f"{source.quoted} could not be read as {what}.", source)

    def remark(self, source: Passage) -> None:
        if source.text.strip(".,;:*- \n"):
            self.remarks.append(source)

    def date(self, source: Passage) -> dt.date | None:
        day = date_of(source.text)
        if day is None:
            self.unread("a date, month first", source)
        return day

    def located_doubts(self) -> tuple[Finding, ...]:
        """Each doubt with both a field and a span, where one of them leads to the other."""
        return tuple(map(self._located, self.doubts))

    def _located(self, doubt: Finding) -> Finding:
        if doubt.span is None:
            whole = doubt.field.rpartition(".")[0]
            return replace(doubt, span=self.spans.get(doubt.field) or self.spans.get(whole))
        start = doubt.span[0]
        around = [(b - a, path) for path, (a, b) in self.spans.items() if a <= start < b]
        return doubt if doubt.field or not around else replace(doubt, field=min(around)[1])

    def _add(self, finding: Finding) -> None:
        # Warnings have half the room, so that they can never crowd out the first error.
        room = MAX_DOUBTS if finding.severity == "error" else MAX_DOUBTS // 2
        if len(self.doubts) < room and not any(
            (finding.message, finding.span) == (other.message, other.span) for other in self.doubts
        ):
            self.doubts.append(finding)

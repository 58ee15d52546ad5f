from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from adjustments.describe import deliverable_text
from memos.management.base import StaffCommand
from memos.models import Proposal, Report
from memos.workflow.amending import adopting, approvals
from memos.workflow.amending.actions import Act, AdoptReport, UndoAdoption


class Command(StaffCommand):
    help = "Publish opening terms for each whole entry of the latest report that has no memo."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        either = parser.add_mutually_exclusive_group()
        either.add_argument("--dry-run", action="store_true", help="only show what it would do")
        either.add_argument("--undo", metavar="REASON", help="withdraw the latest adoption")

    def handle(self, *, dry_run: bool, undo: str | None, user: str | None, **_: Any) -> None:
        if undo is not None:
            self._perform(UndoAdoption(self._last_adopted().pk), undo, user)
            return
        if (report := adopting.latest_report()) is None:
            raise CommandError("No settlement report is loaded. Load one with import_report.")
        adoption = adopting.adoption_of(report)
        for series in (each for memo in adoption.memos for each in memo.series):
            self.stdout.write(f"{series.old_symbol} delivers {deliverable_text(series)}.")
        for reason in adoption.left_out:
            self.stdout.write(reason)
        if not adoption.memos:
            self.stdout.write(f"The {report.label} has no whole entry without a memo.")
        elif dry_run:
            self.stdout.write("Nothing has changed. Leave out --dry-run to adopt these.")
        else:
            self._perform(AdoptReport(report.pk), "", user)

    def _last_adopted(self) -> Report:
        if (report := adopting.last_adopted()) is None:
            raise CommandError("No opening terms are published.")
        return report

    def _perform(self, act: Act, reason: str, username: str | None) -> None:
        made = approvals.perform(act, reason, self.actor(username))
        waits = "Nothing has changed yet. A second approver must approve this on the desk."
        self.stdout.write(waits if isinstance(made, Proposal) else act.outcome)

from collections.abc import Iterable
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from memos.backups import verify
from memos.backups.command import plain_errors
from memos.management.base import require_migrated
from memos.models import Memo, Original, Report
from memos.store.rebuild import rebuild_derived
from memos.store.upgrading import finish_upgrades
from memos.workflow.audit_log import log


def _rebuild() -> str:
    wrong = ", ".join(f"{kind}: {count:,}" for kind, count in rebuild_derived().items() if count)
    if not wrong:
        return "Everything derived was right."
    # The site may have given wrong answers, which staff should be able to find out.
    log(None, "rebuilt", "what is derived", note=wrong)
    return f"Wrong and now rebuilt: {wrong}."


class Command(BaseCommand):
    help = "Recheck every published memo and every file, and rebuild what is derived."

    @plain_errors("The check could not be finished.")
    def handle(self, **_: Any) -> None:
        require_migrated()
        documents = self._report(verify.altered_documents())
        documents += self._report(verify.altered_reports())
        others = self._report(verify.altered_rows()) + self._report(verify.altered_originals())
        memos, originals = Memo.objects.public().count(), Original.objects.count()
        self.stdout.write(f"Checked {memos:,} published versions and {originals:,} original files.")
        if reports := Report.objects.count():
            self.stdout.write(f"Checked {reports:,} of OCC's daily files.")
        if documents:
            self.stdout.write("Nothing was rebuilt, since that would spread the damage.")
        else:
            # First, since only the upgrade lists the answers that it changes.
            if finish_upgrades():
                self.stdout.write("Finished an upgrade. The desk lists any answer that it changed.")
            self.stdout.write(_rebuild())
        if faults := documents + others:
            raise CommandError(f"Faults that only a backup can mend: {faults:,}.")

    def _report(self, faults: Iterable[str]) -> int:
        count = 0
        for fault in faults:
            self.stdout.write(fault)
            count += 1
        return count

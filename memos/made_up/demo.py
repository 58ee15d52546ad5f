"""A small site with a memo in every state, dated around today."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import count

from django.db import transaction
from django.utils import timezone

from adjustments import terms
from adjustments.calendar import business_day_after, business_day_before
from adjustments.terms import Kind
from memos import outbox
from memos.made_up.parts import Company, as_text, made_up_memo
from memos.models import Finalization, KnownMemo, Memo, SiteSettings
from memos.workflow.cash_in_lieu.notices import finalize
from memos.workflow.drafting.drafts import create_draft, save_draft, start_correction
from memos.workflow.publishing import publish, upload, withdraw

ALDER = Company("ALDR", "Alderwick Energy, Inc.")
BRINE = Company("BRNM", "Brinemoor Corporation")
CALLOW = Company("CLWF", "Callowfield Therapeutics, Inc.")
DUNMERE = Company("DNMR", "Dunmere Holdings plc")
EMBER = Company("EMBL", "Emberline Software, Inc.")
FALLOW = Company("FLWG", "Fallowgate Foods Company")
GANNET = Company("GNRK", "Gannetrock Shipping Ltd.")
HOLLIN = Company("HLNB", "Hollinbrook Bancorp")
IVEL = Company("IVLS", "Ivelstone Mining Corporation")
JUNIPER = Company("JNPV", "Junipervale Media, Inc.")
KESWICK = Company("KSWL", "Keswold Logistics, Inc.")
LARCH = Company("LRCH", "Larchmere Instruments, Inc.")
MARLIN = Company("MRLW", "Marlowick Retail Group")
NETTLE = Company("NTLF", "Nettleford Networks, Inc.")
ORRIN = Company("ORNW", "Orrinwood Timber Company")


class _Demo:
    def __init__(self) -> None:
        self.numbers = count(91001)

    def day(self, days_ago: int) -> dt.date:
        return business_day_before(timezone.localdate() - dt.timedelta(days=days_ago - 1))

    def memo(
        self,
        company: Company,
        kind: Kind,
        facts: str,
        days_ago: int,
        *,
        before: Sequence[terms.Series] = (),
        anticipated: bool = False,
        symbol: str | None = None,
    ) -> terms.Memo:
        posted = self.day(max(days_ago + 1, 1))
        effective = None if anticipated else business_day_after(self.day(days_ago + 1))
        number = next(self.numbers)
        return made_up_memo(
            number, company, kind, facts, posted, effective, before=before, symbol=symbol
        )

    def published(self, value: terms.Memo) -> Memo:
        return publish(create_draft(value, None), None)

    def uploaded(self, value: terms.Memo, mistake: tuple[str, str] = ("", "")) -> Memo:
        text = as_text(value).replace(*mistake)
        return upload(text.encode(), f"memo-{value.number}.txt", None)[0]

    def corrected(self, memo: Memo, value: terms.Memo) -> None:
        draft = start_correction(memo, None)
        publish(save_draft(draft, replace(value, number=memo.number), None), None)

    def chain(self) -> None:
        """Anticipated, adjusted, finalized; then a spin-off by the buyer, not yet followed up."""
        facts = f"0.4375 {BRINE} plus $12.50"
        twins = [ALDER.contract, replace(ALDER.contract, old_symbol="1ALDR", symbol="1ALDR")]
        self.published(self.memo(ALDER, Kind.MERGER, facts, 150, before=twins, anticipated=True))
        publish(self.uploaded(self.memo(ALDER, Kind.MERGER, facts, 100, before=twins)), None)
        self.run(finalize("BRNM1", {"BRNM": Decimal("72.40")}, self.day(92), None))

    def run(self, finalization: Finalization) -> None:
        outbox.run(finalization.job_id or 0)

    def finished(self) -> None:
        self.published(self.memo(FALLOW, Kind.MERGER, f"1.15 {MARLIN}", 120, anticipated=True))
        self.published(self.memo(GANNET, Kind.CASH_MERGER, "$21.40", 80))
        self.published(self.memo(IVEL, Kind.SYMBOL_CHANGE, "IVLSQ", 60))
        wrong = self.published(self.memo(HOLLIN, Kind.SPECIAL_DIVIDEND, "$1.42", 45))
        self.corrected(wrong, self.memo(HOLLIN, Kind.SPECIAL_DIVIDEND, "$1.24", 45))
        called_off = self.published(self.memo(JUNIPER, Kind.STOCK_DIVIDEND, "5%", 30))
        withdraw(called_off, "The company called the dividend off.", None)

    def needing_work(self) -> None:
        publish(self.uploaded(self.memo(CALLOW, Kind.REVERSE_SPLIT, "1 for 8", 12)), None)
        # One dividend that has been moved, or two? The desk asks.
        for days_ago in (-8, -15):
            self.published(self.memo(KESWICK, Kind.SPECIAL_DIVIDEND, "$2.10", days_ago))
        # The terms are corrected under a queued price, so its notice rightly fails.
        mistyped = self.published(self.memo(ORRIN, Kind.REVERSE_SPLIT, "1 for 16", 8))
        queued = finalize("ORNW1", {"ORNW": Decimal("18.20")}, self.day(2), None)
        self.corrected(mistyped, self.memo(ORRIN, Kind.REVERSE_SPLIT, "1 for 15", 8))
        self.run(queued)
        self.published(self.memo(BRINE, Kind.SPIN_OFF, f"0.25 {DUNMERE}", -4, symbol="BRNM2"))
        self.published(self.memo(EMBER, Kind.SPLIT, "3 for 2", -3))
        self.uploaded(self.memo(LARCH, Kind.MERGER, f"0.592 {NETTLE} plus $4.24", 1))
        faulty = self.memo(MARLIN, Kind.MERGER, f"2.1243 {DUNMERE} plus $6.00", 1)
        self.uploaded(faulty, ("$600.00 Cash", "$660.00 Cash"))
        title = f"{NETTLE.name} - Name/Symbol Change"
        KnownMemo.objects.create(number=next(self.numbers), posted=self.day(1), title=title)


@transaction.atomic
def fill_demo() -> None:
    """Does nothing to a site that has been filled before."""
    if SiteSettings.objects.exists() or Memo.objects.exists():
        return
    SiteSettings.objects.create(
        name="occsite demo", disclaimer="Every memo and company here is made up."
    )
    demo = _Demo()
    demo.chain()
    demo.finished()
    demo.needing_work()

"""Made-up memos to be told about."""

import re
from dataclasses import replace
from itertools import count

from django.utils import timezone
from icalendar import Calendar

from adjustments.terms import Directive, Kind
from memos.made_up.parts import Company, made_up_memo
from memos.models import Job, Memo
from memos.workflow.drafting.drafts import create_draft, save_draft, start_correction
from memos.workflow.publishing import publish
from tests.support.actions import published, run_jobs
from tests.support.values import day

ALDER = Company("ALDR", "Alderwick Energy, Inc.")
BRINE = Company("BRNM", "Brinemoor Corporation")
CALLOW = Company("CLWF", "Callowfield Therapeutics, Inc.")
AWKWARD = "<b>x</b>&amp; =SUM(A1), a;b\r\nBcc: x@example.org\x0b =?utf-8?q?hidden?= é"
_numbers = count(70001)


def event(company, kind, facts, on="2021-03-01", **more):
    return made_up_memo(next(_numbers), company, kind, facts, day(on), day(on), **more)


def dividend(company=ALDER, amount="$1.24", on="2021-03-01", **more):
    return event(company, Kind.SPECIAL_DIVIDEND, amount, on, **more)


def merger(on="2021-02-01"):
    """ALDR becomes BRNM1."""
    return event(ALDER, Kind.MERGER, f"0.4375 {BRINE}", on)


def split(on="2021-03-01", company=ALDER):
    return event(company, Kind.SPLIT, "3 for 1", on)


def about(earlier, kind, to=None):
    """A memo in words alone, which calls an earlier one off or postpones it."""
    said = Directive(kind, earlier.series[0].old_symbol, day(to))
    subject = f"{earlier.issuer} - Split {'Postponed' if kind == 'postpone' else 'Cancelled'}"
    words = {"series": (), "directives": (said,), "background": "", "subject": subject}
    return replace(earlier, number=next(_numbers), references=(earlier.number,), **words)


def revision(earlier, later, mark="correction"):
    return replace(later, revision=mark, references=(earlier.number,))


def events(client, url="/calendar.ics"):
    return Calendar.from_ical(client.get(url).content).walk("VEVENT")


def awkward():
    return published(replace(dividend(), subject=AWKWARD, issuer=AWKWARD, background=AWKWARD))


def corrected(memo, value):
    draft = start_correction(memo, None)
    return publish(save_draft(draft, replace(value, number=memo.number), None), None)


def imported(value):
    return publish(create_draft(value, None, origin=Memo.Origin.BULK), None)


def skip_ahead(kind):
    """Run the jobs of this kind that are waiting for a later time."""
    Job.objects.filter(kind=kind, state="queued").update(due_at=timezone.now())
    run_jobs()


def words(mail):
    return " ".join(mail.get_content().split())


def link(mail, name):
    return re.search(rf"/alerts/{name}/[\w-]+/", mail.get_content())[0]

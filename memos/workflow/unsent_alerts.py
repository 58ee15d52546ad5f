"""Changes that alert nobody by themselves: which they are, why, and sending one after all."""

import datetime as dt
from collections.abc import Sequence

from django.utils import timezone

from adjustments import terms
from memos.models import Change, Memo, StoredEvent
from memos.store.database.lock import writing
from memos.workflow.audit_log import log
from memos.workflow.change_feed import changed
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor, require

STILL_NEWS = dt.timedelta(days=7)
# For a memo that gives no day, such as a proposal or a call-off, or whose rights have yet to lapse.
STILL_NEWS_IF_OPEN_ENDED = dt.timedelta(days=90)
ARCHIVE = (
    "A memo from a bulk import or the inbox sends no alert if it is over seven days old and has "
    "nothing still to take effect. If it gives no date, it must be over 90 days old."
)


def is_archive(memo: terms.Memo, today: dt.date) -> bool:
    """Whether a memo is no longer news, so that importing it alerts nobody.

    Ask before it is in the timelines, since it may take away an event that members still expect.
    """
    days = [each.effective_date for each in memo.series]
    days += [each.date for each in memo.directives if each.kind != "keep_multiplier"]
    legs = (leg for each in memo.series for leg in each.legs)
    open_ended = memo.anticipated or None in days or any(_is_live_right(x, today) for x in legs)
    days += [day for each in memo.series for day in (each.symbol_date, each.accelerated_to)]
    if any(day and day >= today for day in days):
        return False
    old = today - (memo.date or today) > (STILL_NEWS_IF_OPEN_ENDED if open_ended else STILL_NEWS)
    return old and not _follows_what_is_to_come(memo, today)


def _is_live_right(leg: terms.Leg, today: dt.date) -> bool:
    return leg.lapses_on is not None and not leg.lapsed(today)


def _follows_what_is_to_come(memo: terms.Memo, today: dt.date) -> bool:
    """Whether an earlier memo has an event ahead for one of its roots."""
    ahead = StoredEvent.objects.filter(symbol__in=memo.roots, date__gte=today, certainty="firm")
    refs = ahead.exclude(type__in=["lapses", "cautions"]).values("memo")
    earlier = Memo.objects.published().filter(ref__in=refs, date__lte=memo.date)
    return earlier.exists()


def why_unsent(changes: Sequence[Change], readers: int) -> str:
    """Why some of the changes will alert nobody, or nothing if each has its readers."""
    if any(each.memo and each.memo.source == Memo.Source.REPORT for each in changes):
        return "Opening terms send no alerts. Programs see them among the API's changes."
    archive = [each for each in changes if each.quiet and each.memo]
    if archive:
        why = f"{ARCHIVE} Once it is published, you can send one."
        return why if len(changes) == 1 else f"Of these, {len(archive)} will send no alert. {why}"
    if readers:
        return ""
    if not changes:
        return "Nothing public changes, so there is nothing to tell."
    if all(each.report_id for each in changes):
        return "Daily files send no alerts. Programs see them among the API's changes."
    return "No subscriber, and no webhook that is switched on, watches these symbols."


def unsent_change(memo: Memo) -> Change | None:
    """The publication of this version, if it stands and has alerted nobody."""
    unsent = memo.changes.filter(quiet=True, sent_at=None)
    stands = memo.state == Memo.State.PUBLISHED
    return unsent.first() if stands and memo.source != Memo.Source.REPORT else None


def send_alert(memo: Memo, user: Actor) -> Change:
    """Alerts those who watch a memo's symbols today, though its import did not."""
    require(user, "publish_memo")
    with writing():
        memo.refresh_from_db(fields=["state"])
        if (change := unsent_change(memo)) is None:
            raise ActionRefused("This memo has no alert that is waiting to be sent.")
        change.sent_at = timezone.now()
        change.save(update_fields=["sent_at"])
        log(user, "sent its alert", memo)
        changed.send(Change, change=change)
    return change

"""What the drill does, in order."""

import os
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle
from statistics import median

from django.conf import settings
from django.core.management import call_command
from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from benchmarks.drill.people import Fraction, Staff, browse, fetch, pending_fractions
from benchmarks.drill.results import Report, check_deliveries, check_notices
from benchmarks.drill.site import Site, Stuck
from memos import outbox
from memos.alerts.models import Subscriber, Webhook
from memos.models import Finalization, Heartbeat, Job
from memos.store.database.lock import in_turn
from tests.alerts.receivers import Mailbox, Receiver

BURST = 200


def run(
    count: int, rounds: int, mailbox: Mailbox, receiver: Receiver, skip_waits: bool = False
) -> bool:
    report, started = Report(), time.monotonic()
    print(f"\n{connection.display_name} and {'Redis' if settings.REDIS_URL else 'the file queue'}")
    call_command("migrate", verbosity=0)
    fractions, site = pending_fractions(count), Site()
    staff = Staff(site)
    webhook = Webhook.objects.create(name="Drill", url=receiver.url)
    Subscriber.objects.create(email="drill@example.org")
    connection.close()

    def scenario() -> None:
        calm = count // 10
        site.wait_for(lambda: Heartbeat.objects.count() == len(settings.QUEUES), "the workers")
        site.wait_for(lambda: all(fetch(at, "/healthz")[0] == 200 for at in site.ports), "the site")
        _burst(site, report)
        _calm(site, staff, fractions[:calm], report)
        _storm(site, staff, fractions[calm:], rounds)
        last_fault = time.monotonic()
        if skip_waits:
            _skip_waits()
        _settle(site)
        report.figure("last fault to last delivery", f"{time.monotonic() - last_fault:.0f} s")

    with ThreadPoolExecutor(1) as visitor:
        browsing = visitor.submit(browse, site, fractions[0].root)
        try:
            site.run(scenario)
        except Stuck as problem:
            report.check(str(problem), False, True)
        finally:
            site.supervisor.stopping = True
    pages, log = browsing.result(), site.log.read_text(errors="replace")
    for name, number in sorted(site.tally.items()):
        report.figure(name, number)
    report.figure("jobs that took more than one try", Job.objects.filter(attempts__gt=1).count())
    report.figure("staff's submissions repeated", sum(each != 302 for each in staff.statuses))
    report.figure("public pages served", pages[False, True] + pages[True, True])
    if settings.REDIS_URL:
        report.figure("of those, while Redis was down", pages[True, True])
        report.check("pages failed while Redis was up", pages[False, False], 0)
        report.check("pages served while Redis was down", pages[True, True] > 0, True)
        report.check("pages failed while Redis was down", pages[True, False], 0)
    else:
        report.check("pages failed", pages[False, False], 0)
    report.check('"database is locked" in the logs', log.count("database is locked"), 0)
    report.check("jobs not done", Job.objects.exclude(state=Job.State.DONE).count(), 0)
    refs = check_notices(report, fractions)
    check_deliveries(report, refs, mailbox, receiver, webhook.secret)
    report.figure("whole drill", f"{time.monotonic() - started:.0f} s")
    report.figure("cores, and load at the end", f"{os.cpu_count()}, {os.getloadavg()[0]:.1f}")
    print("PASSED" if report.passed else f"FAILED. The processes' last words:\n{log[-6000:]}")
    return report.passed


def _open_jobs() -> QuerySet[Job]:
    return Job.objects.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING])


def _skip_waits() -> None:
    """As if the time had passed. It is still for a sweep to find these jobs."""
    now = timezone.now()
    with in_turn():
        _open_jobs().update(due_at=now, sent_at=now - outbox.RESEND_AFTER)


def _settle(site: Site) -> None:
    site.wait_for(lambda: not _open_jobs().exists(), "the last job")


def _burst(site: Site, report: Report) -> None:
    """Jobs with nothing to do, so that what is timed is the queue."""
    started = time.monotonic()
    with transaction.atomic():
        for number in range(BURST):
            outbox.enqueue("forget sign-up", f"burst {number}", signup_id=0)
    _settle(site)
    report.figure(f"burst of {BURST} empty jobs", f"{time.monotonic() - started:.1f} s")


def _calm(site: Site, staff: Staff, fractions: Sequence[Fraction], report: Report) -> None:
    """One at a time, with no faults: from the price being recorded to the notice being readable."""
    waits = []
    for fraction, port in zip(fractions, cycle(site.ports), strict=False):
        staff.finalize(fraction, port)
        done = Finalization.objects.filter(root=fraction.root).exclude(notice=None)
        site.wait_for(done.exists, "a notice")
        seen = timezone.now()
        waits.append((seen - done.get().created_at).total_seconds())
    times = f"median {median(waits):.2f} s, longest {max(waits):.2f} s"
    report.figure(f"price to notice, {len(waits)} with no faults", times)


def _storm(site: Site, staff: Staff, fractions: Sequence[Fraction], rounds: int) -> None:
    """Each fault meets its share of the series, each finalized twice at once."""
    faults = site.faults() * rounds
    for index, fault in enumerate(faults):
        with ThreadPoolExecutor(4) as people:
            clicks = [
                people.submit(staff.finalize, fraction, port)
                for fraction in fractions[index :: len(faults)]
                for port in (site.ports[0], site.ports[-1])
            ]
            fault()
        for click in clicks:
            click.result()

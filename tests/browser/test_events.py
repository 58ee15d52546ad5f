"""A split is published, postponed and called off, as a member sees it after each."""

import datetime as dt
from zoneinfo import ZoneInfo

from icalendar import Calendar
from playwright.sync_api import expect

from adjustments.calendar import DAY, business_day_after, long_date
from tests.alerts.receivers import parsed
from tests.browser.steps import press, says, upload
from tests.support.browser import violations
from tests.support.site import wait_for

HEAD = """#{number}
Date: {today:%B %d, %Y}
Subject: Quillon Robotics, Inc. - {subject}
Option Symbol: QLRB
"""
SPLIT = """Date: {day:%m/%d/%y}

Quillon Robotics, Inc. (QLRB) will split its shares 3 for 1.

Contract Adjustment

Effective Date: {day:%B %d, %Y}
Option Symbol: QLRB remains QLRB
Contract Multiplier: 3.00
Strike Divisor: 3.00
New Multiplier: 100
New Deliverable Per Contract: 100 Quillon Robotics, Inc. (QLRB) Common Shares
"""
POSTPONED = "\nThe split in Information Memo #81001 has been postponed to {day:%B %d, %Y}.\n"
CALLED_OFF = "\nThe split in Information Memo #81001 has been cancelled.\n"
SUBSCRIBE = """
from memos.alerts.models import Subscriber
Subscriber.objects.create(email="quillon@example.org", symbols=["QLRB"])
"""


def test_a_split_is_published_postponed_and_called_off(desk, running_site, tmp_path):
    page, url, today = desk, running_site.url, dt.datetime.now(ZoneInfo("America/New_York")).date()
    first, second = (business_day_after(today + days * DAY) for days in (3, 12))
    running_site.python(SUBSCRIBE)
    uids = set()

    def after(number, subject, text, day=None):
        """Publishes a memo. Gives its mail's subject, and the calendar's one entry."""
        words = (HEAD + text).format(number=number, subject=subject, today=today, day=day)
        (file := tmp_path / f"{number}.txt").write_text(words)
        upload(page, running_site, file)
        press(page, "Publish")
        says(page, "Published")

        def mails():
            found = (parsed(each.read_bytes()) for each in folder.glob("*"))
            ours = (x for x in found if x["To"] == "quillon@example.org")
            return [x["Subject"] for x in ours if f"/memos/{number}/" in x.get_content()]

        folder = running_site.folder / "data" / "mail"
        page.goto(f"{url}/symbols/QLRB/")
        calendar = page.get_by_role("link", name="Add to your calendar").get_attribute("href")
        [entry] = Calendar.from_ical(page.request.get(url + calendar).body()).walk("VEVENT")
        uids.add(entry["uid"])
        return wait_for(mails, "the mail")[0], (entry.start, entry["status"])

    def upcoming():
        page.goto(f"{url}/upcoming/")
        page.get_by_label("Only these").fill("qlrb")
        page.get_by_role("button", name="Narrow").click()
        expect(page.get_by_text("Showing QLRB")).to_be_visible()
        assert [each["id"] for each in violations(page)] == []
        return page.get_by_role("main")

    def on_the_home_page():
        page.goto(url)
        return page.get_by_role("listitem").filter(has=page.locator('a[href="/memos/81001/"]'))

    subject, entry = after(81001, "3 For 1 Stock Split", SPLIT, first)
    assert (subject, entry) == (
        "Quillon Robotics, Inc. - 3 For 1 Stock Split (QLRB)",
        (first, "CONFIRMED"),
    )
    expect(shown := upcoming()).to_contain_text(long_date(first))
    expect(shown).to_contain_text("Quillon Robotics, Inc.")
    expect(shown).to_contain_text("each contract becomes 3")
    expect(on_the_home_page()).to_contain_text("Delivers 100 QLRB")

    subject, entry = after(81002, "Stock Split Postponed", POSTPONED, second)
    assert subject.startswith("Postponed: ")
    assert subject.endswith(f"Before: from {long_date(first)}. Now: from {long_date(second)}")
    assert entry == (second, "CONFIRMED")
    expect(shown := upcoming()).to_contain_text(long_date(second))
    expect(shown).not_to_contain_text(long_date(first))
    expect(on_the_home_page()).to_contain_text("Superseded by 81002")

    subject, entry = after(81003, "Stock Split Cancelled", CALLED_OFF)
    assert subject.startswith("Called off: ")
    assert (f"Before: from {long_date(second)}" in subject, entry) == (True, (second, "CANCELLED"))
    expect(upcoming()).to_contain_text("No memo published here changes these symbols")
    expect(row := on_the_home_page()).to_contain_text("Called off by 81003")
    expect(row).to_contain_text("Was to deliver")
    assert len(uids) == 1

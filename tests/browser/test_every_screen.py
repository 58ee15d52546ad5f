"""With SCREENSHOTS set to a folder, this also saves a picture of every screen there."""

import os
import re

from tests.browser.screens import every_screen
from tests.support.browser import violations

OVERFLOWS = "document.documentElement.scrollWidth > innerWidth"
# Any date but as in "October 5, 2020", and any time with no zone.
OTHER_FORMAT = re.compile(
    r"\b(?:Jan|Feb|Mar|Apr|Aug|Sept?|Oct|Nov|Dec)\.? \d|[ap]\.m\.|, \d\d:\d\d(?! E[SD]T)"
    r"|\s\d{4}-\d\d-\d\d\s"
)


def test_every_admin_screen_fits_passes_axe_and_writes_dates_one_way(page, migrated_site):
    faults = {}
    for name in every_screen(page, migrated_site.start()):
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{name}.png", full_page=True)
        found = [(each["id"], each["nodes"][0]["target"]) for each in violations(page)]
        found += ["too wide"] if page.evaluate(OVERFLOWS) else []
        found += OTHER_FORMAT.findall(page.locator("#content").inner_text())
        faults |= {name: found} if found else {}
    assert not faults, "\n".join(map(str, faults.items()))

"""The first day of `docs/staff.md`, done in Chromium, with a picture of each step."""

import io
import tempfile
from pathlib import Path

from PIL import Image

from tests.browser.steps import follow, press, says, sign_in, upload
from tests.reading.documents import pdf
from tests.support import EXAMPLES, ROOT
from tests.support.browser import chromium
from tests.support.site import new_site


def take(page, name):
    box = page.locator("#content").bounding_box()
    shot = page.screenshot(clip={**box, "height": min(box["height"], 720)}, full_page=True)
    Image.open(io.BytesIO(shot)).quantize(64).save(
        ROOT / f"docs/pictures/{name}.png", optimize=True
    )


def first_day(page, site):
    file = site.folder / "noble-adjustment.pdf"
    file.write_bytes(pdf((EXAMPLES / "noble-adjustment.txt").read_text()))
    sign_in(page, site)
    upload(page, site, file)
    page.get_by_alt_text("Page 1").evaluate("picture => picture.decode()")
    take(page, "review")
    press(page, "Publish")

    page.get_by_role("link", name="Pending cash").first.click()
    follow(page, "Finalize CVX1")
    page.get_by_label("Price of one CVX share").fill("729.60")
    page.get_by_label("Date fixed").fill("2020-10-14")
    page.get_by_label("Example price of CVX").fill("73.40")
    press(page, "Preview the notice")
    take(page, "price")
    page.get_by_label("Price of one CVX share").fill("72.96")
    press(page, "Preview the notice")
    press(page, "Confirm")

    follow(page, "Take back")
    says(page, "will be pending again")
    take(page, "take-back")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name, new_site(Path(name)) as made, chromium() as browser:
        first_day(browser.new_page(viewport={"width": 1280, "height": 860}), made.start())

"""The first day of `docs/staff.md`, done in Chromium, with the pictures that the docs show."""

import io
import tempfile
from pathlib import Path

from PIL import Image

from tests.browser.steps import follow, press, says, sign_in, upload
from tests.reading.documents import pdf
from tests.support import EXAMPLES, ROOT
from tests.support.browser import chromium
from tests.support.site import new_site


def take(page, name, until=None):
    """The page's content, from its top to the foot of `until`."""
    box = page.locator("#content, main").last.bounding_box()
    last = until.bounding_box() if until else box
    height = last["y"] + last["height"] + 8 - box["y"]
    shot = page.screenshot(clip={**box, "height": height}, full_page=True)
    Image.open(io.BytesIO(shot)).quantize(64).save(
        ROOT / f"docs/pictures/{name}.png", optimize=True
    )


def first_day(page, site):
    file = site.folder / "noble-adjustment.pdf"
    file.write_bytes(pdf((EXAMPLES / "noble-adjustment.txt").read_text()))
    sign_in(page, site)
    upload(page, site, file)
    page.get_by_alt_text("Page 1").evaluate("picture => picture.decode()")
    take(page, "review", page.get_by_text("No subscribers will be told").locator(".."))
    press(page, "Publish")

    member = page.context.browser.new_page(viewport={"width": 1100, "height": 860})
    member.goto(f"{site.url}/symbols/CVX1/?as_of=2020-10-05")
    take(member, "symbol", member.get_by_text("From memo").locator(".."))

    page.get_by_role("link", name="Pending cash").first.click()
    follow(page, "Finalize CVX1")
    page.get_by_label("Price of one CVX share").fill("729.60")
    page.get_by_label("Date fixed").fill("2020-10-14")
    page.get_by_label("Example price of CVX").fill("73.40")
    press(page, "Preview the notice")
    take(page, "price", page.get_by_text("No subscribers will be told").locator(".."))
    page.get_by_label("Price of one CVX share").fill("72.96")
    press(page, "Preview the notice")
    press(page, "Confirm")
    says(page, "The notice is published")
    take(page, "notice", page.get_by_text("The price for CVX is now fixed"))

    follow(page, "Take back")
    says(page, "will be pending again")
    take(page, "take-back")
    page.locator("#content [name=reason]").fill("Trying it out.")
    press(page, "Take it back")
    follow(page, "Reinstate")
    page.locator("#content [name=reason]").fill("The price was right.")
    press(page, "Reinstate")

    member.goto(f"{site.url}/symbols/CVX1/?as_of=2020-10-14")
    member.get_by_label("Strike").fill("7.50")
    member.get_by_label("CVX price").fill("73.40")
    member.get_by_role("button", name="Work it out").click()
    says(member, "$123.79")
    take(member, "contract", member.get_by_text("By the terms of memo"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name, new_site(Path(name)) as made, chromium() as browser:
        first_day(browser.new_page(viewport={"width": 1280, "height": 860}), made.start())

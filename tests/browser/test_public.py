"""The public pages in Chromium, on the demo site."""

import datetime as dt
import io
from urllib.parse import urlsplit

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.support.browser import violations
from tests.support.site import PATIENCE, new_site

PAGES = [
    *("/", "/?q=merger&kind=merger", "/?q=nothing+at+all", "/upcoming/", "/pending/", "/alerts/"),
    *(
        f"/memos/{ref}/"
        for ref in (91001, 91002, 91008, 91010, "91006/versions", "91006/versions/1")
    ),
    *(f"/symbols/{root}/" for root in ("BRNM1", "ALDR", "KSWL", "GNRK", "EMBL1", "NONE")),
    "/symbols/CLWF1/?right=put&strike=2.5&price:CLWF=18",
    "/symbols/CLWF1/?right=put&strike=x",
    *("/positions/", "/nowhere/"),
]
# The demo's memos are dated around today.
YEAR = dt.datetime.now(dt.UTC).year
HELD, EXPIRY = f"{YEAR - 2}-01-02", dt.date.fromisocalendar(YEAR + 1, 3, 5)
BOOK = f"Symbol,Quantity\nALDR{EXPIRY:%y%m%d}C30,-3\nGE{EXPIRY:%y%m%d}C340,1\nnonsense,1"


@pytest.fixture(scope="module")
def demo_url(tmp_path_factory):
    with new_site(tmp_path_factory.mktemp("site")) as site:
        yield site.start("--demo").url


def faults(page):
    serious = [each for each in violations(page) if each["impact"] in ("serious", "critical")]
    listed = [(page.url, each["id"], node["html"]) for each in serious for node in each["nodes"]]
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        listed.append((page.url, "wider than the window", ""))
    return listed


def convert(page, url):
    page.goto(f"{url}/positions/")
    page.get_by_label("Or paste them").fill(BOOK)
    page.get_by_label("Held at the close of").fill(HELD)
    page.get_by_role("button", name="Show").click()
    expect(page.get_by_role("region", name="Changed", exact=True)).to_contain_text("BRNM1")


@pytest.mark.parametrize(("width", "scheme"), [(1360, "light"), (375, "dark")])
def test_axe_finds_nothing_serious(page, demo_url, width, scheme):
    page.set_viewport_size({"width": width, "height": 800})
    page.emulate_media(color_scheme=scheme)
    found = []
    for path in PAGES:
        page.goto(demo_url + path)
        found += faults(page)
    convert(page, demo_url)
    found += faults(page)
    page.goto(f"{demo_url}/api/v1/docs/")
    expect(page.get_by_text("Get contract")).to_be_visible()
    assert found + faults(page) == []


def test_a_member_needs_no_javascript(browser, demo_url):
    with browser.new_context(java_script_enabled=False) as context:
        context.set_default_timeout(1000 * PATIENCE)
        page = context.new_page()
        page.goto(demo_url)
        page.get_by_role("searchbox").fill("CLWF1")
        page.keyboard.press("Enter")
        page.get_by_label("Strike").fill("2.50")
        page.get_by_label("CLWF price").fill("23.70")
        page.keyboard.press("Enter")
        expect(page.get_by_text("In the money by about $46.25")).to_be_visible()
        convert(page, demo_url)
        with page.expect_download() as saved:
            page.get_by_role("button", name="Download as CSV").click()
        assert f"BRNM1 {EXPIRY:%y%m%d}C00030000,-3" in saved.value.path().read_text()


def test_the_api_browser_works_with_nothing_from_other_hosts(page, demo_url):
    hosts = set()
    page.on("request", lambda request: hosts.add(urlsplit(request.url).netloc))
    page.goto(f"{demo_url}/api/v1/docs/")
    page.get_by_text("List memos").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("Alderwick")
    assert hosts - {""} == {urlsplit(demo_url).netloc}


def test_a_member_converts_a_brokers_file_and_picks_a_column(page, demo_url, tmp_path):
    (file := tmp_path / "export.csv").write_text(
        "Positions for account 123\n\nSymbol,Quantity,Position,Value\nALDR,100,100,$900\n"
        f"ALDR {EXPIRY:%b %d '%y} $30 Call,5,-3,$20\nTotal,,,$920\n"
    )
    page.goto(f"{demo_url}/positions/")
    page.get_by_label("A CSV or Excel file").set_input_files(file)
    page.get_by_label("Held at the close of").fill(HELD)
    page.get_by_role("button", name="Show").click()
    expect(page.get_by_role("alert")).to_contain_text("could each hold the quantities")
    assert faults(page) == []
    page.locator("[name=quantity_column]").select_option("Position")
    page.get_by_role("button", name="Show").click()
    expect(page.get_by_role("region", name="Changed", exact=True)).to_contain_text("BRNM1")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download for Excel").click()
    sheet = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes())).active
    assert [cell.value for cell in sheet["F"]] == ["new_quantity", *[None] * 4, -3, None]

"""OCC's daily files on the desk, in Chromium."""

from playwright.sync_api import expect

from tests.browser.steps import follow, press, says
from tests.support.browser import violations
from tests.support.reports import directory, report

MEMO = """#{number}
Date: 03/01/2024
Subject: {root} Works - Reverse Split
Option Symbol: {root}
New Symbol: {root}1
Contract Adjustment
Effective Date: 03/04/2024
Option Symbol: {root} changes to {root}1
New Deliverable Per Contract: 21 {root} Works ({root}) Common Shares
"""


def publish(site, folder, first, roots):
    for number, root in enumerate(roots, first):
        (folder / f"{number}.memo").write_text(MEMO.format(number=number, root=root))
    site.run("import_memos", *folder.glob("*.memo"), "--publish")


def load(page, site, path, data):
    path.write_bytes(data)
    page.goto(f"{site.url}/admin/")
    follow(page, "Load OCC's daily files")
    page.get_by_label("Files", exact=True).set_input_files(path)
    press(page, "Load")


def confirm(page, button):
    page.get_by_label("Reason").fill("Checked with OCC")
    press(page, button)


def test_from_a_difference_on_the_desk_to_agrees(desk, running_site, tmp_path):
    publish(running_site, tmp_path, 97301, ["VELD"])
    data = report("2024-03-05", {"VELD1": "12 VELD", "YARN1": "10 YARN + $2.50"})
    load(desk, running_site, tmp_path / "report.txt", data)
    says(desk, "Agree: 0. Differ: 1. Incomplete: 0. No memo: 1.")
    for path in ("coverage/", "symbols/YARN1/", "symbols/VELD1/"):
        desk.goto(f"{running_site.url}/{path}")
        says(desk, "OCC's report of March 5, 2024 gives")
        assert not violations(desk)

    desk.goto(f"{running_site.url}/admin/")
    says(desk, "gives VELD1 as 12 VELD. The memos here give 21 VELD.")
    follow(desk, "VELD1")
    desk.get_by_role("button", name="Correct memo").click()
    expect(desk.locator("#reported")).to_contain_text("12 VELD")
    desk.locator("[name='series.0.legs.0.size']").fill("12")
    press(desk, "Save and check")
    press(desk, "Publish correction")
    says(desk, "Version 2")

    desk.goto(f"{running_site.url}/admin/")
    expect(desk.get_by_role("heading", name="Differences from OCC's report")).to_have_count(0)
    desk.goto(f"{running_site.url}/symbols/VELD1/")
    expect(desk.locator(".checked")).to_have_text(
        "Agrees Checked against OCC's report of March 5, 2024."
    )
    expect(desk.locator("main")).not_to_contain_text("21 VELD")


def test_a_doubtful_directory_is_accepted_an_end_undone_and_the_file_set_aside(
    desk, running_site, tmp_path
):
    publish(running_site, tmp_path, 97311, [f"WKS{letter}" for letter in "ABCDEFG"])
    load(desk, running_site, tmp_path / "listed-2024-03-06.txt", directory("WKSA WKSA1"))
    says(desk, "waits for a person")
    desk.goto(f"{running_site.url}/admin/")
    follow(desk, "Directory of March 6, 2024")
    file_page = desk.url
    follow(desk, "Accept it…")
    says(desk, "No longer listed")
    confirm(desk, "Accept")

    follow(desk, "See ended roots")
    says(desk, "for March 6, 2024 does not have WKSB1 in product group EU")
    follow(desk, "Undo the end of WKSB1")
    confirm(desk, "Undo")
    says(desk, "kept in force: Checked with OCC")
    for root, status in {"WKSB1": "In force", "WKSC1": "Ended"}.items():
        desk.goto(f"{running_site.url}/symbols/{root}/")
        expect(desk.locator("h1")).to_contain_text(status)

    # The other tests share this site, and their roots must not stay ended.
    desk.goto(file_page)
    follow(desk, "Set it aside…")
    confirm(desk, "Set it aside")
    desk.goto(f"{running_site.url}/symbols/WKSC1/")
    expect(desk.locator("h1")).to_contain_text("In force")

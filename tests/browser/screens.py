"""Every admin screen of a made-up site."""

from dataclasses import replace

from django.contrib import admin

from memos.desk.panels import panels
from memos.models import Decision, Finalization, Job, Memo, Retirement, SiteSettings
from memos.store.records.rows import value_of
from memos.web.screens import url_of
from memos.workflow.amending.adopting import latest_report
from memos.workflow.drafting.drafts import save_draft, start_correction
from memos.workflow.publishing import publish
from tests.browser.steps import follow, press, says, sign_in
from tests.operations.filling import call, fill
from tests.support.actions import composed, reworded
from tests.support.members import adjusted
from tests.support.values import legs

WIDTHS = {"desktop": 1360, "phone": 390}


def addresses():
    """Fills the site, and gives the address of one of each screen. It runs inside the site."""
    fill()
    SiteSettings.objects.update(name="Quillon Clearing")
    first = adjusted(1, "ABC>ABC1", "50 ABC", "2021-01-04")
    clashing = publish(composed("MERGER", "ABC", "2 XYZ", "2021-03-01", "ABC1"), None)
    value = value_of(draft := start_correction(first, None))
    value = replace(value, series=(replace(value.series[0], legs=legs("60 ABC")),))
    corrected = reworded(publish(save_draft(draft, value, None), None))
    correction = start_correction(corrected, None)
    Job.objects.create(
        kind="mail", key="x", state="failed", error="No route", due_at=first.created_at
    )

    found = ["", "two-step/", "password_change/", "password_change/done/", "nowhere/"]
    found += [f"memos/memo/{each}/" for each in ("add", "upload", "compose")]
    found += ["memos/knownmemo/load/", "memos/report/load/", "memos/report/ended/"]
    found += ["memos/retirement/add/", f"memos/retirement/{Retirement.objects.first().pk}/undo/"]
    found += [f"{each}/add/" for each in ("alerts/subscriber", "alerts/webhook", "api/token")]
    found += ["alerts/subscriber/mail/", "alerts/webhook/1/delete/", "auth/group/add/"]
    found += ["auth/user/add/", "auth/user/1/password/", "memos/series/add/"]
    found += [f"memos/memo/{corrected.pk}/{x}/" for x in ("change", "withdraw", "renumber")]
    found += [f"memos/memo/{correction.pk}/{x}/" for x in ("change", "discard")]
    found += [f"memos/memo/{first.pk}/restore/", f"memos/memo/{clashing.pk}/compose-again/"]
    found += [f"memos/memo/{Memo.objects.get(state='withdrawn').pk}/reinstate/"]
    found += [f"memos/memo/{Memo.objects.published().filter(anticipated=True).last().pk}/confirm/"]
    found += [f"memos/report/{latest_report().pk}/{x}/" for x in ("change", "adopt", "set-aside")]
    found += [f"put-away/{x.name}/{x.items[0].key}/" for x in panels() if x.name == "pending"]
    found += [f"memos/decision/question/{Decision.objects.get().memo}/KSWL/"]
    found += ["memos/report/ended/TARN2/2021-09-09/undo/"]
    found = [f"/admin/{each}" for each in found]
    found += [url_of(Finalization.objects.get(root="CVX1"))]
    found += [url_of(Memo.objects.drafts().exclude(original=None).first())]
    found += [item.url for panel in panels() for item in panel.items[:1]]
    for model, screen in admin.site._registry.items():
        found.append(f"/admin/{model._meta.app_label}/{model._meta.model_name}/")
        if screen.list_display_links is not None and not model._meta.proxy:
            found.append(url_of(model.objects.order_by("pk").last()))
    return [each for each in dict.fromkeys(found) if each.startswith("/admin/")]


def every_screen(page, site):
    """Opens each screen at each width, and gives its name."""
    page.goto(f"{site.url}/admin/login/")
    yield from _at_each_width(page, "login")
    sign_in(page, site)
    yield from _at_each_width(page, "empty-desk")
    # A worker would race with the filling for its jobs.
    site.stop()
    found = call(site, addresses)
    site.start()
    for address in found:
        assert page.goto(site.url + address).status < 500, address
        yield from _at_each_width(page, address.strip("/").replace("/", "-"))
    for name in _screens_after_a_form(page, f"{site.url}/admin", site.password):
        yield from _at_each_width(page, name)
    page.get_by_role("button", name="Sign out").click()
    page.get_by_text("You are signed out").wait_for()
    yield from _at_each_width(page, "signed-out")


def _screens_after_a_form(page, admin_url, password):
    page.goto(f"{admin_url}/memos/pendingcashinlieu/CLWF1/")
    page.get_by_label("Price of one CLWF share").fill("20")
    press(page, "Preview the notice")
    says(page, "is unchecked")
    yield "price-preview"
    page.goto(f"{admin_url}/memos/memo/?standing=draft")
    page.locator(".action-select").last.check()
    page.get_by_label("Action:").select_option("publish_selected")
    press(page, "Go")
    says(page, "What members will see")
    yield "publish-selected"
    page.goto(f"{admin_url}/memos/report/root/GRDN1/")
    follow(page, "Adopt the report…")
    press(page, "Adopt")
    follow(page, "Undo the adoption…")
    page.get_by_text("Menu", exact=True).click()
    yield "undo-adoption-with-the-menu-open"
    page.goto(f"{admin_url}/api/token/add/")
    page.get_by_label("Name").fill("nightly")
    page.context.clear_cookies(name="sessionid")
    press(page, "Issue")
    says(page, "What you typed is kept")
    yield "sign-in-expired"
    page.fill("[name=username]", "admin")
    page.fill("[name=password]", password)
    press(page, "Sign in")
    says(page, "Your work is kept")
    yield "resume"
    press(page, "Continue")
    says(page, "Your new token")
    yield "new-token"


def _at_each_width(page, name):
    for device, width in WIDTHS.items():
        page.set_viewport_size({"width": width, "height": 800})
        yield f"{device}-{name}"

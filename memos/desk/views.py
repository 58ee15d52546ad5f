"""The desk as one user sees it, and putting one of its items away."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from memos.desk.first_steps import first_steps
from memos.desk.panels import panels, warnings
from memos.models import Message, PutAway
from memos.web.screens import screen, user_of
from memos.workflow import putting_away
from memos.workflow.importing.index_import import MISSING_PANEL
from memos.workflow.permissions import may, require


def desk_context(user: User) -> dict[str, Any]:
    if not may(user, "view_memo"):
        return {}
    found = [steps := first_steps(user), *panels()]
    said_in_steps = {item.url for item in steps.items}
    return {
        "panels": [panel for panel in found if panel.count],
        "clear": [panel.title for panel in found if panel.usual and not panel.count],
        "warnings": [x for x in warnings() if x.url not in said_in_steps],
        "for_you": list(Message.objects.filter(to=user).order_by("-pk")[:20]),
        "put_away": PutAway.objects.count(),
    }


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=500, help_text="It is kept in the log.")


def put_away(request: HttpRequest, name: str, key: str) -> HttpResponse:
    require(user := user_of(request), "publish_memo")
    if name == MISSING_PANEL and key.isdecimal():
        # A missing memo's own page can put away its whole kind too.
        return redirect("admin:memos_knownmemo_change", key)
    panel = next((each for each in [first_steps(user), *panels()] if each.name == name), None)
    item = next((each for each in panel.items if each.key == key), None) if panel else None
    if not (panel and item):
        messages.info(request, "That is no longer on the desk.")
        return redirect("admin:index")
    form = ReasonForm(request.POST or None)
    if form.is_valid():
        label = f"{panel.title}: {item.label}"
        putting_away.put_away(name, key, label, form.cleaned_data["reason"], user)
        messages.success(request, f"“{item.label}” is put away.")
        return redirect("admin:index")
    context = {"panel": panel, "item": item, "form": form, "back": reverse("admin:index")}
    return screen(request, "put_away", "Put this away?", button="Put it away", **context)

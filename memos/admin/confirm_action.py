"""The screen on which an act's effect is shown, and the act then confirmed."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from memos.inputs import DayInput, SymbolInput
from memos.models import Memo, Proposal, Report, Reprieve, Retirement
from memos.web.screens import go_to, screen, url_of, user_of
from memos.workflow.amending import actions, approvals
from memos.workflow.amending.withdrawing import replaced_as_wrong
from memos.workflow.effects import NotAsShown
from memos.workflow.errors import ActionRefused


class ActForm(forms.Form):
    """The form that confirms an act. Its other fields are those of the act."""

    use_required_attribute = False
    needs_reason = True
    reason = forms.CharField(
        required=False,
        widget=forms.Textarea(attrs={"rows": 2}),
        max_length=2000,
        help_text="Required. Members will see it.",
    )

    def __init__(self, request: HttpRequest, **fields: forms.Field) -> None:
        data = request.POST if request.method == "POST" else None
        super().__init__(data, initial=request.GET.dict())
        self.fields = {**fields, **self.fields}


class LoggedActForm(ActForm):
    """For an act whose reason only staff will see."""

    def __init__(self, request: HttpRequest, *, needs_reason: bool = True) -> None:
        super().__init__(request)
        self.needs_reason = needs_reason
        need = "Required" if needs_reason else "Optional"
        self.fields["reason"].help_text = f"{need}. It is kept in the log."


def done(request: HttpRequest, act: actions.Act, made: Model) -> HttpResponse:
    if isinstance(made, Proposal):
        messages.success(request, "Nothing has changed yet. A second person must approve this.")
    else:
        messages.success(request, act.outcome)
    if isinstance(made, Memo | Proposal | Report):
        return go_to(made)
    if isinstance(made, Reprieve):
        return redirect("admin:memos_report_ended")
    return redirect(
        "admin:memos_retirement_changelist" if isinstance(made, Retirement) else "admin:index"
    )


def act_screen(
    request: HttpRequest, form: ActForm, make: Any, button: str, **context: Any
) -> HttpResponse:
    """Shows an act's effect, and performs it once that is confirmed.

    `make` gives the act from the form's fields. With none to fill, it is shown at once.
    """
    act = effect = problem = None
    if form.is_valid() if form.is_bound else not any(f.required for f in form.fields.values()):
        given = dict(form.cleaned_data) if form.is_bound else {}
        reason, shown = given.pop("reason", ""), request.POST.get("shown")
        act = make(**given)
        try:
            effect = approvals.effect_of(act)
            if shown and request.POST.get("action") != "preview":
                if not reason and form.needs_reason:
                    raise ActionRefused("Give a reason.")
                return done(request, act, approvals.perform(act, reason, user_of(request), shown))
        except NotAsShown:
            problem = (
                "Nothing is done yet, since the effect has changed. Read it, and confirm again."
            )
        except ActionRefused as refusal:
            problem = " ".join([str(refusal), *(each.message for each in refusal.findings)])
    return screen(
        request,
        "act",
        context.pop("title", None) or make().title,
        form=form,
        effect=effect,
        problem=problem,
        button="Ask for approval" if act and effect and approvals.needs_second(act) else button,
        **context,
    )


def _on_memo(
    request: HttpRequest, pk: int, act: Any, button: str, intro: str, **fields: forms.Field
) -> HttpResponse:
    memo = get_object_or_404(Memo.objects.public(), pk=pk)
    title = f"Change the number of memo {memo.ref}" if "number" in fields else None
    return act_screen(
        request,
        ActForm(request, **fields),
        lambda **given: act(pk, **given),
        button,
        title=title,
        intro=intro,
        about=memo,
        back=url_of(memo),
    )


def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    memo, fields = get_object_or_404(Memo.objects.public(), pk=pk), {}
    if wrong := replaced_as_wrong(memo):
        label = f"Bring back memo {wrong[0].ref}, which this replaced as wrong"
        fields["bring_back"] = forms.BooleanField(required=False, label=label)
    intro = "It will stop setting any terms. Its page stays, and shows your reason."
    button = "Take it back" if memo.generated else "Withdraw"
    return _on_memo(request, pk, actions.Withdraw, button, intro, **fields)


def reinstate(request: HttpRequest, pk: int) -> HttpResponse:
    intro = "It will be published again as it was, as a new version."
    return _on_memo(request, pk, actions.Reinstate, "Reinstate", intro)


def restore(request: HttpRequest, pk: int) -> HttpResponse:
    intro = "This version will be published again as the newest. Those in between stay readable."
    return _on_memo(request, pk, actions.Restore, "Restore", intro)


def renumber(request: HttpRequest, pk: int) -> HttpResponse:
    number = forms.IntegerField(
        label="Right number", min_value=1, max_value=999_999_999, widget=forms.TextInput
    )
    intro = "The wrong number's page will lead to the right one, until its real owner takes it."
    return _on_memo(request, pk, actions.Renumber, "Change the number", intro, number=number)


def retire(request: HttpRequest) -> HttpResponse:
    return act_screen(
        request,
        ActForm(
            request, symbol=SymbolInput(), date=DayInput(label="From", initial=timezone.localdate)
        ),
        lambda symbol, date: actions.Retire(symbol, date.isoformat()),
        "Retire",
        title="Retire a root",
        intro="Its status will be “ended” from that date, until a later memo gives it new terms.",
    )


def unretire(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Retirement, pk=pk)
    intro = f"It was retired for this reason: {row.reason}"
    return act_screen(request, ActForm(request), lambda: actions.Unretire(pk), "Undo", intro=intro)

"""Fixing cash in lieu and estimated cash. Every call can be repeated without harm."""

from typing import Any

from django.http import Http404, HttpResponseBase
from drf_spectacular.utils import OpenApiExample
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request

from adjustments.serial import scalar
from memos.api.base import answer_with, cleaned
from memos.api.inputs import NAME, SYMBOL, Day, Figure, Input, Prices, Shaped
from memos.api.schema import described
from memos.api.shapes import ref
from memos.api.staff import REFUSALS, StaffEndpoint
from memos.models import Finalization, Memo
from memos.workflow.cash_in_lieu.notices import approve_finalization, cancel_finalization, finalize

_EXAMPLE = {"root": "CVX1", "prices": {"CVX": "72.96"}, "date": "2020-10-14"}
_ANSWERS = {200: ref("Finalization"), 202: ref("Finalization")}


class FractionPrices(Input):
    root: Any = Shaped(SYMBOL, "a root", help_text="It stands for its FLEX twins too.")
    prices = Prices(
        required=False, help_text="The price of a whole share, for each pending fraction."
    )
    cash = Figure(required=False, help_text="What the estimated cash of one contract came to.")
    date = Day()
    example_prices = Prices(required=False, help_text="For the notice's worked example.")
    corrects = Shaped(
        "[A-Za-z0-9-]{1,20}",
        "a reference",
        required=False,
        help_text="A notice with a wrong price.",
    )
    memo = Shaped(
        "[A-Z0-9-]{1,20}",
        "a reference",
        required=False,
        help_text="The memo whose fraction is meant, where two of one ticker are pending.",
    )
    confirmation = Shaped(
        NAME,
        "up to 200 characters",
        required=False,
        help_text="How you know that a price is right, where it is refused as `odd_price`.",
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not attrs.keys() & {"prices", "cash"}:
            raise ValidationError({"prices": "Give prices, cash or both."}, "required")
        return {"prices": {}, **attrs}


def _answer(row: Finalization, status: int | None = None) -> HttpResponseBase:
    body = {
        "id": row.pk,
        "root": row.root,
        "prices": row.prices,
        "cash": scalar(row.cash),
        "date": row.date.isoformat(),
        "settles": row.settles,
        "status": row.status,
        "error": row.job.error if row.job and row.status == "failed" else None,
        "notice": row.notice and row.notice.ref,
        "warnings": row.warnings,
    }
    return answer_with(body, status or (200 if row.status == "done" else 202))


class _Finalizations(StaffEndpoint):
    required_permission = "view_finalization"

    def row(self, id: int) -> Finalization:
        if found := Finalization.objects.filter(pk=id).first():
            return found
        raise Http404(f"There is no finalization {id}.")


class Finalize(_Finalizations):
    @described(
        "Finalize cash in lieu",
        "Cash in lieu",
        _ANSWERS,
        errors=[*REFUSALS, 415, 422],
        request=FractionPrices,
        examples=[OpenApiExample("CVX1", _EXAMPLE, request_only=True)],
    )
    def post(self, request: Request) -> HttpResponseBase:
        """Record the figures, and a worker publishes the notice: 202 until it has, then 200.

        The same figures again give the same record, and never a second notice.
        """
        given = cleaned(FractionPrices, request.data)
        if wrong := given.get("corrects"):
            given["corrects"] = Memo.objects.published().with_ref(wrong.upper()).first()
            if given["corrects"] is None:
                raise Http404(f"No published notice has the reference {wrong}.")
        return _answer(finalize(day=given.pop("date"), user=self.actor, **given))


class FinalizationDetail(_Finalizations):
    @described("Get finalization", "Cash in lieu", "Finalization", errors=[401, 403, 404])
    def get(self, request: Request, id: int) -> HttpResponseBase:
        """Whether the notice is queued, done or failed, and why."""
        return _answer(self.row(id), 200)


class ApproveFinalization(_Finalizations):
    @described("Approve finalization", "Cash in lieu", _ANSWERS, errors=REFUSALS, request=None)
    def post(self, request: Request, id: int) -> HttpResponseBase:
        """Approve prices that are awaiting it."""
        return _answer(approve_finalization(self.row(id), self.actor))


class CancelFinalization(_Finalizations):
    @described("Cancel finalization", "Cash in lieu", "Finalization", errors=REFUSALS, request=None)
    def post(self, request: Request, id: int) -> HttpResponseBase:
        """Take back prices whose notice is not published, so that others can be entered."""
        cancel_finalization(self.row(id), self.actor)
        return _answer(self.row(id), 200)

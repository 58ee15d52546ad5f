"""The normalized rows, for looking things up. They are edited on their memo's screen."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html

from memos.models import DeliverableLeg, Memo, Series, SettlementAllocation
from memos.web.screens import ReadOnlyAdmin, url_of


class TermsAdmin(ReadOnlyAdmin):
    list_display_links = None
    sortable_by = []
    list_select_related = ()

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        # Joined, the newest rows could not be read straight off their own index.
        path = "memo" if self.model is Series else "series__memo"
        return super().get_queryset(request).prefetch_related(path)

    @admin.display(description="Memo")
    def in_memo(self, row: Any) -> str:
        memo: Memo = getattr(row, "series", row).memo
        stands = memo.state == Memo.State.PUBLISHED and not (memo.replaced_by or memo.overtaken)
        label = memo.ref if stands else f"{memo.ref} {memo.standing}"
        return format_html('<a href="{}">{}</a>', url_of(memo), label)


@admin.register(Series)
class SeriesAdmin(TermsAdmin):
    list_display = ["old_symbol", "symbol", "product", "effective_date", "multiplier", "in_memo"]


@admin.register(DeliverableLeg)
class LegAdmin(TermsAdmin):
    list_display = ["series", "kind", "ticker", "quantity", "amount", "cusip", "in_memo"]


@admin.register(SettlementAllocation)
class AllocationAdmin(TermsAdmin):
    list_display = ["series", "ticker", "percent", "in_memo"]

"""Series, legs and allocations, for looking things up. They are edited on their memo's screen."""

import datetime as dt
from typing import Any, ClassVar

from django.contrib import admin
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern
from django.utils import timezone
from django.utils.text import capfirst

from adjustments.describe import leg_text
from adjustments.money import plain
from memos.admin import searching
from memos.models import DeliverableLeg, Memo, Series, SettlementAllocation
from memos.store.records.rows import leg_value, series_value
from memos.web.screens import QueryFilter, ReadOnlyAdmin, link, screen, url_of

Row = Series | DeliverableLeg | SettlementAllocation


def _series_of(row: Row) -> Series:
    return row if isinstance(row, Series) else row.series


class _TermsFilter(QueryFilter):
    """A filter by the series, whichever of the three models is listed."""

    def __init__(self, request: HttpRequest, params: Any, model: Any, model_admin: Any) -> None:
        self.via = model_admin.via
        super().__init__(request, params, model, model_admin)

    def series(self, **lookups: Any) -> Q:
        # Not a join, after which SQLite would sort every match to find the first page.
        return Q(series__in=Series.objects.filter(**lookups)) if self.via else Q(**lookups)


class VersionFilter(_TermsFilter):
    """Unless asked, each memo counts once, and not at all if it is withdrawn."""

    title = parameter_name = "version"

    def options(self) -> dict[str, tuple[str, Q]]:
        def of(state: Memo.State) -> Q:
            return self.series(memo__in=Memo.objects.filter(state=state))

        current = Memo.objects.one_of_each().filter(ended_at=None, pk=OuterRef(f"{self.via}memo"))
        return {
            "current": ("Current", Q(Exists(current))),
            "draft": ("Drafts", of(Memo.State.DRAFT)),
            "replaced": ("Earlier versions", of(Memo.State.REPLACED)),
            "withdrawn": ("Withdrawn", of(Memo.State.WITHDRAWN)),
            "all": ("All", Q()),
        }

    def value(self) -> str:
        return super().value() or "current"

    def choices(self, changelist: Any) -> Any:
        # Django's first choice is to have no value, which here is "Current" again.
        return list(super().choices(changelist))[1:]


class EffectiveFilter(_TermsFilter):
    title = parameter_name = "effective"

    def options(self) -> dict[str, tuple[str, Q]]:
        today = timezone.localdate()

        def within(days: int) -> Q:
            return self.series(effective_date__range=(today - dt.timedelta(days), today))

        return {
            "future": ("In the future", self.series(effective_date__gt=today)),
            "month": ("In the last 30 days", within(30)),
            "year": ("In the last year", within(365)),
        }


class ProductFilter(_TermsFilter):
    title = parameter_name = "product"

    def options(self) -> dict[str, tuple[str, Q]]:
        return {
            # Asked for by name, SQLite would sort all that the index finds, which is nearly all.
            "option": ("Options", ~self.series(product="future")),
            "future": ("Futures", self.series(product="future")),
        }


class TermsAdmin(ReadOnlyAdmin):
    """What the three lists share. `via` is the start of a lookup from the model to its series."""

    via: ClassVar[str] = "series__"
    list_filter = [VersionFilter, EffectiveFilter, ProductFilter]
    list_select_related = ()
    search_fields = ["pk"]
    search_help_text = "An option symbol, a ticker, a CUSIP or a memo's number."

    def get_urls(self) -> list[URLPattern]:
        permission = f"view_{self.opts.model_name}"
        return [
            self.route("<int:pk>/change/", self.page, permission, "change"),
            *super().get_urls(),
        ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        # Joined, the newest rows could not be read straight off their own index.
        return super().get_queryset(request).prefetch_related(f"{self.via}memo")

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        if not (term := searching.clean_term(search_term)):
            return queryset, False
        of_memos, numbered = f"{self.via}memo__in", searching.memos_numbered(term)
        rows = self.model.objects.filter(**{of_memos: numbered | searching.memos_naming(term)})
        has_symbol = searching.spelt_like(term, f"{self.via}symbol", f"{self.via}old_symbol")
        fits = has_symbol | self.has_security(term) | Q(**{of_memos: numbered})
        return queryset.filter(pk__in=set(rows.filter(fits).values_list("pk", flat=True))), False

    def has_security(self, term: str) -> Q:
        """The rows that a ticker or a CUSIP finds."""
        raise NotImplementedError

    @admin.display(description="Symbol")
    def move(self, row: Row) -> str:
        series = _series_of(row)
        return " → ".join(dict.fromkeys(filter(None, [series.old_symbol, series.symbol])))

    @admin.display
    def effective(self, row: Row) -> dt.date | str:
        return _series_of(row).effective_date or "No date yet"

    @admin.display(description="Memo")
    def reference(self, row: Row) -> str:
        memo = _series_of(row).memo
        return link(url_of(memo), memo.short_name)

    @admin.display
    def standing(self, row: Row) -> str:
        return _series_of(row).memo.standing

    def page(self, request: HttpRequest, pk: int) -> HttpResponse:
        row = get_object_or_404(self.model, pk=pk)
        series = _series_of(row)
        value = series_value(series)
        return screen(
            request,
            self.opts.model_name or "",
            self.page_title(row),
            row=row,
            series=series,
            memo=series.memo,
            value=value,
            legs=list(zip(series.legs.all(), value.legs, strict=True)),
        )


@admin.register(Series)
class SeriesAdmin(TermsAdmin):
    via = ""
    list_display = ["move", "delivers", "multiplier", "effective", "reference", "standing"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).prefetch_related("legs")

    def has_security(self, term: str) -> Q:
        return searching.spelt_like(term, "legs__ticker", "legs__cusip")

    @admin.display(description="One contract delivers")
    def delivers(self, row: Series) -> str:
        return " + ".join(leg_text(leg_value(leg)) for leg in row.legs.all()) or "Nothing"

    def page_title(self, row: Series) -> str:
        return f"{self.move(row)}{' futures' if row.product == 'future' else ''}"


@admin.register(DeliverableLeg)
class LegAdmin(TermsAdmin):
    ordering = ["-series_id", "position"]
    list_display = ["delivers", "name", "cusip", "move", "effective", "reference", "standing"]
    list_filter = [*TermsAdmin.list_filter, "kind", "security_type"]

    def has_security(self, term: str) -> Q:
        return searching.spelt_like(term, "ticker", "cusip")

    @admin.display(description="Leg")
    def delivers(self, row: DeliverableLeg) -> str:
        return str(capfirst(leg_text(leg_value(row))))

    def page_title(self, row: DeliverableLeg) -> str:
        return f"{self.delivers(row)} in {row.series}"


@admin.register(SettlementAllocation)
class AllocationAdmin(TermsAdmin):
    ordering = ["-series_id", "ticker"]
    list_display = ["share", "move", "effective", "reference", "standing"]

    def has_security(self, term: str) -> Q:
        # It has no CUSIP of its own, so that of its leg finds it.
        by_leg = Q(series__legs__cusip=term.upper(), series__legs__ticker=F("ticker"))
        return searching.spelt_like(term, "ticker") | by_leg

    @admin.display(description="Share of the strike")
    def share(self, row: SettlementAllocation) -> str:
        return f"{plain(row.percent)}% to {row.ticker}"

    def page_title(self, row: SettlementAllocation) -> str:
        return f"{self.share(row)} in {row.series}"

"""A bare view, and the viewset that DRF's tutorial would lead to, with its rows prefetched."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import path
from rest_framework import pagination, routers, serializers, viewsets

from memos.models import DeliverableLeg, Memo, Series, SettlementAllocation


class LegSerializer(serializers.ModelSerializer[Any]):
    class Meta:
        model = DeliverableLeg
        exclude = ["id", "series", "position"]


class AllocationSerializer(serializers.ModelSerializer[Any]):
    class Meta:
        model = SettlementAllocation
        fields = ["ticker", "percent"]


class SeriesSerializer(serializers.ModelSerializer[Any]):
    legs = LegSerializer(many=True)
    allocations = AllocationSerializer(many=True)

    class Meta:
        model = Series
        exclude = ["id", "memo", "position"]


class MemoSerializer(serializers.ModelSerializer[Any]):
    series = SeriesSerializer(many=True)

    class Meta:
        model = Memo
        fields = ["ref", "number", "date", "issuer", "subject", "anticipated", "symbols", "series"]


class Pages(pagination.CursorPagination):
    page_size = 50
    ordering = "-sort_key"


class Memos(viewsets.ReadOnlyModelViewSet[Memo]):
    queryset = (
        Memo.objects.published()
        .defer("document", "listing")
        .prefetch_related("series__legs", "series__allocations")
    )
    serializer_class = MemoSerializer
    pagination_class = Pages
    lookup_field = "ref"


def bare(request: HttpRequest) -> HttpResponse:
    return HttpResponse("ok")


router = routers.SimpleRouter()
router.register("stock", Memos)
urlpatterns = [path("symbols/", bare), path("healthz", bare), *router.urls]

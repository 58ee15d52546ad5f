"""Who runs the site, as every page says."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.db.models import QuerySet, Subquery

from memos.models import SiteSettings
from memos.store.database.prepared import Prepared


class Operator(NamedTuple):
    name: str
    contact: str
    disclaimer: str


_SHIPPED = Operator(*(getattr(SiteSettings(), field) for field in Operator._fields))
_operator = Prepared(lambda: SiteSettings.objects.values_list(*Operator._fields))


def operator() -> Operator:
    rows = _operator()
    return Operator(*rows[0]) if rows else _SHIPPED


class WithOperator:
    """A prepared query that brings the operator along, which spares a page one round trip."""

    def __init__(self, build: Callable[..., QuerySet[Any, Any]], *samples: str | int) -> None:
        site = {
            f"site_{each}": Subquery(SiteSettings.objects.values(each)) for each in Operator._fields
        }
        self._rows = Prepared(lambda *marks: build(*marks).annotate(**site), *samples)

    def __call__(self, *arguments: str | int) -> tuple[list[tuple[Any, ...]], Operator]:
        if not (rows := self._rows(*arguments)):
            return [], operator()
        at = -len(Operator._fields)
        site = _SHIPPED if rows[0][at] is None else Operator(*rows[0][at:])
        return [row[:at] for row in rows], site

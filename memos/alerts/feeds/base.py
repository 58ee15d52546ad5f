"""What the feeds share."""

from collections.abc import Callable
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import etag, require_safe

from memos.alerts.news import one_line
from memos.models import Change
from memos.store.queries.lookup import operator
from memos.store.queries.search import Search
from memos.store.records.documents import sha256
from memos.web.queries import SearchForm, complaints
from memos.web.responses import problem

View = Callable[..., HttpResponse]


def _version(request: HttpRequest, **_: str) -> str:
    last = Change.objects.order_by("pk").values_list("pk", "at").last()
    return sha256(f"{last} {operator()}")[:32]


def polled(view: View) -> View:
    """Readers ask again and again, and mostly nothing has changed."""
    return require_safe(cache_control(no_cache=True)(etag(_version)(view)))


def searching(respond: Callable[[Search], HttpResponse]) -> View:
    @polled
    def view(request: HttpRequest) -> HttpResponse:
        form = SearchForm(request.GET)
        # A mistyped filter would give every memo, and nobody reads a feed's address twice.
        if unknown := sorted(request.GET.keys() - form.fields.keys()):
            detail = f"There is no filter called “{unknown[0]}”."
        elif form.is_valid():
            return respond(form.search())
        else:
            detail = complaints(form)
        return problem(request, 400, "That search cannot be run", detail)

    return view


def _filters(search: Search) -> dict[str, object]:
    return {name: value for name, value in vars(search).items() if value}


def query_of(search: Search) -> str:
    return f"?{urlencode(_filters(search))}" if _filters(search) else ""


def title_of(search: Search, what: str) -> str:
    words = [
        str(value) if name in ("q", "symbol") else f"{name} {value}".replace("_", " ")
        for name, value in _filters(search).items()
    ]
    return one_line(f"{operator().name}: {', '.join([what, *words])}")

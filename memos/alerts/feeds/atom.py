"""Any search, or any symbol, as an Atom feed."""

import datetime as dt

from django.conf import settings
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.feedgenerator import Atom1Feed
from django.utils.html import format_html_join

from adjustments.symbols import TICKER
from memos.alerts.feeds.base import polled, query_of, searching, title_of
from memos.alerts.news import changes, news_of, one_line
from memos.alerts.watching import memos_for
from memos.models import Change, Memo
from memos.rendering import symbol_url
from memos.store.queries.lookup import operator
from memos.store.queries.search import PAGE_SIZE, Search, matching

# How far back through the site's changes to look for news of older memos.
RECENT_CHANGES = 500


@searching
def of_search(search: Search) -> HttpResponse:
    return _feed(matching(search), title_of(search, "memos"), "/", query_of(search))


@polled
def of_symbol(request: HttpRequest, symbol: str) -> HttpResponse:
    if not TICKER.fullmatch(symbol := symbol.upper()):
        raise Http404
    title = title_of(Search(symbol=symbol), "memos")
    return _feed(memos_for(symbol).order_by("-sort_key"), title, symbol_url(symbol))


def _when(change: Change) -> dt.datetime:
    """An old memo from a bulk import keeps its own date, so that no reader takes it for news."""
    if change.quiet and change.memo and change.memo.date:
        return dt.datetime.combine(change.memo.date, dt.time(), timezone.get_default_timezone())
    return change.at


def _latest_changes(memos: QuerySet[Memo]) -> list[Change]:
    """Of the newest memos, and of older ones that were lately published, corrected or withdrawn."""
    recent = Change.objects.order_by("-pk").values_list("memo", "quiet")[:RECENT_CHANGES]
    changed = memos.filter(pk__in=[pk for pk, quiet in recent if pk and not quiet])
    ids = {*memos.values_list("pk", flat=True)[:PAGE_SIZE], *changed.values_list("pk", flat=True)}
    last = dict(Change.objects.filter(memo__in=ids).order_by("pk").values_list("memo", "pk"))
    newest = changes().filter(pk__in=last.values()).order_by("quiet", "-pk")[: 2 * PAGE_SIZE]
    return sorted(newest, key=_when, reverse=True)[:PAGE_SIZE]


def _feed(memos: QuerySet[Memo], title: str, folder: str, query: str = "") -> HttpResponse:
    site, found = operator(), _latest_changes(memos)
    address = f"{settings.SITE_URL}{folder}feed.atom{query}"
    feed = Atom1Feed(
        title=title,
        link=f"{settings.SITE_URL}{folder}{query}",
        description=None,
        subtitle=one_line(site.disclaimer),
        author_name=one_line(site.name),
        feed_url=address,
        feed_guid=address,
        language="en",
    )
    for change, news in zip(found, news_of(found), strict=True):
        feed.add_item(
            title=news.title,
            link=news.url,
            description=format_html_join("", "<p>{}</p>", zip(news.paragraphs)),
            # Readers pass over an edit to an entry, so a correction or withdrawal is a new one.
            unique_id=f"{news.url}#change-{change.pk}",
            updateddate=_when(change),
            categories=change.memo.kinds if change.memo else (),
        )
    return HttpResponse(feed.writeString("utf-8"), feed.content_type)

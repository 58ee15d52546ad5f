"""The page on which memos that disagree stand side by side, each with what can be done to it."""

from django.http import HttpRequest, HttpResponse

from adjustments import terms
from adjustments.describe import directive_text, series_text
from adjustments.history.cautions import in_words
from adjustments.symbols import base_root
from memos.models import Memo
from memos.store.history.timelines import timelines
from memos.web.screens import screen


def conflict(request: HttpRequest, symbol: str) -> HttpResponse:
    steps = [step for step in timelines()(symbol) if step.disputed and not step.question]
    refs = {ref for step in steps for ref in (step.memo, *step.others)}
    memos = Memo.objects.latest_versions().filter(ref__in=refs).order_by("sort_key")
    cautions = (each for step in steps for each in step.cautions if each.code == "conflict")
    return screen(
        request,
        "conflict",
        f"The conflict over {symbol}",
        symbol=symbol,
        problem=in_words(dict.fromkeys(cautions)),
        memos=[(memo, said_of(memo.as_published(), base_root(symbol))) for memo in memos],
    )


def said_of(memo: terms.Memo, root: str) -> list[str]:
    """In sentences, what a memo says of a root and its twins."""
    series = [each for each in memo.stated_series if root in map(base_root, each.roots)]
    return [*map(series_text, series), *map(directive_text, memo.directives[:5])]

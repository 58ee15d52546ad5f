"""Converting a member's positions, on a page."""

import hashlib
import io
from itertools import chain
from typing import IO, Any

from django import forms
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from adjustments.spelling.ways import HABITS
from memos.books.book import Book
from memos.books.prices import MAX_PRICES_BYTES, UnreadablePrices
from memos.pages.shown_positions import ShownPositions
from memos.pages.uploads import CarriedFile, UploadForm, to_carry
from memos.positions.columns import CHOICES, Unclear
from memos.positions.conversion import MAX_BYTES, MAX_ROWS
from memos.positions.results import csv_response, xlsx_response
from memos.positions.understood import in_doubt, sentences
from memos.reading.result import UnreadableFile
from memos.reading.sizes import MEGABYTE
from memos.web.responses import page, too_many


class PositionsForm(UploadForm):
    holds = "positions"

    # The digest of the positions that the choices were made for.
    about = forms.CharField(required=False)
    start = forms.DateField()
    end = forms.DateField()
    read_as = forms.MultipleChoiceField(required=False, choices=[("", ""), *HABITS.items()])
    cost_column = forms.CharField(required=False, max_length=200)
    prices = forms.FileField(required=False, allow_empty_file=True)
    carried_prices = CarriedFile()
    carried_prices_name = forms.CharField(required=False)

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.cleared = False
        for role in CHOICES:
            self.fields[f"{role}_column"] = forms.CharField(required=False, max_length=200)

    def clean(self) -> None:
        super().clean()
        if "file" in self.errors:
            return
        given = self.cleaned_data
        before, given["about"] = given.get("about"), _digest(self.content())
        if before and before != given["about"]:
            self.cleared = bool(self.choices())
            given.update({name: "" for name, _ in self.choices()})

    def choices(self) -> list[tuple[str, str]]:
        """How to read the positions, as a browser would post it."""
        given = self.cleaned_data
        columns = [(f"{role}_column", given.get(f"{role}_column", "")) for role in CHOICES]
        hints = [("read_as", hint) for hint in given.get("read_as", ())]
        return [(name, value) for name, value in columns + hints if value]

    def book(self) -> Book:
        given = self.cleaned_data
        return Book(
            self.content(),
            given["start"],
            given["end"],
            {role: given[f"{role}_column"] for role in CHOICES},
            given["read_as"],
            given["cost_column"],
            given["prices"] or given["carried_prices"] or None,
        )

    def prices_to_carry(self) -> dict[str, str] | None:
        given = self.cleaned_data
        name = given.get("carried_prices_name", "")
        return to_carry(given.get("prices"), given.get("carried_prices"), name, MAX_PRICES_BYTES)


def _digest(content: bytes | IO[bytes]) -> str:
    file: Any = io.BytesIO(content) if isinstance(content, bytes) else content
    return hashlib.file_digest(file, "sha256").hexdigest()


# It changes nothing and knows nobody, so there is nothing to forge and no cookie to set.
@csrf_exempt
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def positions(request: HttpRequest) -> HttpResponseBase:
    context: dict[str, Any] = {"typed": {"end": timezone.localdate()}, "errors": {}}
    context |= dict.fromkeys(["done", "asked", "offered", "hints", "hidden", "cleared"])
    context |= dict.fromkeys(["carried", "carried_prices"])
    if request.method == "POST":
        if refusal := too_many(request, "bulk"):
            return refusal
        form = PositionsForm(request.POST, request.FILES)
        try:
            if form.is_valid():
                book = form.book()
                # A download would not show that the member's choices no longer count.
                wanted = None if form.cleared else request.POST.get("download")
                if wanted == "xlsx":
                    return xlsx_response(book)
                if wanted is not None:
                    # The mark tells Excel that the file is UTF-8.
                    return csv_response(chain(["\ufeff"], book.csv()))
                context |= _result(book, form.cleaned_data["read_as"])
        except Unclear as unclear:
            context |= {"asked": unclear, "offered": _offered(unclear.names)}
        except UnreadablePrices as problem:
            form.add_error("prices", str(problem))
        except UnreadableFile as problem:
            form.add_error(None, str(problem))
        errors = form.messages()
        typed = request.POST.dict() | {
            k: v for k, v in form.cleaned_data.items() if k.endswith("_column")
        }
        context |= {"typed": typed, "errors": errors, "carried": form.to_carry()}
        context["carried_prices"] = None if "prices" in errors else form.prices_to_carry()
        # A choice that has no list on this page goes on with it, unseen.
        unlisted = "read_as" if context["offered"] else ("read_as", "_column")
        hidden = [each for each in form.choices() if each[0].endswith(unlisted)]
        about = "about", form.cleaned_data.get("about", "")
        context["hidden"] = [about] if context["done"] else [about, *hidden]
        context["cleared"] = form.cleared
    limits = f"{MAX_ROWS:,} rows and {MAX_BYTES // MEGABYTE} MB"
    status = 400 if context["errors"] or context["asked"] else 200
    return page(request, "positions", status, limits=limits, choices=CHOICES, **context)


def _result(book: Book, told: list[str]) -> dict[str, Any]:
    shown = ShownPositions(book)
    unclear = [each.unclear for each in book.survey.sections if each.has_options and each.unclear]
    others = [name for each in unclear for name in each.names if name]
    offered = _offered(book.names)
    wanted = {*in_doubt(book), *told}
    groups = {"Strikes": [*HABITS][:2], "Decimals": [*HABITS][2:4], "Dates": [*HABITS][4:]}
    return {
        "done": book,
        "shown": shown,
        "understood": sentences(book),
        "offered": offered | {name: name for name in others if name not in offered},
        "open_choices": bool(unclear or wanted),
        "told": told,
        "hints": {
            label: {hint: HABITS[hint] for hint in group}
            for label, group in groups.items()
            if wanted & {*group}
        },
    }


def _offered(names: list[str]) -> dict[str, str]:
    """Each column's label, by its name or else its number."""
    offered = {}
    for at, name in enumerate(names, 1):
        by_name = name not in ("", f"column {at}") and names.count(name) == 1 and not name.isdigit()
        offered[name if by_name else str(at)] = (
            name if by_name else f"Column {at}: {name}".removesuffix(f"column {at}").rstrip(": ")
        )
    return offered

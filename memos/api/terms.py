"""What a symbol delivers on a date."""

from django.http import Http404, HttpRequest, HttpResponseBase
from rest_framework.request import Request

from adjustments.history.cautions import in_words
from adjustments.history.queries.answer import answer, answer_json
from adjustments.history.queries.lineage import gaps_on
from adjustments.symbols import plain_ticker
from memos.api.base import Lookup, cleaned
from memos.api.inputs import ManyTermsQuery, MomentQuery, as_of
from memos.api.known_at import TakesKnownAt
from memos.api.schema import described, in_path
from memos.store.history.stored_answers import stored_answer
from memos.store.history.timelines import Timelines, timelines
from memos.store.queries.holders import holders_of
from memos.store.records.documents import dumps


class Terms(TakesKnownAt, Lookup):
    query = MomentQuery

    @described(
        "Get terms",
        "Terms",
        "Terms",
        in_path("symbol", "An option root, old or new.", "CVX1", "NBL"),
        MomentQuery,
        errors=[404],
    )
    def get(self, request: HttpRequest, symbol: str) -> HttpResponseBase:
        """One root's terms and history. Check `status` and `cautions` before using `terms`."""
        symbol, day = plain_ticker(symbol), as_of(self.params)
        if symbol.isalnum() and not self.known_at and (whole := stored_answer(symbol, day)):
            return self.tagged(whole)
        timeline_of = timelines(self.known_at)
        found = answer(timeline_of, symbol, day) if symbol.isalnum() else None
        if found is None:
            gaps = gaps_on(timeline_of, symbol, day) if symbol.isalnum() else ()
            raise Http404(f"No published series has the symbol {symbol}. {in_words(gaps)}".strip())
        return self.tagged(dumps(self.cautioned(answer_json(found))))


class ManyTerms(TakesKnownAt):
    query = ManyTermsQuery

    @described("Get many terms", "Terms", "ManyTerms", ManyTermsQuery)
    def get(self, request: Request) -> HttpResponseBase:
        """Several roots at once, in the order given, or those that deliver a security.

        Roots that no memo has are in `not_found`.
        """
        params = self.params or cleaned(self.query, {})
        symbols = params["symbols"].upper().split(",") if "symbols" in params else []
        day, known_at = as_of(params), self.known_at
        timeline_of = timelines(known_at) if known_at else Timelines(symbols)
        found = {symbol: answer(timeline_of, symbol, day) for symbol in symbols}
        answers = [each for each in found.values() if each]
        if "delivers" in params:
            holders = holders_of(params["delivers"], day, known_at)
            answers = [each for each in holders if not symbols or each.symbol in found]
        results = [self.cautioned(answer_json(each)) for each in answers]
        missing = [symbol for symbol, each in found.items() if each is None]
        return self.tagged(dumps(self.cautioned({"results": results, "not_found": missing})))

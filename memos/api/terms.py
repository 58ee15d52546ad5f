"""What a symbol delivers on a date."""

from django.http import Http404, HttpResponseBase
from rest_framework.request import Request

from adjustments.history.answer import answer, answer_json
from adjustments.history.cautions import in_words
from adjustments.history.lineage import gaps_on
from memos.api.base import Endpoint, cleaned
from memos.api.inputs import ManyTermsQuery, MomentQuery, as_of
from memos.api.schema import described, in_path
from memos.store.documents import dumps
from memos.store.timelines import Timelines, timelines


class Terms(Endpoint):
    query = MomentQuery

    @described(
        "Get terms",
        "Terms",
        "Terms",
        in_path("symbol", "An option root, old or new.", "CVX1", "NBL"),
        MomentQuery,
        errors=[404],
    )
    def get(self, request: Request, symbol: str) -> HttpResponseBase:
        """One root's terms and history. Check `status` and `cautions` before using `terms`."""
        symbol, timeline_of = symbol.upper(), timelines(self.params.get("known_at"))
        found = answer(timeline_of, symbol, as_of(self.params)) if symbol.isalnum() else None
        if found is None:
            gaps = gaps_on(timeline_of, symbol, as_of(self.params)) if symbol.isalnum() else ()
            raise Http404(f"No published series has the symbol {symbol}. {in_words(gaps)}".strip())
        return self.tagged(dumps(answer_json(found)))


class ManyTerms(Endpoint):
    query = ManyTermsQuery

    @described("Get many terms", "Terms", "ManyTerms", ManyTermsQuery)
    def get(self, request: Request) -> HttpResponseBase:
        """Several roots at once, in the order given. Those that no memo has are in `not_found`."""
        params = self.params or cleaned(self.query, {})
        symbols, day = params["symbols"].upper().split(","), as_of(params)
        known_at = params.get("known_at")
        timeline_of = timelines(known_at) if known_at else Timelines(symbols)
        found = {symbol: answer(timeline_of, symbol, day) for symbol in symbols}
        results = [answer_json(each) for each in found.values() if each]
        missing = [symbol for symbol, each in found.items() if each is None]
        return self.tagged(dumps({"results": results, "not_found": missing}))

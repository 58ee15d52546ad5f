"""Published memos, and every change to them."""

import json

from django.http import Http404, HttpRequest, HttpResponseBase
from rest_framework.request import Request

from adjustments.serial import Json, scalar
from memos.api.base import Lookup, PublicEndpoint
from memos.api.inputs import ChangeQuery, MemoQuery
from memos.api.schema import described, in_path
from memos.models import Change, Memo
from memos.models.memo import standing_in
from memos.store.queries.lookup import Stored, entry_text, stored_memo
from memos.store.queries.search import END, Search, page_of
from memos.store.records.documents import dumps

CHANGES_A_PAGE = 100


def _memo_json(row: Memo | Stored, withdrawn: bool) -> Json:
    state = Memo.State.WITHDRAWN if withdrawn else Memo.State.PUBLISHED
    return {
        **row.document_data(),
        "state": state,
        "withdrawn_because": row.withdrawn_because if withdrawn else None,
        **standing_in(json.loads(row.listing), state),
    }


class MemoList(PublicEndpoint):
    query = MemoQuery

    @described("List memos", "Memos", "MemoPage", MemoQuery)
    def get(self, request: Request) -> HttpResponseBase:
        """Newest first, 50 a page. Check each one's `standing` before using its terms."""
        before = self.params.pop("before", END)
        found = page_of(Search(**self.params), before)
        results = ",".join(entry_text(listing, state) for listing, state in found.rows)
        following = dumps(found.next and self.link(before=found.next))
        return self.tagged(f'{{"results":[{results}],"next":{following}}}')


class MemoDetail(Lookup):
    @described(
        "Get memo",
        "Memos",
        "Memo",
        in_path("ref", "The official number, or a local reference.", "47677", "N-2020-0001"),
        errors=[404],
    )
    def get(self, request: HttpRequest, ref: str) -> HttpResponseBase:
        """The latest version, with its terms as issued. It is a PDF at `/memos/{ref}/pdf/`."""
        stored = stored_memo(ref)
        if stored is None:
            raise Http404(f"Memo {ref} is not published here.")
        return self.tagged(dumps(_memo_json(stored, stored.state == Memo.State.WITHDRAWN)))


class ChangeList(PublicEndpoint):
    query = ChangeQuery

    @described("List changes", "Memos", "ChangePage", ChangeQuery)
    def get(self, request: Request) -> HttpResponseBase:
        """Each change to what is public, in order of commit, with the `symbols` that it affects.

        Keep `cursor` and ask again with it: nothing can later appear behind it.
        """
        after = self.params.get("after", 0)
        rows = Change.objects.filter(pk__gt=after).select_related(
            "memo__corrects", "retirement", "decision", "report"
        )
        found = [*rows.defer("report__content").order_by("pk")[: CHANGES_A_PAGE + 1]]
        shown = found[:CHANGES_A_PAGE]
        cursor = shown[-1].pk if shown else after
        following = self.link(after=cursor) if len(found) > len(shown) else None
        results = [*map(_change_json, shown)]
        return self.tagged(dumps({"results": results, "next": following, "cursor": str(cursor)}))


def _change_json(change: Change) -> Json:
    memo, retired, decided = change.memo, change.retirement, change.decision
    replaced = memo.corrects if memo and change.action == Change.Action.CORRECTED else None
    report = change.report
    return {
        "id": change.pk,
        "at": change.at.isoformat(),
        "action": change.action,
        "undo": change.undo,
        "reason": change.reason,
        "ref": memo and memo.ref,
        "replaces": replaced and replaced.ref,
        "retirement": retired
        and {"symbol": retired.symbol, "date": scalar(retired.date), "reason": retired.reason},
        "decision": decided and {"root": decided.root, "joins": decided.joins or None},
        "daily_file": report and {"kind": report.kind, "date": scalar(report.day)},
        "symbols": change.changed_symbols,
        # The row's own state is today's, which a later change may have set.
        "memo": memo and _memo_json(memo, change.action == Change.Action.WITHDRAWN),
    }

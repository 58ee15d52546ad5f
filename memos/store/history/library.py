"""Timelines worked out afresh from the published memos."""

import datetime as dt
import json
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cache, cached_property

from django.db.models import Q

from adjustments import terms
from adjustments.formats import upgrade
from adjustments.history.matching import occasion
from adjustments.history.matching.evidence import issuer_key, securities
from adjustments.history.memo_index import IndexName, distinct, index_memos
from adjustments.history.standing import Overtaken
from adjustments.history.statements import refs_of
from adjustments.history.steps import Step
from adjustments.history.timeline import History
from adjustments.serial import memo_from
from adjustments.symbols import base_root, is_adjusted, twins
from memos.models import Decision, Memo, Mention, Retirement
from memos.store.daily_files.overlay import DailyFiles
from memos.store.records.documents import sha256

Role = Mention.Role
_BATCH_SIZE = 5000
# How the key of a `Holding` begins that records such a digest. No ticker can.
REVEALS = "?"


class Library:
    """The published memos, from which it works out timelines without the stored steps.

    It fetches only the memos that bear on the symbols asked about.

    `known_at` shows the past. `adding` and `without` give the history with one memo more, or
    some fewer. Without `gaps`, it spares itself the search of other roots for missing memos, and
    OCC's daily files.
    """

    def __init__(
        self,
        known_at: dt.datetime | None = None,
        adding: terms.Memo | None = None,
        without: Collection[str] = (),
        gaps: bool = True,
    ) -> None:
        self.known_at = known_at
        self.without = without
        self.daily_files = DailyFiles(known_at)
        self.filed = self.daily_files  # Its released name.
        self._gaps = gaps
        self._added = index_memos([adding] if adding else [])
        self._parsed: dict[int, terms.Memo] = {}
        self._found: dict[tuple[str, str], list[terms.Memo]] = {}
        self._likely: dict[str, set[str]] = defaultdict(set)
        self._timelines: dict[str, list[Step]] = {}

    def memos(self, role: Role, keys: Iterable[str]) -> list[terms.Memo]:
        return self._memos(role.value, keys)

    def _memos(self, role: str, keys: Iterable[str]) -> list[terms.Memo]:
        keys = sorted(set(keys))
        missing = [key for key in keys if (role, key) not in self._found]
        if missing:
            likely = self._likely.pop(role, set()) - {*missing}
            missing += sorted(key for key in likely if (role, key) not in self._found)
        for at in range(0, len(missing), _BATCH_SIZE):
            self._fetch(role, missing[at : at + _BATCH_SIZE])
        return distinct(memo for key in keys for memo in self._found[role, key])

    def _fetch(self, role: str, keys: list[str]) -> None:
        for key in keys:
            self._found[role, key] = []
        rows = (
            Memo.objects.published(self.known_at)
            .filter(mentions__role=role, mentions__key__in=keys)
            .values_list("mentions__key", "pk", "document", "directives")
        )
        for key, pk, document, directives in rows:
            if pk not in self._parsed:
                data = upgrade(json.loads(document), json.loads(directives))
                self._parsed[pk] = memo = memo_from(data)
                self._expect(memo.roots.union(*map(securities, memo.series)), memo)
            if self._parsed[pk].ref not in self.without:
                self._found[role, key].append(self._parsed[pk])

    def shelf(self, index: IndexName, keys: Iterable[str]) -> list[terms.Memo]:
        """The memos with any of these keys, the one being added too. It is a `MemoIndex`."""
        keys = list(keys)
        return [*self._memos(index, keys), *self._added(index, keys)]

    @cached_property
    def _history(self) -> History:
        rows = Decision.objects.filter(self._standing()).values_list("memo", "root", "joins")
        decided = [occasion.Decision(memo, root, joins or None) for memo, root, joins in rows]
        return History(self.shelf, decided)

    def timeline(self, symbol: str) -> list[Step]:
        self.load([symbol])
        return self._timelines[symbol]

    def occasions(self, root: str) -> list[occasion.Occasion]:
        return self._history.occasions(root)

    def overtaken(self, memo: terms.Memo) -> Overtaken | None:
        return self._history.overtaken(memo)

    def reveals(self, symbol: str) -> str:
        """A digest of what an adjusted root shows to be missing elsewhere, if it shows anything."""
        found = self._history.reveals(symbol) if is_adjusted(symbol) else ""
        return found and f"{REVEALS}{sha256(found)[:16]}"

    def load(self, symbols: Iterable[str]) -> None:
        """Work out several timelines with nearly the same few queries as one."""
        wanted = [symbol for symbol in symbols if symbol not in self._timelines]
        if not wanted:
            return
        self._expect(wanted)
        retired, roots = defaultdict(list), {*wanted, *map(base_root, wanted)}
        for each in Retirement.objects.filter(self._standing(), symbol__in=roots):
            retired[each.symbol].append(each.date)

        @cache
        def by_memos(symbol: str) -> list[Step]:
            return self._history.timeline(symbol, retired[symbol], self._gaps)

        if self._gaps:
            self._timelines |= self.daily_files.laid_over(wanted, by_memos)
        else:
            self._timelines |= {symbol: by_memos(symbol) for symbol in wanted}

    def _expect(self, roots: Iterable[str], memo: terms.Memo | None = None) -> None:
        """Note what history will probably ask for next, so that one query can fetch it all."""
        bases = {*map(base_root, roots)}
        self._likely["root"] |= {twin for base in bases for twin in twins(base)}
        self._likely["holds"] |= {base for base in bases if not is_adjusted(base)}
        if memo:
            legs = (leg for series in memo.series for leg in series.legs)
            self._likely["renames"] |= {leg.cusip for leg in legs if leg.cusip}
            self._likely["cites"] |= refs_of(memo)
            self._likely["issuer"] |= {issuer_key(memo)}

    def _standing(self) -> Q:
        """The retirements or decisions that count, or did at the time."""
        if at := self.known_at:
            return (Q(undone_at=None) | Q(undone_at__gt=at)) & Q(recorded_at__lte=at)
        return Q(undone_at=None)

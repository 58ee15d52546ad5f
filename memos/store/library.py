"""Timelines worked out afresh from the published memos."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterable

from django.db.models import Q

from adjustments import terms
from adjustments.history.renames import held_keys
from adjustments.history.steps import Step
from adjustments.history.timeline import timeline
from memos.models import Memo, Mention, Retirement
from memos.store.documents import parse

Role = Mention.Role


class Library:
    """Fetches only the memos that bear on the symbols asked about.

    `known_at` shows the past. `adding` and `without` show what a publication would lead to.
    """

    def __init__(
        self,
        known_at: dt.datetime | None = None,
        adding: terms.Memo | None = None,
        without: Collection[str] = (),
    ) -> None:
        self.known_at = known_at
        self.without = without
        self._added = [adding] if adding else []
        self._parsed: dict[int, terms.Memo] = {}
        self._found: dict[tuple[str, str], list[terms.Memo]] = {}
        self._timelines: dict[str, list[Step]] = {}

    def memos(self, role: Role, keys: Iterable[str]) -> list[terms.Memo]:
        keys = set(keys)
        if missing := [key for key in keys if (role, key) not in self._found]:
            self._fetch(role, missing)
        return _distinct(memo for key in sorted(keys) for memo in self._found[role, key])

    def _fetch(self, role: Role, keys: list[str]) -> None:
        for key in keys:
            self._found[role, key] = []
        rows = (
            Memo.objects.published(self.known_at)
            .filter(mentions__role=role, mentions__key__in=keys)
            .values_list("mentions__key", "pk", "document")
        )
        for key, pk, document in rows:
            if pk not in self._parsed:
                self._parsed[pk] = parse(document)
            if self._parsed[pk].ref not in self.without:
                self._found[role, key].append(self._parsed[pk])

    def timeline(self, symbol: str) -> list[Step]:
        self.load([symbol])
        return self._timelines[symbol]

    def load(self, symbols: Iterable[str]) -> None:
        """Work out several timelines with the same few queries as one."""
        wanted = [symbol for symbol in symbols if symbol not in self._timelines]
        if not wanted:
            return
        self._bearing_on(wanted)
        retired = self._retired(wanted)
        for symbol in wanted:
            self._timelines[symbol] = timeline(symbol, self._bearing_on([symbol]), retired[symbol])

    def _bearing_on(self, symbols: Collection[str]) -> list[terms.Memo]:
        memos = [*self.memos(Role.ROOT, symbols), *self._added]
        series = [each for memo in memos for each in memo.series if {*each.roots} & {*symbols}]
        roots = {each.old_symbol for each in series}
        # A renamed ticker can be renamed again.
        keys: set[str] = set()
        while more := {key for each in series for key in held_keys(each)} - keys:
            keys |= more
            series = [each for memo in self.memos(Role.RENAMES, more) for each in memo.series]
            roots |= {each.old_symbol for each in series}
        memos = _distinct([*memos, *self.memos(Role.ROOT, roots)])
        refs = {ref for memo in memos for ref in (memo.ref, memo.local_ref) if ref}
        return _distinct([*memos, *self.memos(Role.SUPERSEDES, refs)])

    def _retired(self, symbols: list[str]) -> dict[str, list[dt.date]]:
        standing = Q(undone_at=None)
        if at := self.known_at:
            standing = (standing | Q(undone_at__gt=at)) & Q(recorded_at__lte=at)
        days = defaultdict(list)
        for each in Retirement.objects.filter(standing, symbol__in=symbols):
            days[each.symbol].append(each.date)
        return days


def _distinct(memos: Iterable[terms.Memo]) -> list[terms.Memo]:
    return list({memo.ref: memo for memo in memos}.values())

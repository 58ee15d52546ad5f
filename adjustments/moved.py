"""Keeps released imports working after a module or a name has moved."""

import sys
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pkgutil import resolve_name
from types import ModuleType

MODULES = {
    "adjustments.history.answer": "adjustments.history.queries.answer",
    "adjustments.history.checked": "adjustments.history.report_checks",
    "adjustments.history.delivering": "adjustments.history.queries.delivering",
    "adjustments.history.evidence": "adjustments.history.matching.evidence",
    "adjustments.history.impact": "adjustments.history.queries.impact",
    "adjustments.history.lineage": "adjustments.history.queries.lineage",
    "adjustments.history.occasion": "adjustments.history.matching.occasion",
    "adjustments.history.placement": "adjustments.history.matching.placement",
    "adjustments.history.precedence": "adjustments.history.matching.precedence",
    "adjustments.history.renames": "adjustments.history.building.ticker_changes",
    "adjustments.history.shelf": "adjustments.history.memo_index",
    "adjustments.history.twins": "adjustments.twins",
    "adjustments.history.weighing": "adjustments.history.matching.event_matching",
    "adjustments.history.words": "adjustments.history.statements",
    "adjustments.reports": "adjustments.daily_files",
}
NAMES = {
    "adjustments.history.shelf": {"shelf_of": "index_memos"},
    "adjustments.history.weighing": {
        "same_wait": "adjustments.history.matching.settlement_matching:same_wait"
    },
    "adjustments.history.words": {"word_of": "announcement_of"},
}


@dataclass(frozen=True)
class Moved(MetaPathFinder, Loader):
    """An import hook that gives the new module for its old name, so there is never a second copy.

    `modules` maps old names to new. A package's entry stands for the modules inside it too.
    `names` has, by old module, what was renamed, as `new_name` or `other.module:new_name`.
    `dissolved` are packages whose modules went separate ways.
    """

    modules: Mapping[str, str]
    names: Mapping[str, Mapping[str, str]]
    dissolved: Collection[str] = ()

    def _new_name(self, old: str) -> str | None:
        package, _, module = old.rpartition(".")
        if old not in self.modules and package in self.modules:
            return f"{self.modules[package]}.{module}"
        return self.modules.get(old)

    def find_spec(self, fullname: str, path: object, target: object = None) -> ModuleSpec | None:
        if fullname in self.dissolved:
            return ModuleSpec(fullname, None, is_package=True)
        return ModuleSpec(fullname, self) if self._new_name(fullname) else None

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__
        sys.modules[old] = moved = import_module(self._new_name(old) or old)
        for was, now in self.names.get(old, {}).items():
            setattr(moved, was, resolve_name(now) if ":" in now else getattr(moved, now))

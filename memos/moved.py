"""Where released names have moved to. Their old imports go on working through this table."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

# A package's entry stands for the modules inside it that have none of their own.
MODULES = {
    "memos.admin.base": "memos.web.screens",
    "memos.alerts.fields": "memos.alerts.watch_list",
    "memos.archive": "memos.backups",
    "memos.desk.site": "occsite.admin_site",
    "memos.fields": "memos.inputs",
    "memos.limits": "memos.web.rate_limits",
    "memos.members.columns": "memos.positions.columns",
    "memos.members.pdf": "memos.pdf.memo",
    "memos.members.pdf_text": "memos.pdf.text",
    "memos.members.positions": "memos.positions.conversion",
    "memos.members.results": "memos.positions.results",
    "memos.members.spreadsheet": "memos.spreadsheet",
    "memos.pages.base": "memos.web.responses",
    "memos.pages.forms": "memos.web.queries",
    "memos.reading.archives": "memos.reading.zips",
    "memos.reading.limits": "memos.reading.sizes",
    "memos.reading.parse.header": "memos.reading.parse.grammar.header",
    "memos.reading.parse.kinds": "memos.reading.parse.grammar.kinds",
    "memos.reading.text.layout": "memos.reading.parse.layout",
    "memos.reading.text.markup": "memos.reading.parse.layout.markup",
    "memos.workflow.uploads": "memos.workflow.publishing",
}
# Packages whose modules went separate ways.
DISSOLVED = {"memos.members"}
# Names that changed as their module moved.
NAMES = {
    "memos.reading.archives": {
        "Member": "Entry",
        "list_members": "list_entries",
        "read_member": "read_entry",
    }
}


def _new_name(old: str) -> str | None:
    package, _, module = old.rpartition(".")
    return MODULES.get(old) or (f"{MODULES[package]}.{module}" if package in MODULES else None)


class Moved(MetaPathFinder, Loader):
    """Gives the new module itself for its old name, so that there is never a second copy."""

    def find_spec(self, fullname: str, path: object, target: object = None) -> ModuleSpec | None:
        if fullname in DISSOLVED:
            return ModuleSpec(fullname, None, is_package=True)
        return ModuleSpec(fullname, self) if _new_name(fullname) else None

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__
        sys.modules[old] = moved = import_module(_new_name(old) or old)
        for was, now in NAMES.get(old, {}).items():
            setattr(moved, was, getattr(moved, now))

"""Checks that each directive has what its kind needs."""

from collections.abc import Iterator

from adjustments.checks.dates import check_directive_date
from adjustments.findings import Finding, error
from adjustments.symbols import ROOT
from adjustments.terms import Memo

_NEEDS = {
    "expire": ("root", "date"),
    "consolidate": ("root", "date", "successor"),
    "keep_multiplier": ("root",),
}


def check_directives(memo: Memo) -> Iterator[Finding]:
    for index, each in enumerate(memo.directives):
        at = f"directives.{index}"
        needs = _NEEDS.get(each.kind, () if memo.references else ("root",))
        for name in needs:
            if getattr(each, name) is None:
                what = f'"{each.kind.replace("_", " ")}" for {each.root or "a root"}'
                yield error("bad_directive", f"The directive {what} has no {name}.", f"{at}.{name}")
        for root in each.roots:
            if not ROOT.fullmatch(root):
                message = f'"{root}" is not a symbol: up to 8 capital letters and digits.'
                yield error("bad_symbol", message, f"{at}.root")
        if each.successor and each.successor == each.root:
            yield error("bad_directive", f"{each.root} cannot join itself.", f"{at}.successor")
        yield from check_directive_date(memo, each.date, f"{at}.date")

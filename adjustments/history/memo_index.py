"""An index by which history finds the memos that bear on a root."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Literal

from adjustments.history.building.ticker_changes import rename_keys
from adjustments.history.matching.evidence import issuer_key, securities
from adjustments.symbols import base_root, is_adjusted, root_of
from adjustments.terms import Memo, Series

IndexName = Literal["root", "cites", "holds", "renames", "issuer"]
# The memos that have any of these keys in that index.
MemoIndex = Callable[[IndexName, Iterable[str]], list[Memo]]


def index_keys(memo: Memo) -> dict[IndexName, set[str]]:
    return {
        "root": memo.roots,
        "cites": {*map(str, memo.references), *memo.supersedes, *filter(None, [memo.settles])},
        "holds": {root for each in memo.series for root in standard_roots_behind(each)},
        "issuer": {issuer_key(memo)} - {""} if memo.series or roots_undone(memo) else set(),
        "renames": security_keys(memo),
    }


def security_keys(memo: Memo) -> set[str]:
    """The tickers and CUSIPs of what it renames or extends, in whichever deliverable that is."""
    extended = (each.ticker for each in memo.directives if each.kind == "extend")
    return rename_keys(memo) | {root_of(ticker) for ticker in extended if ticker}


def roots_undone(memo: Memo) -> set[str]:
    """The roots, FLEX prefixes apart, whose event a memo calls off or postpones."""
    said = (each for each in memo.directives if each.kind in ("call_off", "postpone"))
    return {base_root(each.root) for each in said if each.root}


def standard_roots_behind(series: Series) -> set[str]:
    """The standard roots of what an adjusted root delivers, and of what it is named after."""
    old = base_root(series.old_symbol)
    held = securities(series) if is_adjusted(series.symbol or "") else set()
    return held | ({old[:-1]} if is_adjusted(old) else set())


def index_memos(memos: Iterable[Memo]) -> MemoIndex:
    found: dict[tuple[IndexName, str], list[Memo]] = defaultdict(list)
    for memo in memos:
        for index, keys in index_keys(memo).items():
            for key in keys:
                found[index, key].append(memo)
    return lambda index, keys: distinct(
        memo for key in keys for memo in found.get((index, key), ())
    )


def distinct(memos: Iterable[Memo]) -> list[Memo]:
    return list({id(memo): memo for memo in memos}.values())

"""How history finds the memos that bear on a root."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Literal

from adjustments.history.evidence import securities
from adjustments.history.renames import rename_keys
from adjustments.symbols import is_adjusted
from adjustments.terms import Memo

Index = Literal["root", "cites", "holds", "renames"]
# The memos that have any of these keys in that index.
Shelf = Callable[[Index, Iterable[str]], list[Memo]]


def index_keys(memo: Memo) -> dict[Index, set[str]]:
    adjusted = [each for each in memo.series if is_adjusted(each.symbol or "")]
    return {
        "root": memo.roots,
        "cites": {*map(str, memo.references), *memo.supersedes, *filter(None, [memo.settles])},
        "holds": {root for each in adjusted for root in securities(each)},
        "renames": rename_keys(memo),
    }


def shelf_of(memos: Iterable[Memo]) -> Shelf:
    found: dict[tuple[Index, str], list[Memo]] = defaultdict(list)
    for memo in memos:
        for index, keys in index_keys(memo).items():
            for key in keys:
                found[index, key].append(memo)
    return lambda index, keys: distinct(
        memo for key in keys for memo in found.get((index, key), ())
    )


def distinct(memos: Iterable[Memo]) -> list[Memo]:
    return list({id(memo): memo for memo in memos}.values())

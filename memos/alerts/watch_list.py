"""A watch list, as people type or paste one."""

import re
from typing import Any

from django import forms

from adjustments.osi import parse_contract
from adjustments.symbols import TICKER

MOST_SYMBOLS = 1000
# The standard form pads a contract's root with spaces, which here do not part two symbols.
_PADDING = re.compile(r" +(?=\d{6}[CP]\d)")


class SymbolsField(forms.Field):
    widget = forms.Textarea(attrs={"rows": 3})

    def prepare_value(self, value: Any) -> Any:
        return " ".join(value) if isinstance(value, list) else value

    def to_python(self, value: str | None) -> list[str]:
        words = re.findall(r"[^\s,;]+", _PADDING.sub("", re.sub(" +", " ", value or "").upper()))
        symbols = sorted({_symbol(word) for word in set(words)})
        if len(symbols) > MOST_SYMBOLS:
            raise forms.ValidationError(
                f"That is {len(symbols):,} symbols, and the most is {MOST_SYMBOLS:,}."
            )
        return symbols


def _symbol(word: str) -> str:
    if contract := parse_contract(word):
        return contract.root
    if not TICKER.fullmatch(symbol := word.removeprefix("$")):
        raise forms.ValidationError(f"“{word[:40]}” is not a root, ticker, CUSIP or contract.")
    return symbol

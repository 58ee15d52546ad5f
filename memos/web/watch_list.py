"""A watch list, as people type or paste one."""

import re
from collections.abc import Iterator
from typing import Any

from django import forms

from adjustments.spelling.parts import parts_of
from adjustments.symbols import narrow

MOST_SYMBOLS = 1000
_WORDS_IN_A_CONTRACT = 7
_WORD = re.compile(r"[^\s,;]+")
# A comma before a figure may be within a contract's date or strike.
_BETWEEN_ENTRIES = re.compile(r"[\r\n;]|,(?! ?\d)")
_TICKER_OR_CUSIP = re.compile(r"[1-4]?[A-Z][A-Z0-9./+-]{0,11}|[A-Z0-9]{9}")


class SymbolsField(forms.Field):
    widget = forms.Textarea(attrs={"rows": 3})

    def prepare_value(self, value: Any) -> Any:
        return " ".join(value) if isinstance(value, list) else value

    def to_python(self, value: str | None) -> list[str]:
        entries = {*_BETWEEN_ENTRIES.split(narrow(value or "").upper())}
        if sum(len(_WORD.findall(each)) for each in entries) > MOST_SYMBOLS * _WORDS_IN_A_CONTRACT:
            raise forms.ValidationError(f"That is too long. The most is {MOST_SYMBOLS:,} symbols.")
        symbols = sorted({symbol for entry in sorted(entries) for symbol in _symbols_in(entry)})
        if len(symbols) > MOST_SYMBOLS:
            raise forms.ValidationError(
                f"That is {len(symbols):,} symbols, and the most is {MOST_SYMBOLS:,}."
            )
        return symbols


def _symbols_in(entry: str) -> Iterator[str]:
    """A contract stands for its root, however many words it is written in."""
    if root := _root_of_contract(entry):
        yield root
        return
    words, at = [*_WORD.finditer(entry)], 0
    while at < len(words):
        ahead = words[at : at + _WORDS_IN_A_CONTRACT]
        roots = (_root_of_contract(entry[ahead[0].start() : last.end()]) for last in ahead)
        length, root = next(((n, root) for n, root in enumerate(roots, 1) if root), (1, ""))
        yield root or _symbol(ahead[0][0])
        at += length


def _root_of_contract(text: str) -> str:
    """Its date or strike may have two readings, which is no matter here."""
    readings = parts_of(text) if re.search(r"\d\d", text) else []
    roots = {each.root for each in readings if each.days and each.strikes}
    return roots.pop() if len(roots) == 1 else ""


def _symbol(word: str) -> str:
    if not _TICKER_OR_CUSIP.fullmatch(symbol := word.removeprefix("$")):
        hint = " A contract needs its root, whole expiry, strike, and C or P."
        raise forms.ValidationError(
            f"“{word[:40]}” is not a root, ticker, CUSIP or contract.{hint * symbol[:1].isdigit()}"
        )
    return symbol

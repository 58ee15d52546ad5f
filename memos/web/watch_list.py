"""A watch list, as people type or paste one."""

import re
from collections.abc import Iterator
from typing import Any

from django import forms

from adjustments.spelling.parts import IN_LONGER_TEXT, parts_of
from adjustments.symbols import narrow
from memos.store.queries.search_phrases import undated_contract

MOST_SYMBOLS = 1000
_WORDS_IN_A_CONTRACT = 7
_WORD = re.compile(r"[^\s,;]+")
_BETWEEN_ENTRIES = re.compile(r"[\r\n;]")
# Words that follow a ticker, and would pass for one.
_AFTER_A_TICKER = re.compile(
    r"(?<=\w)(?: US)? (?:EQUITY|OPTIONS)\b|(?<=[A-Z]) (?:CALLS|PUTS)\b(?! \S*\d)"
)
# In a row from a spreadsheet, the commas around a date are no part of a figure.
_DATE_IN_A_ROW = re.compile(r",(\d{1,4}[/-]\d\d?[/-]\d{2,4}),")
_TICKER_OR_CUSIP = re.compile(r"[1-4]?[A-Z][A-Z0-9./+-]{0,11}|[A-Z0-9]{9}")


class SymbolsField(forms.Field):
    widget = forms.Textarea(attrs={"rows": 3})

    def prepare_value(self, value: Any) -> Any:
        return " ".join(value) if isinstance(value, list) else value

    def to_python(self, value: str | None) -> list[str]:
        entries = {*_BETWEEN_ENTRIES.split(_AFTER_A_TICKER.sub("", narrow(value or "").upper()))}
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
        texts = [entry[ahead[0].start() : last.end()] for last in ahead]
        root, length = _contract_at_start(texts) or (_symbol(texts[0]), 1)
        yield root
        at += length


def _contract_at_start(texts: list[str]) -> tuple[str, int] | None:
    """The root, and its count of words. `texts` are the first word, the first two, and so on."""
    for read in (_root_of_contract, _root_of_undated):
        for length, text in enumerate(texts, 1):
            if root := read(text):
                return root, length
    return None


def _root_of_undated(text: str) -> str:
    found = undated_contract(text)
    return found.root if found else ""


def _root_of_contract(text: str) -> str:
    """Its date or strike may have two readings, which is no matter here."""
    readings = parts_of(_DATE_IN_A_ROW.sub(r" \1 ", text)) if re.search(r"\d\d", text) else []
    # The words around a standard symbol may be other symbols to watch.
    whole = (each for each in readings if each.order != IN_LONGER_TEXT)
    roots = {each.root for each in whole if each.days and each.strikes}
    return roots.pop() if len(roots) == 1 else ""


def _symbol(word: str) -> str:
    if not _TICKER_OR_CUSIP.fullmatch(symbol := word.removeprefix("$")):
        message = f"“{word[:40]}” is not a root, ticker, CUSIP or contract."
        if symbol[:1].isdigit():
            message += " A contract needs its root, its strike, and C or P."
        raise forms.ValidationError(message)
    return symbol

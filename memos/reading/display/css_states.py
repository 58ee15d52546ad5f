"""Selectors that cssselect2 lacks, rewritten as ones that it has."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import cssselect2

# An attribute lists each element's states, since its selector weighs the same as a pseudo-class.
_STATES = "occsite-states"
_MARKED = (":dir(ltr)", ":dir(rtl)", ":defined")
_HOLD_SELECTORS = ("is", "where", "not", "has", "nth-child", "nth-last-child")


def compiled(selector: Any) -> tuple[Any, ...]:
    with suppress(cssselect2.SelectorError, SyntaxError, AttributeError, StopIteration):
        return tuple(cssselect2.compile_selector_list(selector))
    return ()


def mark_states(root: Any) -> None:
    """As they are before any script runs, and with `dir=auto` over English text."""
    for element in root.iter():
        own, parent = element.get("dir", "").lower(), element.getparent()
        if own in ("ltr", "rtl", "auto") or element.tag == "bdi" or parent is None:
            direction = ":dir(rtl)" if own == "rtl" else ":dir(ltr)"
        else:
            direction = parent.get(_STATES).split()[0]
        is_custom = "-" in element.tag or "is" in element.attrib
        element.set(_STATES, direction if is_custom else f"{direction} :defined")


def by_marks(selector: Iterable[Any]) -> str:
    """A pseudo-class or pseudo-element that cssselect2 lacks matches only where it is marked."""
    written: list[str] = []
    for token in selector:
        text, colons = token.serialize(), written[-2:].count(":") * (written[-1:] == [":"])
        if token.type == "function" and token.lower_name in _HOLD_SELECTORS:
            text = f"{token.lower_name}({by_marks(token.arguments)})"
        elif colons and token != ":" and not compiled(state := ":" * colons + text):
            del written[-colons:]
            state = "".join(state.lower().split())
            # cssselect2 drops a test for an empty word, and so walks no siblings for it.
            text = f'[{_STATES}~="{state if state in _MARKED else ""}"]'
        written.append(text)
    return "".join(written)

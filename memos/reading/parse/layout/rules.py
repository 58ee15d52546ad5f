"""Rewriting text by a list of rules."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True)
class Rule:
    """`needs` lists bits of lower-case text, parted by `|`, one of which any match must hold.

    Most rules have nothing to do in most memos, and a plain search shows that far faster.
    """

    needs: str
    pattern: str
    replacement: str | Callable[[re.Match[str]], str] = ""

    @cached_property
    def compiled(self) -> re.Pattern[str]:
        return re.compile(self.pattern, re.MULTILINE)


def rewrite(text: str, rules: Sequence[Rule]) -> str:
    lower = text.lower()
    for rule in rules:
        if any(needle in lower for needle in rule.needs.split("|")):
            text, count = rule.compiled.subn(rule.replacement, text)
            lower = text.lower() if count else lower
    return text

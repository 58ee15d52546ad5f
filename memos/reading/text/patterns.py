"""The shapes that values take. Every repeat is bounded, so reading time stays linear."""

import re
from functools import cache

# Each pattern with its examples, which a test runs. A part is there as its own text.
EXAMPLES: dict[str | re.Pattern[str], tuple[str, ...]] = {}


def rx(pattern: str, *examples: str) -> re.Pattern[str]:
    """Compile a pattern that ignores case, and in which a space is any white space.

    A line may wrap at any space, and a space followed by `?` may have been lost. The pattern must
    be found in each of its `examples`.
    """
    compiled = _compiled(pattern)
    if examples:
        EXAMPLES[compiled] = examples
    return compiled


def exact(pattern: str, *examples: str) -> re.Pattern[str]:
    """Like `rx`, for a pattern in which case and spaces are as written."""
    EXAMPLES[compiled := re.compile(pattern, re.MULTILINE)] = examples
    return compiled


def part(pattern: str, *examples: str) -> str:
    """A piece of larger patterns, which must be found in each of its `examples`."""
    EXAMPLES[pattern] = examples
    return f"(?:{pattern})"


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    pattern = pattern.replace(" ?", r"\s*+").replace(" ", r"\s++")
    return re.compile(pattern, re.IGNORECASE | re.DOTALL | re.ASCII)


def words(text: str) -> str:
    return " ".join(text.split())


# Takes the whole figure or nothing: "1,2345" and "1.2.3" are not read as their first digits.
NUMBER = part(
    r"(?:(?<![\d.])(?>\d{1,3}(?:,\d{3}){1,3}(?:\.\d{1,14})?|\d{1,12}(?:\.\d{1,14})?)"
    r"|(?<!\d)\.\d{1,14}+)(?![.,]?\d)",
    "1,234.50",
    ".25",
)
DOLLARS = rf"(?:US ?)?\$ ?{NUMBER}"
ABOUT = part(r"(?:approximately|approx\.?|about|an estimated|estimated|up to|~)", "approx.")
UNDECIDED = part(
    r"(?:to be (?:determined|announced|provided|assigned)|TB[DA]\b|not (?:yet )?"
    r"(?:available|known|determined)|unknown|pending|\?{2,5})",
    "TBD",
    "not yet known",
)
UNCHANGED = part(
    r"(?:no changes?|(?:(?:will )?remains? )?(?:unchanged|the same)|(?:will|do|does) not "
    r"(?:change|be (?:changed|adjusted))|not adjusted|no adjustment|same\b|none\b|n/a\b)",
    "No Change",
    "will remain the same",
)
ROOT = part(r"(?<![\w.])\d?[A-Z][A-Z0-9]{0,7}(?!\w)", "2ACME1")
# The exchanges mark warrants, rights, preferred shares and units with a second word.
_SUFFIX = part(r"(?:WS|WT|RT|PR)(?:\.?[A-Z]|\s[A-Z](?=[):])|\s?WI)?|WI|UN|U", "WS.A")
TICKER = part(
    rf"[A-Z][A-Z0-9]{{0,6}}(?:[./-][A-Z]{{1,4}}){{0,2}}(?: (?:{_SUFFIX})\b)?", "BRK.B", "ACME WS"
)
CUSIP = part(r"(?<![\w.])(?=(?:[A-Z]{0,6}\d){3})[0-9A-Z]{8}\d(?!\w)", "99101A206")
ITEM = part(r"(?:\(?(?:\d{1,2}|(?-i:[a-h]))\)|\d{1,2}\.(?=\s))", "1)", "(a)")

"""Undoes what pages and extraction tools do to a memo's words."""

import re

from memos.reading.text.markup import rewrite, rules, tidy, without_markup

_PAGES = rules(
    # A bare number is a page number only beside a page break, and only where no label awaits it.
    (r"(?<=[^:\n]\n\n)-? ?\d{1,3} ?-?\s{0,4}(?=\f)", ""),
    (r"\f", "\n"),
    (r"(?i)^[-=\[( ]{0,12}page \d{1,3}(?: ?(?:of|/) ?\d{1,3})?[-=\]): ]{0,12}$", ""),
    (r"(?i)\bpage\s\d{1,3}\sof\s\d{1,3}\b|^- ?\d{1,3} ?-$|^\d{1,3} of \d{1,3}$|^\{\d+\}-+$", ""),
    (r"(?i)^\(?continued(?: on (?:the )?next page)?\)?$|\(cont(?:inued|'d)\.?\)", ""),
    (r"(?i)THE\s*FOUNDATION\s*FOR\s*SECURE\s*MARKETS|^\[image[^\]\n]{0,80}\]$", ""),
    (r"(?i)^.{0,60}(?:\d S\.? Franklin St|N(?:orth|\.)? Wacker Dr).{0,140}$", ""),
    (r"(?i)^(?:https?://)?(?:www\.|infomemo\.)?theocc\.com\S{0,60}$", ""),
)
_LABELS = (
    "(?:New |Adjusted ){0,2}(?:Option |Futures? )?Symbols?",
    "(?:Effective |Ex-)?Date|Subject|(?:New |Contracts? )?Multiplier|Number of Contracts",
    "Strike (?:Divisor|Prices?)|Settlement (?:Allocation|Prices?)|Underlying Security",
    "(?:(?:New )?Deliverable )?(?:Per|per) Contract|(?:New )?Deliverable|CUSIPs?(?: Numbers?)?",
)
_HEADINGS = (
    "Contract Adjustment|New Deliverable|Pricing|Background|Disclaimer|Delayed Settlement"
    "|Acceleration of Expirations|Old Strike|New Strike"
)


def _either_case(pattern: str) -> str:
    """As a title or in capitals, with or without its spaces."""
    return f"(?:{pattern}|{pattern.upper()})".replace(" ", r"\s{0,2}")


def _spaced(found: re.Match[str]) -> str:
    """A label on a line of its own where it touches the word before, and with its spaces back."""
    label = re.sub(r"(?<=[a-z])(?=[A-Z]|per\b)|(?<=Number)(?=of)", " ", found[0])
    label = re.sub(r"(NEW|DELIVERABLE|PER|CONTRACT(?!S)|DELAYED|OLD)(?=[A-Z]{3})", r"\1 ", label)
    before = found.string[max(0, found.start() - 7) : found.start()]
    touches = before[-1:] not in ' \n-/("' and not before.endswith(("UP", "CONSOLI", "MAN"))
    return f"\n{label}" if touches else label


_VERB = "changes to|remains|becomes"
_GLUED = rules(
    (r"(?<=[a-z])-\n(?=[a-z])", "-"),
    (rf"(?=[A-Z])(?:{_either_case('|'.join(_LABELS))}\*? ?:|{_either_case(_HEADINGS)})", _spaced),
    (
        r"(Pricing|Background|Disclaimer|Adjustment|Settlement|Expirations|Strike)(?=[A-Z\d])",
        "\\1\n",
    ),
    (r"(PRICING|BACKGROUND|DISCLAIMER|ADJUSTMENT|SETTLEMENT|EXPIRATIONS)(?=[A-Z][a-z])", "\\1\n"),
    (r"(?<=[A-Z]{2})(?=Common|Ordinary|American|[Ss]hares)", " "),
    (r"(?<=[a-z]{2}|\w\))(?=\d\) ?[\d$A-Z])", "\n"),
    (r"(?<=[/ -]20\d\d)(?=[A-Z][a-z]|\$)|(?<=/\d\d)(?=[A-Z][a-z])|(?<=%)(?=[A-Z])", "\n"),
    (rf"(?<=[A-Z\d])(?=(?:{_VERB}))|(?<=[A-Za-z]:)(?=[\w$(])", " "),
    (rf"\b({_VERB})(?=[A-Z\d])", r"\1 "),
    # Two lines of symbols run together: the second opens with a FLEX digit, a future or a date.
    (rf"({_VERB}) ([A-Z]{{1,6}}\d?)(?=\d[A-Z]{{1,6}}\d? (?:{_VERB}))", "\\1 \\2\n"),
    (rf"({_VERB}) ([A-Z]{{1,6}}\d[A-Z])(?=[A-Z]{{1,6}}\d[A-Z] (?:{_VERB}))", "\\1 \\2\n"),
    (r"\b(\w{1,8}) remains \1(?=\d{1,2}/\d)", "\\1 remains \\1\n"),
    (r"(?<=\b[0-9A-Z]\d{4}[0-9A-Z]\d{3})(?=[A-Z]{1,5}:|Note|NOTE|THE\b|The\b)", "\n"),
)


def _wrapped(first: str, value: str, second: str) -> tuple[str, str]:
    """A label on two lines, with the start of its value between the halves."""
    return rf"(?i)\b({first}) ({value})\s{{1,2}}({second}\*?:) ?", "\\1 \\3 \\2\n"


_LEGS = r"(?:1\)|\$|\d)[^:]{1,250}?"
_WORD_OR_FIGURE = r"no change|unchanged|doubled|\d[\d.]{0,9}"
_WRAPPED = rules(
    _wrapped("(?:new )?deliverable", _LEGS, r"per\scontract"),
    _wrapped("(?:new )?deliverable per", _LEGS, "contract"),
    _wrapped("^new", r"[\d$][^:\n]{1,200}", r"deliverable(?:\sper\scontract)?"),
    _wrapped("(?<!per )(?-i:C)ontracts?", _WORD_OR_FIGURE, "multiplier"),
    _wrapped("new", r"\d[^:\n]{0,120}", "multiplier"),
    _wrapped("strike", _WORD_OR_FIGURE, "(?:divisor|prices)"),
    _wrapped("number of", _WORD_OR_FIGURE, "contracts"),
    _wrapped("settlement", r"\S{1,9} \d[\d.]{0,6}%|to be determined", "allocation"),
    _wrapped(
        "underlying|option|futures", rf"\S{{1,9}} (?:{_VERB}) \S{{1,9}}", "(?:security|symbols?)"
    ),
    # A label set midway down its list of legs.
    (
        r"(?i)^(1\) [^:]{1,300}?)\n{1,2}((?:new )?deliverable\s{1,2}per contract:)(?=\s{0,2}[2-9]\))",
        "\\2 \\1\n",
    ),
)


def clean(text: str) -> str:
    """The memo as the reviewer sees it, and as it is parsed."""
    text = rewrite(without_markup(text), _PAGES)
    if number := re.search(r"#\d{4,9}\b", text[:300]):
        # The head of each later page repeats the memo's number.
        text = text[: number.end()] + re.sub(rf"{number[0]}(?=\s)", "", text[number.end() :])
    text = tidy(text)
    return tidy(rewrite(rewrite(text, _GLUED), _WRAPPED))

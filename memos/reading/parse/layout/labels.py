"""Makes labels whole, where a line has wrapped inside one or a space beside it is lost."""

import re

from memos.reading.parse.layout.rules import Rule, rewrite
from memos.reading.text.patterns import exact, part

_LABELS = (
    "(?:New |Adjusted ){0,2}(?:Option |Futures? )?Symbols?",
    "(?:Effective |Ex-)?Date|Subject|(?:New |Contracts? )?Multiplier|Number of Contracts",
    "Strike (?:Divisor|Prices?)|Settlement (?:Allocation|Prices?)|Underlying Security",
    "(?:(?:New )?Deliverable )?[Pp]er Contract|(?:New )?Deliverable|CUSIPs?(?: Numbers?)?",
)
_HEADINGS = (
    "Contract Adjustment|New Deliverable|Pricing|Background|Disclaimer|Delayed Settlement"
    "|Acceleration of Expirations|Old Strike|New Strike"
)


def _either_case(pattern: str) -> str:
    """As a title or in capitals, with or without its spaces."""
    return f"(?:{pattern}|{pattern.upper()})".replace(" ", r"\s{0,2}")


def _spaced(found: re.Match[str]) -> str:
    """A label on a line of its own where it touches a word, and with its spaces back."""
    label = _LOST_SPACE.sub(r"\g<0> ", found[0])
    before = found.string[max(0, found.start() - 7) : found.start()]
    if before[-1:] not in ' \n-/("' and not before.endswith(("UP", "CONSOLI", "MAN")):
        label = f"\n{label}"
    after = found.string[found.end() : found.end() + 2]
    return f"{label}\n" if re.match(r"[A-Z][a-z]|\d", after) and label[-1] != ":" else label


_LOST_SPACE = exact(
    r"[a-z](?=[A-Z]|per\b|of[A-Z])|(?:NEW|DELIVERABLE|PER|CONTRACT(?!S)|DELAYED|OLD)(?=[A-Z]{3})",
    "NewMultiplier",
)
_VERB = "changes to|remains|becomes"
_TOUCHING = (
    Rule("-\n", r"-\n(?<=[a-z]-\n)(?=[a-z])", "-"),
    Rule(
        "",
        rf"(?=[A-FM-U])(?:{_either_case('|'.join(_LABELS))}\*? ?:|{_either_case(_HEADINGS)})",
        _spaced,
    ),
    Rule("", r"[A-Z](?<=[A-Z]{2})(?=Common|Ordinary|American|[Ss]hares)", r"\g<0> "),
    Rule(")", r"\d(?<=(?:[a-z]{2}|\w\))\d)(?=\) ?[\d$A-Z])", "\n\\g<0>"),
    Rule("", r"\d(?:(?<=[/ -]20\d\d)|(?<=/\d\d))(?=[A-Z][a-z]|\$)", "\\g<0>\n"),
    Rule("%", r"%(?=[A-Z])", "%\n"),
    Rule("", r":(?<=[A-Za-z]:)(?=[\w$(])", ": "),
    Rule(_VERB, rf"[A-Z\d](?={_VERB})", r"\g<0> "),
    Rule(_VERB, rf"(?:{_VERB})(?=[A-Z\d])", r"\g<0> "),
)


def _wrapped(needs: str, first: str, value: str, second: str) -> Rule:
    """A label on two lines, with the start of its value between the halves."""
    return Rule(
        needs,
        rf"(?i)\b(?=[cdfnosu])({first})\s{{1,2}}({value})\s{{1,2}}({second}\*?:) ?",
        "\\1 \\3 \\2\n",
    )


_LEGS = part(
    r"(?:(?-i:[A-Z\d]{1,7}): )?(?:\$|\d|\(1\)|(?<=\x20)(?-i:[A-Z])(?!er\s))[^:]{1,400}?",
    "1) 100 Acme",
)
_FACTOR = r"no change|unchanged|doubled|\d[\d.]{0,9}"
_PER_CONTRACT = r"deliverable\s{1,2}per\scontract"
_WRAPPED = (
    _wrapped("contract:", "(?:new )?(?-i:D)eliverable", _LEGS, r"per\scontract"),
    _wrapped("\ncontract:", "(?:new )?deliverable per", _LEGS, "contract"),
    _wrapped(
        "\ndeliverable|\nmultiplier",
        "new",
        r"[\d$][^:\n]{1,200}",
        f"(?:{_PER_CONTRACT}|multiplier)",
    ),
    _wrapped("multiplier:", "(?<!per )(?-i:C)ontracts?", _FACTOR, "multiplier"),
    _wrapped("\ndivisor:|\nprices:", "strike", _FACTOR, "(?:divisor|prices)"),
    _wrapped("number of", "number of", _FACTOR, "contracts"),
    _wrapped("allocation:", "settlement", r"\S{1,9} \d[\d.]{0,6}%|to be determined", "allocation"),
    _wrapped(
        "\nallocation:|\nprices:",
        "(?<=\n)(?:settlement|strike)",
        r"(?!allocation|prices?\b|divisor)[^\n]{1,200}",
        "(?<=\n)(?:allocation|prices)",
    ),
    _wrapped(
        "\nsecurity:|\nsymbol",
        "underlying|option|futures",
        rf"\S{{1,9}} (?:{_VERB}) \S{{1,9}}",
        "(?:security|symbols?)",
    ),
    # A label set partway down its list of legs.
    Rule(
        "\n1) ",
        rf"(?i)^(1\) [^:]{{1,300}}?)\n{{1,2}}((?:new )?{_PER_CONTRACT}:)(?=\s{{0,2}}(?:[2-9]\)"
        r"|cusip))",
        "\\2 \\1\n",
    ),
)


def with_whole_labels(text: str) -> str:
    return rewrite(rewrite(text, _TOUCHING), _WRAPPED)

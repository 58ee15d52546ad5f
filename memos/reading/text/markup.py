"""Takes out the marks of Markdown, HTML and LaTeX, and makes characters plain."""

import html
import re
import unicodedata
from collections.abc import Callable

Rule = tuple[re.Pattern[str], str | Callable[[re.Match[str]], str]]


def rules(*pairs: tuple[str, str | Callable[[re.Match[str]], str]]) -> list[Rule]:
    return [(re.compile(pattern, re.MULTILINE), replacement) for pattern, replacement in pairs]


def rewrite(text: str, steps: list[Rule]) -> str:
    for pattern, replacement in steps:
        text = pattern.sub(replacement, text)
    return text


_CHARACTERS = rules(
    # What UTF-8 dashes, quotes and spaces become when a tool takes them for Windows text.
    ("â€[“”‘’]", "-"),
    ("â€[™˜]", "'"),
    ("â€[œ\x9d]?", '"'),
    ("Â(?=[\xa0®])", ""),
    (r"[\u2010-\u2015\u2212\ufe58\ufe63\uff0d]|(?<= )[\xad\ufffd](?= )|(?<=\d)\xad(?=\d)", "-"),
    ("[‘’‚′´]", "'"),
    ("[“”„″]", '"'),
    ("[×✕]", " x "),
    (r"[→⇒\uf0e0]", " -> "),
    (r"[\x85\u2028\u2029]", "\n"),
    (r"[•●▪◦■·\ue000-\uf8ff]", " "),
    # A raised digit is a footnote's mark, and must not join the figure before it.
    (r"[¹²³\u2070-\u2079†‡]+", "*"),
    (r"[®™℠\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff]", ""),
    (r"\ufffe", "-"),
)
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f]")
_BLOCK_TAGS = "p|div|br|hr|tr|li|ul|ol|dl|dt|dd|h[1-6]|table|pre|section|article|blockquote|center"
_INLINE_TAGS = (
    "a|b|i|u|em|strong|span|font|sup|sub|small|big|mark|ins|code|img|html|body|meta|link|tbody|"
    r"thead|tfoot|col|colgroup|caption|header|footer|main|nav|math|figure|wbr|nobr|[a-z]+:\w+"
)
_HTML = rules(
    (r"(?s)<!--.*?(?:-->|\Z)", ""),
    (r"(?is)<(script|style|head|title|del|strike|s)(?:\s[^<>]*+)?>.*?(?:</\1\s*>|\Z)", ""),
    (r"(?i)<sup>\s*\(?\d\)?\s*</sup>", "*"),
    (rf"(?i)</?(?:{_BLOCK_TAGS})(?:\s[^<>]*+)?/?>", "\n"),
    (r"(?i)</?t[dh](?:\s[^<>]*+)?/?>", " "),
    (rf"(?i)</?(?:{_INLINE_TAGS})(?:\s[^<>]*+)?/?>|<[!?][^<>]*+>", ""),
)
_ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][\da-fA-F]{1,6}|\w{2,8});")
_LATEX = rules(
    (r"\$\$|\\[\[\]]|\\(?:begin|end)\{\w+\*?\}", "\n"),
    # Inline mathematics, told from two sums of money by its command or its leading letter.
    (r"(?<![\\\w])\$(?=[^$\n]{0,200}\\[a-z$])((?:\\.|[^$\n\\]){1,300}+)\$(?!\d)", r"\1"),
    (r"\\\((?=[^\n()]{0,80}(?:=|\\times))([^\n]{1,300}?)\\\)(?!\s*[+=])", r"\1"),
    (r"\\(?:times|cdot)(?![a-z])", " x "),
    (r"\\(?:text|math|operatorname)[a-z]{0,4}\s?\{([^{}]{0,300})\}", r"\1"),
    (r"\\(?:sub)*section\*?\{([^{}]{0,300})\}", "\n\\1\n"),
    (r"\\(?:left|right|q?quad|hline|item)(?![a-z])|\\[,;:! ]|\\\\|\\$", " "),
    (r"\{([,.])\}", r"\1"),
    (r"\\([$#*_%&().+\[\]|<>=~-])", r"\1"),
)
_FLAGS = "update|correct|revis|effective|repost|remind|amend|cancel|withdraw"
_MARKDOWN = rules(
    (r"(?<![\\\w])\$(\d?[A-Z]\w{0,7} ?=[^$\n]{1,200})\$(?!\d)", r"\1"),
    (r"!\[[^\[\]\n]{0,300}\]\([^()\n]*+\)|~~[^~\n]{1,300}~~", ""),
    (r"\[([^\[\]\n]{1,300})\]\((?:https?:|mailto:|www\.|[#/])[^()\n]*+\)", r"\1"),
    (r"^[ |:+]*+[-=_]{3}[-=_ |:+]*+$|^`{3}\w*$", ""),
    (r"^[ >]*+(?:#{1,6} (?!\d{4,9}\b)|#{2,6} ?)?(?:[-+] (?=\S)|\* (?=\(?\d\)|\$))?", ""),
    (r"(?<!\d)- (?=\d\) )", " "),
    # Three stars frame a flag such as UPDATE; fewer, in pairs, are emphasis.
    (r"\*(?: ?\*){2,}+", " \0 "),
    (r"\*\*|__|`|(?<![\w*])[*_](?=[\w(\"$])([^*_\n]{1,300})(?<=\S)[*_](?![\w*])", r"\1"),
    (r"\|", " "),
    (rf"(?i)\0(?=[^\0:]{{0,60}}?(?:{_FLAGS}))([^\0:]{{1,80}})\0", r"* * *\1* * *"),
    ("\0", ""),
)
_SPACING = rules((r"  +", " "), (r" ?\n ?", "\n"), (r"\n{3,}", "\n\n"))


def plain_characters(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", rewrite(text, _CHARACTERS))
    return _CONTROLS.sub("", text)


def tidy(text: str) -> str:
    """Single spaces, and at most one blank line."""
    return rewrite(text, _SPACING).strip()


def without_markup(text: str) -> str:
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\v", "\n")
    if "<" in text:
        text = rewrite(text, _HTML)
    text = plain_characters(_ENTITY.sub(lambda entity: html.unescape(entity[0]), text))
    text = re.sub(r"[^\S\n\f]+", " ", text)
    if "\\" in text or "$$" in text:
        text = rewrite(text, _LATEX)
    return tidy(rewrite(text, _MARKDOWN))

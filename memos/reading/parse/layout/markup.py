"""Takes out the marks of Markdown and LaTeX, and makes characters plain."""

import re
import unicodedata

from memos.reading.parse.layout.rules import Rule, rewrite

_CHARACTERS = (
    # What UTF-8 dashes, quotes and spaces become when a tool takes them for Windows text.
    Rule("â€", "â€[“”‘’]", "-"),
    Rule("â€", "â€[™˜]", "'"),
    Rule("â€", "â€[œ\x9d]?", '"'),
    Rule("â", "Â(?=[\xa0®])"),
    Rule("", r"[\u2010-\u2015\u2212\ufe58\ufe63\uff0d\ufffe]", "-"),
    Rule("\xad|\ufffd", r"(?<= )[\xad\ufffd](?= )|(?<=\d)\xad(?=\d)", "-"),
    Rule("", "[‘’‚′´]", "'"),
    Rule("", "[“”„″]", '"'),
    Rule("×|✕", "[×✕]", " x "),
    Rule("→|⇒|\uf0e0", r"[→⇒\uf0e0]", " -> "),
    Rule("\x85|\u2028|\u2029", r"[\x85\u2028\u2029]", "\n"),
    Rule("", r"[•●▪◦■·\u1680\ue000-\uf8ff]", " "),
    # A raised digit is a footnote's mark, and must not join the figure before it.
    Rule("", r"[¹²³\u2070-\u2079†‡]+", "*"),
    Rule("", r"[®™℠\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff]"),
)
_CONTROLS = re.compile(r"\x1b\[[\d;]{0,20}m|[\x00-\x08\x0e-\x1f\x7f-\x9f]")
_LATEX = (
    # Inline mathematics is told from two sums of money by its commands, or its leading symbol.
    Rule("$$|\\", r"\$\$|\\[\[\]]|\\(?:begin|end)\{\w+\*?\}", "\n"),
    Rule(
        "\\", r"\$(?<![\\\w]\$)(?=[^$\n]{0,200}\\[a-z$])((?:\\.|[^$\n\\]){1,300}+)\$(?!\d)", r"\1"
    ),
    Rule("=", r"\$(?<![\\\w]\$)(\d?[A-Z]\w{0,7} ?=[^$\n]{1,200})\$(?!\d)", r"\1"),
    Rule("\\(", r"\\\((?=[^\n()]{0,80}(?:=|\\times))([^\n]{1,300}?)\\\)(?! ?[+=])", r"\1"),
    Rule("\\", r"(?i)\\(?:times|cdot)(?![a-z])", " x "),
    Rule("\\", r"(?i)\\(?:text|math|operatorname)[a-z]{0,4} ?\{([^{}]{0,300})\}", r"\1"),
    Rule("section", r"\\(?:sub){0,2}section\*?\{([^{}]{0,300})\}", "\n\\1\n"),
    Rule("\\", r"\\(?:left|right|q?quad|hline|item)(?![a-z])|\\[,;:! ]|\\\\|\\$", " "),
    Rule("{", r"\{([,.])\}", r"\1"),
    Rule("\\", r"\\([$#*_%&().+\[\]|<>=~-])", r"\1"),
)
_FLAGS = "update|correct|revis|effective|repost|remind|amend|cancel|withdraw"
_MARKDOWN = (
    Rule("![|~~", r"!\[[^\[\]\n]{0,300}\]\([^()\n]*+\)|~~[^~\n]{1,300}~~"),
    Rule("](", r"\[([^\[\]\n]{1,300})\]\((?:https?:|mailto:|www\.|[#/])[^()\n]*+\)", r"\1"),
    Rule("---|===|___|```", r"^[ |:+]*+[-=_]{3}[-=_ |:+]*+$|^`{3}\w*$|(?:\| ?:?-{3,}+:? ?)++"),
    Rule("# |##|>", r"^[ >]*+(?:#{1,6} (?!\d{4,9}\b)|#{2,6} ?)|^ ?>[ >]*+|(?<= )#{1,6} (?=[A-Z*])"),
    # The dash of a subject or a heading that has wrapped is no bullet.
    Rule("\n- ", r"(?i)(?<=adjustment)\n(?=- (?:options|futures)\b)", " "),
    Rule("\n- ", r"(?i)(subject:.{1,200}(?:\n[^\n:]{1,200})??)\n(?=- (?![\w ]{1,30}:))", r"\1 "),
    Rule("\n- |\n* |\n - |\n * ", r"^ ?(?:-(?! \d+ -$)|\*(?= (?:\(?\d\)|\$))) (?=\S)", " "),
    Rule("- ", r"- (?<!\d- )(?<!\d - )(?=\d\) )", " "),
    # Three stars frame a flag such as UPDATE; any others in pairs are emphasis.
    Rule("*", r"\*(?: ?\*){2,}+", " \0 "),
    Rule("**|__|`", r"\*\*|__|`"),
    Rule("*|_", r"[*_](?<![\w*][*_])(?=[\w(\"$])([^*_\n]{1,300})(?<=\S)[*_](?![\w*])", r"\1"),
    Rule("\0", rf"(?i)\0(?=[^\0:]{{0,60}}?(?:{_FLAGS}))([^\0:]{{1,80}})\0", r"* * *\1* * *"),
    Rule("", r"[\0|]", " "),
)
_SPACING = (
    Rule("  ", r"  +", " "),
    Rule(" \n|\n ", r" \n ?|\n ", "\n"),
    Rule("\n\n\n", r"\n\n\n+", "\n\n"),
)


def plain_characters(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", rewrite(text, _CHARACTERS))
    return _CONTROLS.sub("", text)


def tidy(text: str) -> str:
    """Single spaces, and at most one blank line."""
    return rewrite(text, _SPACING).strip()


def without_markup(text: str) -> str:
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\v", "\n")
    text = tidy(plain_characters(text).replace("\t", " "))
    return tidy(rewrite(f"\n{text}", _LATEX + _MARKDOWN))

"""Text, Markdown and HTML: files that are characters throughout."""

import html
import re
from bisect import bisect

from memos.reading.display.shown import Shown
from memos.reading.sizes import check_tags

_PAGE = re.compile(r"(?i)<(?:!doctype html|html|body)\b")
_MARKDOWN = re.compile(r"\*\*\w|^#{1,6} \w|^\|", re.MULTILINE)
_NAMES = (
    "p|div|br|hr|li|[uod]l|d[td]|h[1-6]|table|t[rdh]|t(?:body|head|foot)|caption|col(?:group)?|pre|"
    "section|article|aside|header|footer|main|nav|figure|blockquote|center|details|summary|a|b|i|u|"
    "s|em|strong|span|font|su[pb]|small|big|mark|ins|del|strike|code|img|wbr|nobr|html|head|body|"
    r"title|meta|link|style|script|template|input|label|select|option|math|[a-z]+:\w+"
)
_TAG = rf"/?(?:{_NAMES})(?:\s[^<>]*+)?/?>"
_MARKUP = rf"{_TAG}|!--|[!?][^<>]*+>"
_ENTITY = r"(?:#\d{1,7}|#[xX][\da-fA-F]{1,6}|\w{2,8});"
_ANY_TAG = re.compile(f"(?i)<(?:{_MARKUP})")
_ANY_ENTITY = re.compile(f"&{_ENTITY}")
# As in <desk@example.com>, a price <$5, or Smith&notes.
_LITERAL = re.compile(f"(?i)<(?!{_MARKUP})|&(?!{_ENTITY})")
# Left open in text that is no page, as in <select one>, these would hide all the rest.
_HIDING = re.compile("select|template|details|script|style|title|head|s|del|strike")
_NEED_NO_END = re.compile("p|li|t[rdh]|d[td]|[bh]r|img|input|option")
_NEED_NO_VALUE = {"noshade", "nowrap", "clear", "disabled", "checked", "selected"}
_BLOCK = re.compile(r"(?i)<(/?)(?:p|div|li|t[dh])(?=[\s>])")
_OPENING = re.compile(r"<(?:!--|(\w+)(?=[\s>])([^<>]*+))")


def media_type(text: str) -> str:
    if _PAGE.search(text, 0, 4096):
        return "text/html"
    return "text/markdown" if _MARKDOWN.search(text, 0, 4096) else "text/plain"


def show(source: Shown, is_page: bool = False) -> Shown:
    text = source.text
    is_page = is_page or bool(_PAGE.search(text, 0, 4096))
    if not is_page and not _ANY_TAG.search(text):
        return Shown(_ANY_ENTITY.sub(lambda found: html.unescape(found[0]), text), source.doubts)
    check_tags(text.count("<"))
    # Imported here: most files have no tags, and every process of the site loads this module.
    from memos.reading.display import web_page

    if not is_page:
        text = _with_open_markup_as_text(_LITERAL.sub(lambda found: html.escape(found[0]), text))
    shown = web_page.show(text, keeps_lines=not is_page)
    return Shown(shown.text, source.doubts + shown.doubts)


def _with_open_markup_as_text(text: str) -> str:
    closed = {tag[1].lower(): tag.start() for tag in re.finditer(r"</(\w+)", text)}
    closed[""] = text.rfind("-->")
    blocks = [*_BLOCK.finditer(text)]

    def guarded(tag: re.Match[str]) -> str:
        name, rest = (tag[1] or "").lower(), (tag[2] or "").strip(" /")
        # Other bare words, as in "a <b then c> d", are attributes only if the tag is closed.
        after = bisect(blocks, tag.start(), key=re.Match.start)
        ends = _NEED_NO_END.fullmatch(name) or (after < len(blocks) and blocks[after][1])
        known = _NEED_NO_VALUE | ({"hidden"} if ends else set())
        unknown = "=" not in rest and {*rest.lower().split()} - known
        risky = not name or _HIDING.fullmatch(name) or unknown
        return f"&lt;{tag[0][1:]}" if risky and closed.get(name, -1) < tag.start() else tag[0]

    return _OPENING.sub(guarded, text)

"""Text, Markdown and HTML: files that are characters throughout."""

import re

from memos.reading.files.shown import Shown

_PAGE = re.compile(r"(?i)<(?:!doctype html|html|body)\b")
_MARKDOWN = re.compile(r"\*\*\w|^#{1,6} \w|^\|", re.MULTILINE)
_NAMES = (
    "p|div|br|hr|li|[uod]l|d[td]|h[1-6]|table|t[rdh]|t(?:body|head|foot)|caption|col(?:group)?|pre|"
    "section|article|aside|header|footer|main|nav|figure|blockquote|center|details|summary|a|b|i|u|"
    "s|em|strong|span|font|su[pb]|small|big|mark|ins|del|strike|code|img|wbr|nobr|html|head|body|"
    r"title|meta|link|style|script|template|input|label|select|option|[a-z]:\w+"
)
_TAG = rf"/?(?:{_NAMES})(?:\s[^<>]*+)?/?>"
_ANY_TAG = re.compile(f"(?i)<{_TAG}")
# As in <desk@example.com>, or a price <$5.
_NO_TAG = re.compile(rf"(?i)<(?!{_TAG}|[!?])")


def media_type(text: str) -> str:
    if _PAGE.search(text, 0, 4096):
        return "text/html"
    return "text/markdown" if _MARKDOWN.search(text, 0, 4096) else "text/plain"


def show(source: Shown, is_page: bool = False) -> Shown:
    text = source.text
    is_page = is_page or bool(_PAGE.search(text, 0, 4096))
    if not is_page and not _ANY_TAG.search(text):
        return source
    # Imported here: most files have no tags, and every process of the site loads this module.
    from memos.reading.files import web_page

    shown = web_page.show(text if is_page else _NO_TAG.sub("&lt;", text), keeps_lines=not is_page)
    return Shown(shown.text, source.doubts + shown.doubts)

"""The text of HTML. Each element is judged by its own tag and attributes, not by style sheets."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import lxml.html
from inscriptis.css_profiles import STRICT_CSS_PROFILE
from inscriptis.html_engine import Inscriptis
from inscriptis.model.config import ParserConfig

from memos.reading.display.shown import Shown, assemble, off_the_line, unread
from memos.reading.display.symbols import in_font
from memos.reading.result import UnreadableFile

# libxml2 ends an <s> at the next <p> and drops what follows </html>. Browsers do neither.
_STRIKE_TAG = re.compile(r"(?i)<(/?)(?:s|strike)(?=[\s>])")
_END_OF_PAGE = re.compile(r"(?i)</(?:body|html)\s*>")

# Made plain paragraphs, or inscriptis would set cells side by side and put bullets before items.
_BLOCK_TAGS = {
    *("table", "caption", "tr", "ul", "ol", "li", "dl", "dt", "dd", "hr", "div"),
    *("section", "center", "form", "fieldset", "legend", "details", "summary", "option"),
}
_CELL_TAGS = {"td", "th"}
_INLINE_TAGS = {"span", "a", "font", "small", "i", "em", "b", "strong", "u"}

# Each matches the start of a declaration in `_style`, which has no spaces.
_ZERO = r"(?:0*\.)?0+[a-z%]*(?=[;!)/,])"
_HIDDEN = re.compile(
    rf";(?:display:none|visibility:(?:hidden|collapse)|opacity:{_ZERO}"
    rf"|color:(?:transparent|rgba\((?:\d+,){{3}}{_ZERO})"
    rf"|transform:[^;]*scale[xy]?\({_ZERO}|(?:left|top|text-indent):-\d{{4}}|clip:rect\([01])"
)
_NO_SIZE = re.compile(rf";font(?:-size)?:{_ZERO}")
_NO_ROOM = re.compile(rf";(?:max-)?(?:height|width):{_ZERO}")
_CLIPPED = re.compile(r";clip(?:-path)?:(?!none|auto)")
_STRUCK = re.compile(r";text-decoration[a-z-]*:[^;]*line-through")
# Converters nudge text by a point, which nobody sees.
_SHIFT = r"-?(?:[2-9]|[1-9]\d|[\d.]*[1-9][\d.]*(?:em|%))"
_RAISED = re.compile(rf";(?:vertical-align|mso-text-raise):(?:super|sub|{_SHIFT})")
_OFFSET = re.compile(rf";(?:top|bottom):{_SHIFT}")
_BLOCK = re.compile(r";display:(?:block|flex|grid|list-item|table)")
_FONT = re.compile(r";font-family:([^,;]*)")


def show(source: str, keeps_lines: bool = False) -> Shown:
    """The page's text. `keeps_lines` is for tags that stand in plain text or Markdown."""
    root = _parsed(f"<pre>{source}" if keeps_lines else source)
    for element in [*filter(_is_hidden, root.iterfind(".//body//*"))]:
        element.drop_tree()
    doubts = [
        unread(f'The web page may clip "{element.text_content().strip()[:60]}" out of sight')
        for element in root.iter()
        if _CLIPPED.search(_style(element)) and re.search(r"\d", element.text_content())
    ]
    for element in root.iter():
        _mark_text(element)
    for element in root.iter():
        _simplify(element)
    # inscriptis unescapes text a second time. A soft hyphen in plain text may stand for a dash.
    _rewrite(root, lambda text: text.replace("&", "&amp;").replace("\xad", "\xad" * keeps_lines))
    try:
        text = Inscriptis(root, ParserConfig(css=STRICT_CSS_PROFILE)).get_text()
    except RecursionError:
        raise UnreadableFile("damaged", "The web page's tags are nested too deeply.") from None
    return assemble([text], doubts)


def _parsed(source: str) -> Any:
    parser = lxml.html.HTMLParser(
        encoding="utf-8", huge_tree=True, remove_comments=True, remove_pis=True
    )
    source = _END_OF_PAGE.sub("", _STRIKE_TAG.sub(r"<\1del", source)).replace("\0", "")
    root = lxml.html.document_fromstring(f"{source}<p>".encode(errors="replace"), parser)
    if parser.error_log.filter_from_fatals():
        raise UnreadableFile(
            "damaged", "The web page is damaged, or its tags are nested too deeply."
        )
    # lxml reads control characters, but refuses to have them written back.
    _rewrite(root, partial(re.sub, r"[\x01-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " "))
    return root


def _style(element: Any) -> str:
    """The element's own style, as `;name:value;name:value;`."""
    return f";{''.join(element.get('style', '').lower().split())};"


def _is_hidden(element: Any) -> bool:
    style = _style(element)
    if element.tag in ("template", "noscript") or "hidden" in element.attrib:
        return True
    cut_off = _NO_ROOM.search(style) and ";overflow:hidden" in style
    too_small = _NO_SIZE.search(style) and not _only_holds_columns(element)
    return bool(_HIDDEN.search(style) or cut_off or too_small)


def _only_holds_columns(element: Any) -> bool:
    """Whether all its text is in elements that may set their own font size, as in a newsletter."""
    has_own_text = "".join(element.xpath("text()")).strip()
    return not has_own_text and bool(element.xpath(".//*[@class or contains(@style, 'font')]"))


def _is_raised(element: Any) -> bool:
    style = _style(element)
    shifted = _RAISED.search(style) or (";position:relative" in style and _OFFSET.search(style))
    return element.tag in ("sup", "sub") or bool(shifted and element.tag in _INLINE_TAGS)


def _mark_text(element: Any) -> None:
    """Blanks what is struck out, and tags what is raised, so that neither joins a figure."""
    font = _FONT.search(_style(element))
    if element.text and (name := font[1].strip("\"'") if font else element.get("face")):
        element.text = in_font(element.text, name)
    if element.tag == "del" or _STRUCK.search(_style(element)):
        _rewrite(element, partial(re.sub, r"\S", ""))
    elif _is_raised(element) and not any(map(_is_raised, element.iterancestors())):
        _rewrite(element, off_the_line)


def _simplify(element: Any) -> None:
    """Leaves inscriptis only blocks and inline text. It would take `display: flex` for inline."""
    style = _style(element)
    if element.tag in _CELL_TAGS:
        element.tag, element.tail = "span", f" {element.tail or ''}"
        element.text = f" {element.text or ''}"
    elif element.tag in _BLOCK_TAGS or (_BLOCK.search(style) and element.tag != "br"):
        element.tag = "p"
    parent = element.getparent()
    # The parent was simplified first, so it has a style only if it keeps its lines.
    parent_keeps_lines = parent is not None and parent.get("style")
    keeps_lines = element.tag == "pre" or ";white-space:pre" in style or parent_keeps_lines
    element.set("style", "white-space: pre" if keeps_lines else "")


def _rewrite(element: Any, change: Callable[[str], str]) -> None:
    """Changes every piece of text inside the element."""
    element.text = change(element.text or "")
    for inner in element.iterdescendants():
        inner.text, inner.tail = change(inner.text or ""), change(inner.tail or "")

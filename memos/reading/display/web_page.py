"""The text of HTML, as a browser shows it."""

import re
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import cssselect2
from lxml import etree

from adjustments.findings import Finding
from memos.reading.display.css import Sheet, Styles
from memos.reading.display.css_values import CLEAR, Style, colour_in, is_tiny, pixels
from memos.reading.display.shown import Shown, assemble, off_the_line, unread
from memos.reading.display.symbols import in_font
from memos.reading.result import Refused

# libxml2 ends an <s> at the next <p> and drops what follows </html>. Browsers do neither.
_STRIKE_TAG = re.compile(r"(?i)<(/?)(?:s|strike)(?=[\s>])")
_END_OF_PAGE = re.compile(r"(?i)</(?:body|html)\s*>")
_SPACES = re.compile(r"[ \t\r\n]+")
_TELLING_CLASS = re.compile(
    r"(?i)hidden|\bhide\b|invisible|d-none|sr-only|strike|struck|line-through|deleted|\bsup(?:er|\b)"
    r"|footnote-?ref"
)
_HIDDEN = {"hidden": True, "collapse": True, "visible": False, "initial": False}
_A_MARK = re.compile(r"[(\[]?\d[\d,.()\[\] ]*")
_RUNS_ON = re.compile(r"(?:[^\W_]|\d[.,])\Z")
_RUNS_INTO = re.compile(r"[^\W_]|[.,]\d")
_VARIES = "that looks different on some screens or browsers"
_FADES_IN = "that shows only if an animation brings it in"
_AT_TOP = "at the top of its line, which may be a footnote's mark"
_OFF_SCREEN = -900
# Pixels in 1% of a page's width, and of a line's height.
_SCREEN, _LINE = 10, 0.16


@dataclass(frozen=True, slots=True)
class _Look:
    """What an element hands down to all that is inside it."""

    keeps_lines: bool
    struck: bool = False
    invisible: bool = False
    tiny: bool = False
    off_line: bool = False
    colour: str = ""
    ground: str = colour_in("white", "")
    font: str = ""

    def within(self, style: Style) -> "_Look":
        spacing = style.get("white-space")
        ground = colour_in(style.get("background-image") or style.get("background", ""), CLEAR)
        return _Look(
            keeps_lines=spacing.startswith(("pre", "break")) if spacing else self.keeps_lines,
            struck=self.struck or "line-through" in style.get("text-decoration", ""),
            invisible=_HIDDEN.get(style.get("visibility", ""), self.invisible),
            tiny=is_tiny(style, self.tiny),
            off_line=_edge(style) == "" and (self.off_line or _is_shifted(style)),
            colour=colour_in(style.get("color", ""), self.colour),
            ground=self.ground if ground in ("none", CLEAR) else ground,
            font=style.get("font-family", self.font).split(",")[0].strip("\"' "),
        )


# For the breaks around a block or cell, which the page's text does not hold.
_EDGE = _Look(keeps_lines=True)


class _IfJoined(NamedTuple):
    """An element's words, where they start in the text, and the doubt if they touch others."""

    start: int
    words: str
    doubt: str


def show(source: str, keeps_lines: bool = False) -> Shown:
    """`keeps_lines` is for tags that stand in plain text or Markdown."""
    parser = etree.HTMLParser(
        encoding="utf-8", huge_tree=True, remove_comments=True, remove_pis=True
    )
    source = _END_OF_PAGE.sub("", _STRIKE_TAG.sub(r"<\1del", source)).replace("\0", "")
    root = etree.fromstring(source.encode(errors="replace"), parser)
    if parser.error_log.filter_from_fatals():
        raise Refused("damaged", "The web page is damaged, or its tags are nested too deeply.")
    try:
        return Shown("") if root is None else _Page(root).show(_Look(keeps_lines))
    except RecursionError:
        # cssselect2 recurses over an element's earlier siblings too.
        cause = "are nested too deeply, or look back over too many elements"
        raise Refused("damaged", f"The web page's styles {cause}.") from None


class _Page:
    def __init__(self, root: Any) -> None:
        self.root, self.sheet = root, Sheet(root)
        self.doubts: list[Finding] = []
        self._length = 0
        # Each with where it ends, and whether in a space of its own.
        self._if_joined: list[tuple[_IfJoined, int, bool]] = []

    def show(self, look: _Look) -> Shown:
        pieces: list[str] = []
        ends_in_space = False
        # A stack, since tags that are never closed nest deeper than Python recurses.
        stack: list[tuple[Any, _Look]] = [
            (cssselect2.ElementWrapper.from_html_root(self.root), look)
        ]
        while stack:
            item, look = stack.pop()
            if isinstance(item, str):
                pieces.append(self._words(item, look))
                self._length += len(pieces[-1])
                if pieces[-1] and look is not _EDGE:
                    ends_in_space = pieces[-1][-1].isspace()
            elif isinstance(item, _IfJoined):
                self._if_joined.append((item, self._length, ends_in_space))
            else:
                stack += reversed(self._contents(item, look))
        text = "".join(pieces)
        self._question_joined(text)
        if self.sheet.unranked:
            self._doubt("layers of styles whose order is different in some browsers")
        return assemble(pieces, self.doubts)

    def _question_joined(self, text: str) -> None:
        for (at, words, what), end, ends_in_space in self._if_joined:
            runs_on = _RUNS_ON.search(text, max(at - 2, 0), at)
            if not words:
                # An empty element matters only inside a word.
                if runs_on and _RUNS_INTO.match(text, at):
                    self._question(" ".join(text[max(at - 9, 0) : at + 9].split()), what)
            elif runs_on or (_RUNS_INTO.match(text, end) and not ends_in_space):
                self._question(words, what)

    def _contents(self, wrapper: Any, outer: _Look) -> list[tuple[Any, _Look]]:
        element, (styles, *otherwise) = wrapper.etree_element, self.sheet.styles(wrapper)
        hints = {"color": "color", "font-family": "face", "background": "bgcolor"}
        style = {key: element.get(old).lower() for key, old in hints.items() if element.get(old)}
        if element.tag == "font" and element.get("size"):
            style["size"] = "medium"
        style |= styles[None]
        if_joined = self._check(element, style, [styles, *otherwise], outer)
        last = [(if_joined, outer)] if if_joined else []
        if _is_gone(style):
            return last
        look = outer.within(style)
        names = element.get("class", "")
        if self.sheet.incomplete and look == outer and _TELLING_CLASS.search(names):
            self._doubt(f'a style sheet in another file, which may hide or raise "{names[:60]}"')
        text, children = element.text or "", list(wrapper.iter_children())
        if element.tag == "input" and element.get("type", "text") in ("text", "number", "date"):
            text = f" {element.get('value', '')} "
        elif element.tag == "select":
            chosen = element.xpath(".//option[@selected]") or element.xpath(".//option")
            text, children = f" {chosen[0].text or ''} " if chosen else "", []
        inside: list[tuple[Any, _Look]] = [(text, look)]
        for child in children:
            inside += [(child, look), (child.etree_element.tail or "", look)]
        for added in (styles.get(side, {}) for side in ("before", "after")):
            words = added.get("content", "")
            if _may_fade_in(added) and not _is_gone(added) and any(map(str.isalnum, words)):
                self._question(words, _FADES_IN)
        before, after = _added(styles, look)
        edge = _edge(style), _EDGE
        if element.tag == "br":
            return [("\n", _Look(keeps_lines=True)), *last]
        return [edge, before, *inside, after, edge, *last]

    def _check(
        self, element: Any, style: Style, ways: list[Styles], outer: _Look
    ) -> _IfJoined | None:
        """`ways` are the styles that the element may have, the first of which is followed."""
        if ways[1:] and len({_effect(each, outer) for each in ways}) > 1:
            added = (text for each in ways for text, _ in _added(each, outer))
            words = _start_of(element) or "".join(filter(str.isalnum, "".join(added)))
            if not words:
                return _IfJoined(self._length, "", _VARIES)
            self._question(words, _VARIES)
        elif _is_cut_off(style) and not _has_box(style):
            self._question(_start_of(element), "that is cut off only if it has a box of its own")
        elif _may_fade_in(style) and not _is_gone(style):
            self._question(_start_of(element), _FADES_IN)
        elif any(_is_at_top(each[None]) for each in ways):
            if not _A_MARK.fullmatch(words := _start_of(element)):
                return None
            if "font-size" not in style and element.tag not in ("sup", "small"):
                return _IfJoined(self._length, words, _AT_TOP)
            self._question(words, _AT_TOP)
        elif any(_edge(each[None]) != _edge(style) for each in ways[1:]):
            return _IfJoined(self._length, _start_of(element), _VARIES)
        return None

    def _question(self, words: str, what: str) -> None:
        if words:
            self._doubt(f'"{words[:60]}" {what}')

    def _words(self, text: str, look: _Look) -> str:
        if not look.keeps_lines:
            # In plain text, a soft hyphen between figures may stand for a dash.
            text = _SPACES.sub(" ", text).replace("\xad", "")
        if look.struck or look.invisible or look.tiny or look.colour == CLEAR:
            # Words that are struck out or invisible still take room, and so part their neighbours.
            return "\n" if "\n" in text else " " * (" " in text)
        if look.colour == look.ground and text.strip():
            self._doubt(f'text in the colour of its background: "{text.strip()[:60]}"')
        text = in_font(text, look.font)
        return off_the_line(text) if look.off_line else text

    def _doubt(self, what: str) -> None:
        self.doubts.append(unread(f"The web page has {what}"))


def _edge(style: Style) -> str:
    display = style.get("display", "inline")
    if display == "table-cell":
        return " "
    return "" if display.startswith(("inline", "contents", "initial", "unset")) else "\n"


def _start_of(element: Any) -> str:
    texts = [element.get("value", "")] if element.tag == "input" else element.itertext()
    return "".join(islice(filter(str.strip, texts), 5)).strip()


def _added(styles: Styles, look: _Look) -> list[tuple[str, _Look]]:
    """The words that a style puts before and after its element."""
    sides = (styles.get(side, {}) for side in ("before", "after"))
    return [
        ("" if _is_gone(each) or _may_fade_in(each) else each.get("content", ""), look.within(each))
        for each in sides
    ]


def _effect(styles: Styles, outer: _Look) -> object:
    """What a style does to the words, and not only to their looks."""
    look, gone = outer.within(styles[None]), _is_gone(styles[None])
    words, unseen = (text for text, _ in _added(styles, look)), look.colour in (CLEAR, look.ground)
    fades = _may_fade_in(styles[None])
    return gone or (look.struck, look.invisible, look.tiny, look.off_line, unseen, fades, *words)


def _has_box(style: Style) -> bool:
    return style.get("display", "inline") != "inline" or "position" in style or "float" in style


def _length(style: Style, name: str, default: float, percent: float | None = None) -> float:
    return default if (size := pixels(style.get(name), percent)) is None else size


def _is_gone(style: Style) -> bool:
    placed = style.get("position") in ("absolute", "fixed", "relative")
    return (
        style.get("display") == "none"
        or (_length(style, "opacity", 1) == 0 and not _may_fade_in(style))
        or (placed and any(_length(style, s, 0, _SCREEN) < _OFF_SCREEN for s in ("left", "top")))
        or _is_cut_off(style)
    )


def _may_fade_in(style: Style) -> bool:
    animated = style.get("animation", "none") not in ("none", "unset", "initial")
    return animated and _length(style, "opacity", 1) == 0


def _is_cut_off(style: Style) -> bool:
    cut = style.get("overflow") in ("hidden", "clip") or "clip" in style
    flat = any(_length(style, side, 2) <= 1 for side in ("height", "max-height", "width"))
    return (cut and flat) or _length(style, "text-indent", 0, _SCREEN) < _OFF_SCREEN


def _is_at_top(style: Style) -> bool:
    """There, letters stand higher than the rest only if they are smaller."""
    return style.get("vertical-align") in ("top", "text-top") and not _edge(style)


def _is_shifted(style: Style) -> bool:
    align = style.get("vertical-align", "")
    shifts = [align, style.get("mso-text-raise")]
    if style.get("position") == "relative":
        shifts += [style.get("top"), style.get("bottom")]
    return (
        (_is_at_top(style) and "font-size" in style and "display" not in style)
        or bool({align, style.get("font-variant-position")} & {"super", "sub"})
        or any(abs(pixels(shift, _LINE) or 0) >= 2 for shift in shifts)
    )

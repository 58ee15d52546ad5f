"""The style that a web page's own rules give each element, on a desktop screen."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import cssselect2
import tinycss2
from tinycss2 import color4

Style = dict[str, str]
# An element's own under None, and that of `before` and `after` if it has them.
Styles = dict[str | None, Style]
CLEAR = "transparent"
# What a browser does before any rule of the page.
_BROWSER = """
head, script, style, title, template, noscript, datalist, rp, [hidden], dialog:not([open]),
input[type=hidden i], details:not([open]) > :not(summary) { display: none }
p, div, hr, tr, li, ul, ol, dl, dt, dd, h1, h2, h3, h4, h5, h6, table, caption, pre, section,
article, aside, header, footer, main, nav, address, blockquote, center, figure, figcaption, form,
fieldset, legend, details, summary, option { display: block }
td, th { display: table-cell }
del { text-decoration: line-through }
sup { vertical-align: super }
sub { vertical-align: sub }
pre, textarea, xmp { white-space: pre }
"""
_ALIASES = {"text-decoration-line": "text-decoration", "background-color": "background"}
_DESKTOP_PIXELS = 1280
_PIXELS = {"": 1, "px": 1, "pt": 4 / 3, "pc": 16, "in": 96, "cm": 37.8, "mm": 3.78}
_PIXELS |= {"em": 16, "rem": 16, "ex": 8, "ch": 8, "vw": _DESKTOP_PIXELS / 100, "vh": 8}
_OF_THE_OUTER_FONT = re.compile(r"[\d.]*[1-9][\d.]*(?:%|em|ex|ch)|smaller|larger|inherit|unset")
# In the `font` shorthand, the size follows any style and weight.
_SIZE_IN_FONT = re.compile(r"(?:^| )([\d.]+[a-z%]+|0|inherit|unset)(?=[ /]|$)")
_LENGTH = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))([a-z%]*)")
_WIDTH = re.compile(r"\( ?(?:(min|max)-(?:device-)?width ?:|width ?([<>])=?) ?([\d.]+[a-z]*) ?\)")
_NOT_HERE = re.compile("print|speech|dark|portrait")
_NO_ALPHA = re.compile(r"\w+\(var\(.*[,/] ?0\)")
# Whose rules win, from the weakest. Among important ones, a layer's outrank the page's.
_BUILT_IN, _LAYER, _PAGE, _FIRM_LAYER, _INLINE = range(5)


def pixels(value: str | None, percent: float | None = None) -> float | None:
    """None where the length cannot be told. `percent` is the pixels in 1%, if that is known."""
    if not (found := _LENGTH.fullmatch((value or "").strip())):
        return None
    number, unit = float(found[1]), percent if found[2] == "%" else _PIXELS.get(found[2])
    return number and (unit and number * unit)


def colour_in(value: str, outer: str) -> str:
    """One spelling for each colour, where the library knows it."""
    if value in ("", "inherit", "unset", "currentcolor"):
        return outer
    with suppress(ValueError):
        if isinstance(colour := color4.parse_color(value), color4.Color):
            plain = colour.to("srgb") if colour.space == "hsl" else colour
            return str(plain) if colour.alpha else CLEAR
    return CLEAR if _NO_ALPHA.fullmatch(value) else value


def is_tiny(style: Style, within_tiny: bool) -> bool:
    """Whether letters are too small to be seen. A size that cannot be told is one that can."""
    size = style.get("size", "inherit")
    if _OF_THE_OUTER_FONT.fullmatch(size):
        return within_tiny
    # A page may have given its root any size, so of `rem` only 0 is sure.
    return (known := pixels(size)) is not None and known < (0.01 if size.endswith("rem") else 2)


class Sheet:
    """`incomplete` is whether the page takes rules from another file, which is never fetched."""

    def __init__(self, root: Any) -> None:
        self.matcher = cssselect2.Matcher()
        links = (link.get("rel", "").lower() for link in root.iter("link"))
        self.incomplete = any("stylesheet" in rel for rel in links)
        self._add(_BROWSER, _BUILT_IN)
        for style in root.xpath("//style[not(ancestor::template or ancestor::noscript)]"):
            self._add_for(style.get("media", ""), style.text or "", _PAGE)

    def _add_for(self, media: str, rules: Any, origin: int, unsure: bool = False) -> None:
        media = " ".join(media.lower().split())
        unknown = "(" in _WIDTH.sub("", media)
        if _on_screen(media) or (unknown and "not " in media):
            self._add(rules, origin, unsure or unknown)

    def _add(self, rules: Any, origin: int, unsure: bool = False) -> None:
        """`unsure` rules are under a condition that cannot be judged here."""
        for rule in tinycss2.parse_stylesheet(rules, skip_comments=True, skip_whitespace=True):
            if rule.type == "qualified-rule":
                declared = list(_declarations(rule.content))
                # A browser too drops a rule whose selector it does not know.
                with suppress(cssselect2.SelectorError, SyntaxError, AttributeError, StopIteration):
                    for selector in cssselect2.compile_selector_list(rule.prelude):
                        self.matcher.add_selector(selector, (origin, unsure, declared))
            elif rule.type == "at-rule":
                name, condition = rule.lower_at_keyword, tinycss2.serialize(rule.prelude)
                self.incomplete |= name == "import"
                if name == "media":
                    self._add_for(condition, rule.content or "", origin, unsure)
                elif name == "layer":
                    self._add(rule.content or "", _LAYER, unsure)
                elif name in ("supports", "container"):
                    self._add(rule.content or "", origin, unsure=True)

    def styles(self, element: Any) -> list[Styles]:
        """One, or else without and with the rules that may or may not apply."""
        matches = [(pseudo, *rule) for _, _, pseudo, rule in self.matcher.match(element)]
        sure = [match for match in matches if not match[2]]
        ways = [sure] if sure == matches else [sure, matches]
        return [_cascade(element, each) for each in ways]


def _cascade(element: Any, matches: list[Any]) -> Styles:
    ranked = [
        (firm, _FIRM_LAYER if firm and origin == _LAYER else origin, pseudo, name, value)
        for pseudo, origin, _, declared in matches
        for firm, name, value in declared
    ]
    inline = _declarations(element.etree_element.get("style", ""))
    ranked += [(important, _INLINE, None, name, value) for important, name, value in inline]
    styles: Styles = {None: {}}
    # Matches come in order of specificity, which a stable sort keeps.
    for *_, pseudo, name, value in sorted(ranked, key=lambda one: one[:2]):
        styles.setdefault(pseudo, {})[name] = value
    return styles


def _declarations(source: Any) -> Iterator[tuple[bool, str, str]]:
    for one in tinycss2.parse_blocks_contents(source) if source else ():
        if one.type == "declaration":
            tokens = [token for token in one.value if token.type != "comment"]
            value = tinycss2.serialize(tokens).strip().lower()
            if one.lower_name == "content":
                value = "".join(token.value for token in tokens if token.type == "string")
            elif one.lower_name == "font":
                size = _SIZE_IN_FONT.search(value)
                yield one.important, "size", size[1] if size else "medium"
            elif one.lower_name == "font-size":
                yield one.important, "size", value
            yield one.important, _ALIASES.get(one.lower_name, one.lower_name), value


def _on_screen(media: str) -> bool:
    def holds(query: str) -> bool:
        fits = all(
            ((pixels(width) or 0) <= _DESKTOP_PIXELS) == (bound == "min" or sign == ">")
            for bound, sign, width in _WIDTH.findall(query)
        )
        return (fits and not _NOT_HERE.search(query)) != query.strip().startswith("not ")

    return any(map(holds, media.split(",")))

"""The style that a web page's own rules give each element, on a desktop screen."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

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
_NO_ALPHA = re.compile(r"\w+\((?:var\([^()]*\) ?,|(?:[^,]+,){3}|.*/) ?0(?:\.0+)?%?\)")
# Whose rules win, from the weakest.
_BUILT_IN, _PAGE, _INLINE = range(3)
_MOST_CONDITIONS = 20


class _Place(NamedTuple):
    """Where a rule stands: in which layers, and under which conditions that cannot be judged."""

    origin: int
    layers: tuple[int, ...] = ()
    unsure: frozenset[str] = frozenset()

    def under(self, condition: str) -> "_Place":
        return self._replace(unsure=self.unsure | {condition})

    def rank(self, important: bool) -> tuple[float, ...]:
        """A later layer wins, and no layer wins over any. Among important rules it is reversed."""
        order = (-at if important else at for at in (*self.layers, math.inf))
        return important, self.origin, *order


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
        self._layers: dict[object, int] = {}
        self._add(_BROWSER, _Place(_BUILT_IN))
        for style in root.xpath("//style[not(ancestor::template or ancestor::noscript)]"):
            self._add_for(style.get("media", ""), style.text or "", _Place(_PAGE))

    def _add_for(self, media: str, rules: Any, place: _Place) -> None:
        media = " ".join(media.lower().split())
        unknown = "(" in _WIDTH.sub("", media)
        if _on_screen(media) or (unknown and "not " in media):
            self._add(rules, place.under(media) if unknown else place)

    def _add(self, rules: Any, place: _Place) -> None:
        for rule in tinycss2.parse_stylesheet(rules, skip_comments=True, skip_whitespace=True):
            if rule.type == "qualified-rule":
                declared = list(_declarations(rule.content))
                # A browser too drops a rule whose selector it does not know.
                with suppress(cssselect2.SelectorError, SyntaxError, AttributeError, StopIteration):
                    for selector in cssselect2.compile_selector_list(rule.prelude):
                        self.matcher.add_selector(selector, (place, declared))
            elif rule.type == "at-rule":
                name, condition = rule.lower_at_keyword, tinycss2.serialize(rule.prelude)
                self.incomplete |= name == "import"
                if name == "media":
                    self._add_for(condition, rule.content or "", place)
                elif name == "layer":
                    for layer in condition.split(",")[: 1 if rule.content else None]:
                        self._add(rule.content or "", self._in_layer(layer, place))
                elif name in ("supports", "container"):
                    self._add(rule.content or "", place.under(condition))

    def _in_layer(self, name: str, place: _Place) -> _Place:
        """Layers rank as they are first named. One without a name is always new."""
        layers = place.layers
        for part in name.strip().split("."):
            layers += (self._layers.setdefault((layers, part or object()), len(self._layers)),)
        return place._replace(layers=layers)

    def styles(self, element: Any) -> list[Styles]:
        """First under no doubtful condition, then under each alone and under all."""
        matches = [(pseudo, *rule) for _, _, pseudo, rule in self.matcher.match(element)]
        each = [*dict.fromkeys(place.unsure for _, place, _ in matches)]
        ways = dict.fromkeys([frozenset(), *each[:_MOST_CONDITIONS], frozenset().union(*each)])
        return [_cascade(element, [m for m in matches if m[1].unsure <= way]) for way in ways]


def _cascade(element: Any, matches: list[Any]) -> Styles:
    ranked = [
        (place.rank(firm), pseudo, name, value)
        for pseudo, place, declared in matches
        for firm, name, value in declared
    ]
    inline = _declarations(element.etree_element.get("style", ""))
    ranked += [((firm, _INLINE), None, name, value) for firm, name, value in inline]
    styles: Styles = {None: {}}
    # Matches come in order of specificity, which a stable sort keeps.
    for _, pseudo, name, value in sorted(ranked, key=lambda one: one[0]):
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

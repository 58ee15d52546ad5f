"""What CSS's lengths, colours and media queries come to, on a desktop screen."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

import tinycss2
from tinycss2 import color4

Style = dict[str, str]
CLEAR = "transparent"
_ALIASES = {
    "text-decoration-line": "text-decoration",
    "background-color": "background",
    "animation-name": "animation",
}
_DESKTOP_PIXELS = 1280
_PIXELS = {"": 1, "px": 1, "pt": 4 / 3, "pc": 16, "in": 96, "cm": 37.8, "mm": 3.78}
_PIXELS |= {"em": 16, "rem": 16, "ex": 8, "ch": 8, "vw": _DESKTOP_PIXELS / 100, "vh": 8}
_OF_THE_OUTER_FONT = re.compile(r"[\d.]*[1-9][\d.]*(?:%|em|ex|ch)|smaller|larger|inherit|unset")
# In the `font` shorthand, the size follows any style and weight.
_SIZE_IN_FONT = re.compile(r"(?:^| )([\d.]+[a-z%]+|0|inherit|unset)(?=[ /]|$)")
_LENGTH = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))([a-z%]*)")
_WIDTH = re.compile(r"\( ?(?:(min|max)-(?:device-)?width ?:|width ?([<>])=?) ?([\d.]+[a-z]*) ?\)")
_NOT_HERE = re.compile("print|speech|dark|portrait")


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
    return CLEAR if _has_no_alpha(tinycss2.parse_one_component_value(value)) else value


def _has_no_alpha(colour: Any) -> bool:
    """Of a colour with variables in it, one of which may stand for red, green and blue."""
    parts = [part for part in getattr(colour, "arguments", ()) if part.type != "whitespace"]
    if len(parts) < 3 or parts[-1].type not in ("number", "percentage") or parts[-1].value:
        return False
    return bool(parts[-2] == "/" or (parts[-2] == "," and parts.count(",") in (1, 3)))


def is_tiny(style: Style, within_tiny: bool) -> bool:
    """Whether letters are too small to be seen. A size that cannot be told is one that can."""
    size = style.get("size", "inherit")
    if _OF_THE_OUTER_FONT.fullmatch(size):
        return within_tiny
    # A page may have given its root any size, so of `rem` only 0 is sure.
    return (known := pixels(size)) is not None and known < (0.01 if size.endswith("rem") else 2)


def declarations(block: Iterable[Any]) -> Iterator[tuple[bool, str, str]]:
    """Whether each is important, its name and its value."""
    for one in block:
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


def holds_here(media: str) -> bool | None:
    """None where that depends on more than the screen's width."""
    unknown = "(" in _WIDTH.sub("", media)
    if _on_screen(media) or (unknown and "not " in media):
        return None if unknown else True
    return False


def _on_screen(media: str) -> bool:
    def holds(query: str) -> bool:
        fits = all(
            ((pixels(width) or 0) <= _DESKTOP_PIXELS) == (bound == "min" or sign == ">")
            for bound, sign, width in _WIDTH.findall(query)
        )
        return (fits and not _NOT_HERE.search(query)) != query.strip().startswith("not ")

    return any(map(holds, media.split(",")))

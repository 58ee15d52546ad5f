"""How a run of a Word document looks, once its styles are applied."""

from dataclasses import dataclass
from functools import cache
from typing import Any

_HALF_POINTS = {"pt": 2, "pc": 24, "pi": 24, "in": 144, "cm": 56.7, "mm": 5.67}
_ON = ("1", "true", "on")
Properties = dict[str, str]


@dataclass(frozen=True, slots=True)
class Look:
    """`rise` and `size` are in half points."""

    hidden: bool
    struck: bool
    script: bool
    rise: float
    size: float
    font: str
    white: bool


def attribute(element: Any, name: str, default: str = "") -> str:
    """In any namespace, since strict documents have their own."""
    pairs = () if element is None else element.items()
    return next((value for key, value in pairs if key.rpartition("}")[2] == name), default)


def is_on(switch: Any) -> bool:
    return switch is not None and attribute(switch, "val", "1") in _ON


def tag_of(element: Any) -> str:
    return str(element.tag).rpartition("}")[2]


def _properties(holder: Any) -> Properties:
    return {
        tag_of(one): attribute(one, "ascii" if tag_of(one) == "rFonts" else "val", "1")
        for one in (() if holder is None else holder.iterfind("{*}rPr/*"))
    }


def _half_points(measure: str) -> float:
    unit = _HALF_POINTS.get(measure[-2:])
    return float(measure[:-2]) * unit if unit else float(measure)


class Styles:
    def __init__(self, root: Any) -> None:
        styles = [] if root is None else root.findall("{*}style")
        self.by_id = {attribute(style, "styleId"): style for style in styles}
        self.usual = {attribute(s, "type"): s for s in styles if attribute(s, "default") in _ON}
        self.defaults = _properties(None if root is None else root.find(".//{*}rPrDefault"))
        self._inherited = cache(self._inherit)

    def lineage(self, kind: str, name: str) -> list[Any]:
        """A style and those that it is based on, the remotest first."""
        found: list[Any] = []
        style = self.by_id.get(name, self.usual.get(kind))
        while style is not None and style not in found:
            found.insert(0, style)
            style = self.by_id.get(attribute(style.find("{*}basedOn"), "val"))
        return found

    def _inherit(self, kind: str, name: str) -> Properties:
        return {k: v for one in self.lineage(kind, name) for k, v in _properties(one).items()}

    def look(self, run: Any, paragraph_style: str, table_style: str) -> Look:
        own = _properties(run)
        levels = [
            self._inherited("table", table_style) if table_style else {},
            self._inherited("paragraph", paragraph_style),
            self._inherited("character", own.get("rStyle", "")),
        ]
        last = {k: v for level in (self.defaults, *levels, own) for k, v in level.items()}

        def toggled(name: str) -> bool:
            """The run has the last word. Otherwise two styles that both switch it cancel out."""
            if name in own:
                return own[name] in _ON
            default = self.defaults.get(name) in _ON
            switches = sum((level[name] in _ON) != default for level in levels if name in level)
            return default != bool(switches % 2)

        return Look(
            hidden=toggled("vanish") or "del" in own or "moveFrom" in own,
            struck=toggled("strike") or last.get("dstrike") in _ON,
            script=last.get("vertAlign", "baseline") != "baseline",
            rise=_half_points(last.get("position", "0")),
            size=_half_points(last.get("sz", "20")),
            font=last.get("rFonts", ""),
            white=last.get("color", "").upper() == "FFFFFF" and "highlight" not in last,
        )

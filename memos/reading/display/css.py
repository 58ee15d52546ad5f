"""The style that a web page's own rules give each element, on a desktop screen."""

import math
import re
from itertools import groupby
from typing import Any, NamedTuple

import cssselect2
import tinycss2

from memos.reading.display.css_states import by_marks, compiled, mark_states
from memos.reading.display.css_values import Style, declarations, holds_here

# An element's own under None, and that of `before` and `after` if it has them.
Styles = dict[str | None, Style]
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
# Whose rules win, from the weakest.
_BUILT_IN, _PAGE, _INLINE = range(3)
_MOST_CONDITIONS = 20
# Nested selectors can double at each level. This is for all of them, written out.
_MOST_CHARACTERS = 1_000_000
_QUOTED = r'("(?:\\.|[^"\\])*"|\\.)'
_PARENT, _SCOPE = re.compile(f"{_QUOTED}|&"), re.compile(rf"(?i){_QUOTED}|:scope\b")


class _Place(NamedTuple):
    """Where a rule stands: in which layers, and under which conditions that cannot be judged.

    `selector` is that of the rule that it is nested in, and `tests` is the same compiled.
    """

    origin: int
    layers: tuple[int, ...] = ()
    unsure: frozenset[str] = frozenset()
    selector: Any = None
    tests: tuple[Any, ...] = ()

    def under(self, condition: str) -> "_Place":
        return self._replace(unsure=self.unsure | {condition})

    def rank(self, important: bool) -> tuple[float, ...]:
        """A later layer wins, and no layer wins over any. Among important rules it is reversed."""
        order = (-at if important else at for at in (*self.layers, math.inf))
        return important, self.origin, *order


class Sheet:
    """`incomplete` is whether the page takes rules from another file, which is never fetched.

    `unranked` is whether the order of its layers depends on a condition that cannot be judged.
    """

    def __init__(self, root: Any) -> None:
        self.matcher = cssselect2.Matcher()
        links = (link.get("rel", "").lower() for link in root.iter("link"))
        self.incomplete = any("stylesheet" in rel for rel in links)
        self.unranked, self._room = False, _MOST_CHARACTERS
        self._layers: dict[object, tuple[int, frozenset[str]]] = {}
        mark_states(root)
        self._add(_BROWSER, _Place(_BUILT_IN))
        for style in root.xpath("//style[not(ancestor::template or ancestor::noscript)]"):
            self._add_for(style.get("media", ""), style.text or "", _Place(_PAGE))

    def _add_for(self, media: str, rules: Any, place: _Place) -> None:
        media = " ".join(media.lower().split())
        if (holds := holds_here(media)) is not False:
            self._add(rules, place if holds else place.under(media))

    def _add(self, rules: Any, place: _Place) -> None:
        nested = place.selector is not None
        parse = tinycss2.parse_blocks_contents if nested else tinycss2.parse_stylesheet
        parsed = parse(rules, skip_comments=True, skip_whitespace=True)
        for kind, run in groupby(parsed, lambda rule: rule.type):
            if kind == "declaration":
                declared = [*declarations(run)]
                for test in place.tests:
                    self.matcher.add_selector(test, (place, declared))
            elif kind == "qualified-rule":
                for rule in run:
                    whole = self._within(place.selector, rule.prelude) if nested else rule.prelude
                    self._add_rule(rule.content, place._replace(selector=whole))
            elif kind == "at-rule":
                for rule in run:
                    self._add_at_rule(rule, place)

    def _add_rule(self, content: Any, place: _Place) -> None:
        if not (tests := compiled(place.selector)):
            # A browser drops the whole list for one selector that it does not know, but knows more.
            parts = groupby(place.selector, lambda token: token == ",")
            known = ",".join(filter(compiled, (by_marks(part) for _, part in parts)))
            place = place.under(tinycss2.serialize(place.selector))
            place = place._replace(selector=tinycss2.parse_component_value_list(known))
            tests = compiled(known)
        if tests:
            self._add(content, place._replace(tests=tests))

    def _within(self, outer: Any, inner: list[Any]) -> Any:
        """A nested selector has `&` for the outer one, or else follows it."""
        parent, whole = f":is({tinycss2.serialize(outer)})", []
        for is_comma, tokens in groupby(inner, lambda token: token == ","):
            own = tinycss2.serialize(tokens).strip()
            self._room -= len(parent) * (own.count("&") + 1)
            if self._room < 0:
                raise RecursionError
            filled = _PARENT.sub(lambda found: found[1] or parent, own)
            follows = filled == own or own.startswith((">", "+", "~"))
            whole.append(f"{parent} {filled}" if own and follows and not is_comma else filled)
        return tinycss2.parse_component_value_list("".join(whole))

    def _add_at_rule(self, rule: Any, place: _Place) -> None:
        name, condition = rule.lower_at_keyword, tinycss2.serialize(rule.prelude)
        self.incomplete |= name == "import"
        if name == "media":
            self._add_for(condition, rule.content or "", place)
        elif name == "layer" and (rule.content is None or "," not in condition):
            for layer in condition.split(","):
                self._add(rule.content or "", self._in_layer(layer, place))
        elif name in ("supports", "container"):
            self._add(rule.content or "", place.under(condition))
        elif name == "scope":
            self._add_scope(rule, place.under(condition))

    def _add_scope(self, rule: Any, place: _Place) -> None:
        """Where a scope ends, and which of two wins, is not followed. Unnamed roots may be any."""
        head = tinycss2.serialize(rule.prelude).lstrip()
        brackets = tinycss2.parse_component_value_list(head if head.startswith("(") else "(*)")[0]
        roots = brackets.content
        if place.selector is not None and head.startswith("("):
            roots = self._within(place.selector, roots)
        # To cssselect2, :scope is the page's root.
        rules = _SCOPE.sub(lambda found: found[1] or "&", tinycss2.serialize(rule.content or []))
        self._add_rule(rules, place._replace(selector=roots))

    def _in_layer(self, name: str, place: _Place) -> _Place:
        """Layers rank as they are first named. One without a name is always new."""
        layers = place.layers
        for part in name.strip().split("."):
            first = len(self._layers), place.unsure
            at, unsure = self._layers.setdefault((layers, part or object()), first)
            self.unranked |= not unsure <= place.unsure and at < len(self._layers) - 1
            layers += (at,)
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
    own = element.etree_element.get("style")
    inline = declarations(tinycss2.parse_blocks_contents(own) if own else ())
    ranked += [((firm, _INLINE), None, name, value) for firm, name, value in inline]
    styles: Styles = {None: {}}
    # Matches come in order of specificity, which a stable sort keeps.
    for _, pseudo, name, value in sorted(ranked, key=lambda one: one[0]):
        styles.setdefault(pseudo, {})[name] = value
    return styles

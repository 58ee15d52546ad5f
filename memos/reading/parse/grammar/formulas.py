"""Pricing formulas and their worked examples, wherever in the body they stand."""

import re
from collections.abc import Sequence
from dataclasses import replace

from adjustments.checks.arithmetic import check_printed
from adjustments.printed import figures_in
from adjustments.symbols import base_root
from adjustments.terms import Series
from memos.reading.parse.grammar.symbols import roots_in
from memos.reading.parse.ledger import Ledger
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import NUMBER, TICKER, part, rx, words
from memos.reading.text.shapes import ROOTS

MAX_FORMULAS = 100
_PRICE = rf"\$? ?{NUMBER}"
_NAMED = rf"(?-i:{TICKER})(?!\w)(?! ?=)"
_WRAPPED = part(rf"\( ?(?:{_PRICE}|{TICKER}) ?\)", "(ACME)", "(73.40)")
_BARE_TICKER = part(
    rf"(?: [x*] |\x20?)(?=[A-Z]+(?: \+|\n|$)|(?!THE|OCC|FOR|A\b|IF)[A-Z]{{1,5}}\b(?! [A-Z]{{2}}))"
    rf"{_NAMED}",
    " x ACME",
)
_PRODUCT = part(
    rf"{_PRICE}(?: ?[x*]? ?{_WRAPPED}| ?[x*] ?{_PRICE}|{_BARE_TICKER})?", "0.25 (ACME)", "11.33"
)
_TERM = part(
    rf"(?:{_PRODUCT}|\( ?{_PRICE} ?[x*] ?(?:{_PRICE}|{TICKER}) ?\)|{_WRAPPED}|{TICKER}(?!\w))",
    "(0.25 x ACME)",
)
_SUM = rf"{_TERM}(?: ?\+ ?{_TERM}){{0,20}}"
_FORMULA = rx(
    rf"(?P<roots>{ROOTS})(?: price)? ?= ?(?P<right>{_SUM}(?P<result>(?: ?= ?{_SUM}){{1,3}})?)"
    r"(?P<loose> ?(?:[+/]|-\s[\d$(.]|\([\d.])[^\n]{0,60})?",
    "ACME1 = ACME + 0.25 (GUM) + 11.33",
)
_CLOSES = rx(
    rf"(?P<ticker>{TICKER}) (?:closes|closed|trades|is trading) at \$?(?P<price>{NUMBER})",
    "ACME closes at 73.40",
)


def attach_formulas(series: list[Series], passages: Sequence[Passage], ledger: Ledger) -> None:
    """Give each series its printed formula and example."""
    count = 0
    for passage in passages:
        previous = 0
        for found in _FORMULA.finditer(passage.text) if "=" in passage.text else ():
            roots = {base_root(root) for root in roots_in(found["roots"])}
            source, text = passage.part(found), words(found["right"])
            adjusted = any(re.search(r"\d.?$|^TBD$", root) for root in roots)
            owners = _owners(series, roots, adjusted)
            if not owners and not adjusted:
                continue
            if (count := count + 1) > MAX_FORMULAS or found["loose"]:
                ledger.unread("a pricing formula", source)
            elif not owners:
                message = f"The formula {source.quoted} is for a symbol that has no terms here."
                ledger.doubt("stray_formula", message, source)
            elif found["result"]:
                _attach(series, owners, "example", text, source, ledger)
                _check_prices(passage.cut(previous, found.start()), text, ledger)
            else:
                _attach(series, owners, "formula", text, source, ledger)
            previous = found.end()
            ledger.formulas.append(source.span)


def _owners(series: Sequence[Series], roots: set[str], adjusted: bool) -> list[int]:
    for side in ("symbol", "old_symbol"):
        named = [i for i, one in enumerate(series) if base_root(getattr(one, side) or "") in roots]
        if named:
            return named
    # While the symbol is undecided, the formula has a stand-in for it.
    return [index for index, one in enumerate(series) if one.symbol is None and adjusted]


def _attach(
    series: list[Series], owners: list[int], key: str, text: str, source: Passage, ledger: Ledger
) -> None:
    def filled(one: Series) -> Series:
        return replace(one, formula=text) if key == "formula" else replace(one, example=text)

    def faults(one: Series) -> list[str]:
        found = check_printed(filled(one), "")
        return [finding.message for finding in found if finding.field == f".{key}"]

    # A root with two stages has a formula for only one of them, or one for each.
    fitting = [index for index in owners if len(owners) == 1 or not faults(series[index])]
    for index in fitting or owners:
        path = f"series.{index}.{key}"
        if not getattr(series[index], key):
            series[index] = filled(series[index])
            ledger.mark(path, source)
        elif messages := faults(series[index]):
            ledger.doubt(key, messages[0], source, path)


def _check_prices(lead: Passage, example: str, ledger: Ledger) -> None:
    """`if CVX closes at 73.40` must be the price that the example then uses."""
    for found in _CLOSES.finditer(lead.text, max(0, len(lead.text) - 400)):
        if figures_in(found["price"])[0] not in figures_in(re.sub(r"=.*", "", example)):
            source = lead.part(found)
            message = f"The example says {source.quoted}, but works out {example}."
            ledger.doubt("example", message, source)

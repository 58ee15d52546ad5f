"""The multiplier, the number of contracts and what happens to strikes."""

from dataclasses import dataclass
from decimal import Decimal

from adjustments.money import ONE, ZERO, plain, rounded
from adjustments.printed import agrees, figure
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import ANY_DATE, DATE
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import NUMBER, UNCHANGED, UNDECIDED, part, rx

_WORDS = {"doubled": 2, "tripled": 3, "quadrupled": 4, "quintupled": 5}
_SAME = rx(rf"(?:[a-z\s]{{0,50}}?\b)??{UNCHANGED}", "Strikes remain the same")
_LEADS_TO_FIGURE = part(
    r"multipl(?:ied|ying) by|factor of|remains?|will be|becomes?|replaced (?:by|with)",
    "Positions are multiplied by",
    "Each contract becomes",
)
_FIGURE = rx(
    rf"(?:[a-z\s]{{0,50}}?{_LEADS_TO_FIGURE} )?"
    rf"(?:(?P<top>{NUMBER}) ?(?:/|-?for-?) ?(?P<bottom>{NUMBER})|(?P<figure>{NUMBER})(?! ?%)"
    rf"|[a-z\s]{{0,50}}?(?P<word>{'|'.join(_WORDS)}))",
    "1.5",
    "3 for 2",
    "Positions are doubled",
)
_COMES_TO = part(
    r"yields?|equals?|(?:is|will be)(?: worth)?|=|(?:extends|comes|amounts) to|costs?|represents"
    r"|means",
    "will equal",
    "is worth",
)
_EXTENSION = rx(
    rf"\$?(?<![a-z])(?:(?P<points>{NUMBER})|(?:one|a|each)(?= point)) (?:[a-z]{{1,12}} ){{0,5}}?"
    rf"{_COMES_TO} ?\$? ?(?P<dollars>{NUMBER})",
    "a premium of 1.50 yields $150",
    "one point of premium is $100",
)
_AFTER_SAME = rx(
    rf"[\s(,;:-]{{0,4}}(?:(?:at|remains?|still|stays) )?(?P<figure>{NUMBER})(?! \w)\)?", " (150)"
)
_WORDING = rf"(?:{ANY_DATE}|\b[a-z]\w*+|[^\w$]){{0,60}}?"
_CHANGE = rx(
    rf"{_WORDING}\b(?:(?P<less>reduc(?:ed|ing|tion)|decreased|lowered|subtracting)"
    rf"|divid(?:ed|ing))\b{_WORDING}\$? ?(?!{ANY_DATE})(?P<by>{NUMBER})(?! ?(?:%|cents))",
    "Strike prices will be reduced by $1.24",
    "Adjusted by dividing by 3",
)
_EXAMPLE = rx(
    rf"(?P<old>{NUMBER}) (?:[a-z]{{1,12}} ){{0,5}}?(?:to|becomes?|will be|is|=|->) \$?"
    rf"(?P<new>{NUMBER})",
    "62.00 will be reduced to 60.76",
)
_PRICE = rx(rf"(?<![a-z])({NUMBER})(?![a-z])", "$63.27")
_ROUNDING = rx(r"(?:nearest|to) (?:\$?0?\.0{1,3}1|1/\d+|\d decimal)", "to the nearest 1/8")


@dataclass(frozen=True, slots=True)
class StrikeChange:
    divisor: Decimal = ONE
    reduction: Decimal = ZERO


def read_factor(value: Passage, same: Decimal, what: str, ledger: Ledger) -> Decimal:
    """A plain figure, or words for one. `same` is what "No Change" means."""
    factor, rest = _factor(value, same, what, ledger)
    ledger.remark(rest)
    return factor


def _factor(value: Passage, same: Decimal, what: str, ledger: Ledger) -> tuple[Decimal, Passage]:
    if found := _FIGURE.match(value.text):
        if found["word"]:
            factor = Decimal(_WORDS[found["word"].lower()])
        elif found["top"] and figure(found["bottom"]):
            factor = rounded(figure(found["top"]) / figure(found["bottom"]), 6).normalize() + ZERO
        else:
            factor = figure(found["figure"] or "0")
        return factor, value.cut(found.end())
    if found := _SAME.match(value.text):
        return same, value.cut(found.end())
    ledger.unread(f"the {what}", value)
    return same, value.cut(len(value.text))


def states_no_figure(said: str) -> bool:
    """Whether a multiplier is left unsaid, or only said to be unchanged."""
    same = None if _FIGURE.match(said) else _SAME.match(said)
    return not said or bool(same and _restated(said[same.end() :]) is None)


def _restated(rest: str) -> Decimal | None:
    """The multiplier behind "No change (150)" or "No change (1.50 yields $225)"."""
    if (example := _EXTENSION.search(rest, 0, 400)) and figure(example["points"] or "1"):
        return rounded(figure(example["dollars"]) / figure(example["points"] or "1"), 0)
    found = _AFTER_SAME.match(rest)
    return figure(found["figure"]) if found else None


def read_multiplier(value: Passage, ledger: Ledger) -> Decimal | None:
    """Also checks the examples: `100 (e.g., a premium of 1.50 yields $150)`."""
    if undecided := rx(UNDECIDED).match(value.text):
        ledger.remark(value.cut(undecided.end()))
        return None
    multiplier, rest = _factor(value, Decimal(100), "multiplier", ledger)
    position = 0
    if not _FIGURE.match(value.text) and (restated := _restated(rest.text)):
        bare = None if _EXTENSION.search(rest.text, 0, 400) else _AFTER_SAME.match(rest.text)
        multiplier, rest = restated, rest.cut(bare.end()) if bare else rest
    for example in _EXTENSION.finditer(rest.text, 0, 400):
        product = figure(example["points"] or "1") * multiplier
        if rounded(product) != figure(example["dollars"]):
            source = rest.part(example)
            ledger.doubt(
                "multiplier_example",
                f"The multiplier is {plain(multiplier)}, but its example says {source.quoted}.",
                source,
            )
        ledger.remark(rest.cut(position, example.start()))
        position = example.end()
    ledger.remark(rest.cut(position))
    return multiplier


def read_strike_change(value: Passage, ledger: Ledger) -> StrikeChange:
    """Also checks the examples: `a strike of 62.00 will be reduced to 60.76`."""
    same = _SAME.match(value.text) or rx(r"see (?:the )?(?:table|below|attach)").match(value.text)
    found = None if same else _CHANGE.match(value.text)
    if not found:
        if same and not rx(r"reduc|divid(?:ed|ing)").search(value.text, same.end(), 400):
            ledger.remark(value.cut(same.end()))
        else:
            ledger.unread("a change to the strikes", value)
        return StrikeChange()
    by = figure(found["by"])
    change = StrikeChange(reduction=by) if found["less"] else StrikeChange(divisor=by)
    position = found.end()
    for used in sorted(
        [
            *_EXAMPLE.finditer(value.text, position, 900),
            *_ROUNDING.finditer(value.text, position, 900),
        ],
        key=lambda match: match.start(),
    ):
        if used.re is _EXAMPLE and change.divisor:
            new = figure(used["new"])
            exact = figure(used["old"]) / change.divisor - change.reduction
            if new not in (rounded(exact), rounded(exact, 4), exact):
                source = value.part(used)
                ledger.doubt(
                    "strike_example",
                    f"The example says {source.quoted}, but an adjustment by {plain(by)} gives "
                    f"{plain(rounded(exact))}.",
                    source,
                )
        ledger.remark(value.cut(position, max(position, used.start())))
        position = max(position, used.end())
    rest = value.cut(position)
    ledger.remark(rest.cut(0, _tabled_example(rest, change)))
    return change


def _tabled_example(rest: Passage, change: StrikeChange) -> int | None:
    """Where an example starts whose figures are all old and new prices that fit the change."""
    example = rx(r"(?:for )?examples?\b").search(rest.text, 0, 300)
    if example is None or not change.divisor:
        return None
    prices = [figure(each) for each in _PRICE.findall(DATE.sub("", rest.text[example.end() :]))]
    half = len(prices) // 2
    for olds, news in ((prices[::2], prices[1::2]), (prices[:half], prices[half:])):
        exact = [old / change.divisor - change.reduction for old in olds]
        if len(olds) == len(news) > 0 and all(map(agrees, news, exact)):
            return example.start()
    return None

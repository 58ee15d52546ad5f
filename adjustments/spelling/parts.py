"""Finding root, expiry, right and strike in a text.

The date is found first, since it has the most shape. What is left must be the other three, and
words that say nothing. Anything more, such as "ADJ", could change the meaning, and is not read,
unless the text has a whole standard symbol in it.
"""

import re
from decimal import Decimal
from typing import NamedTuple

from adjustments.spelling.dates import Days, dates_in, day_of
from adjustments.spelling.deliverables import ShownDeliverable, split_deliverable
from adjustments.spelling.qualifiers import doubt_of_root, qualifier_in
from adjustments.spelling.strikes import Setting, strike_ways
from adjustments.spelling.vendors import MONTH_ONLY, standard_symbol_in, without_vendor_wording
from adjustments.spelling.ways import Way
from adjustments.symbols import narrow

RIGHTS = {"C": "C", "CALL": "C", "CALLS": "C", "P": "P", "PUT": "P", "PUTS": "P"}
IN_LONGER_TEXT = "a standard symbol in a longer text"
_LONGEST, _LONGEST_AROUND_SYMBOL = 120, 300
_EXCHANGE = r"US|NASDAQ|NYSE(?:ARCA)?|AMEX|X(?:NAS|NYS|ASE|CBF)|ARCX"
_SOURCE = "ARCA|BATS|CBOE|OPRA|OCC|OPT"
# After a dot, O and N are Refinitiv's Nasdaq and NYSE, which would pass for a class of shares.
_MARKET_AFTER = rf"(?:\.(?:OQ?|N|US)(?![A-Z]|\d(?!\d))|:(?:{_EXCHANGE})(?![A-Z\d]))"
# Some that stand first are tickers too: `O:US` is O, and `NASDAQ:OPRA` is OPRA.
_MARKET = re.compile(
    rf"^(?:US\.|(?:{_EXCHANGE}): ?|(?:{_SOURCE}|O)(?!{_MARKET_AFTER}):)"
    rf"(?=[1-4]?[A-Z])|(?<=[A-Z\d]){_MARKET_AFTER}"
)
# Any other word and colon could be the root, except before a symbol in the compact form.
_PREFIX = re.compile(
    r"[A-Z]{1,6}:(?=[1-4]?[A-Z][A-Z\d]*[ _]*\d{6})|\$(?=[A-Z])|'?[.+-] ?|'"
    rf"|(?:{_SOURCE}): (?!US |OPT )(?=[1-4]?[A-Z][A-Z\d]* ?\d{{6}}[CP]\d{{8}})"
)
# Before "Equity", two letters are Bloomberg's for an exchange, and UN is no unit.
_AFTER_TICKER = re.compile(r"(?:(?: U[A-Z])? EQUITY|(?: US)?\.?)$")
_SUFFIX = r"(?:WS[./-]?[A-Z]|W[SIT]|RT|UN|PR[A-Z]?|[A-Z])(?![A-Z])"
_TICKER = re.compile(rf"([1-4]?[A-Z][A-Z0-9]{{0,5}})(?:[./ -]({_SUFFIX})(\d?))?")
_FILLER = (
    r"US|USD|EQUITY|INDEX|OPT(?:ION)?S?|EXP(?:IRES|IRY|IRING|IRATION)?|STRIKE|AT|@|AMERICAN|SMART"
    r"|\((?:WEEKLY|QUARTERLY|MONTHLY|W\d?|EOM)S?\)|\[[AP]M\]|\(100(?: SHS)?\)|X100\b|FLE?X"
)
_TOKEN = re.compile(rf"(?:{_FILLER})(?![A-Z])|\$?(?:\d[\d.,]*\d|\.?\d+)|[A-Z]+|[^\s_^,.:|()-]")
_IS_FILLER = re.compile(_FILLER).fullmatch
_NOT_STANDARD = re.compile(r"\b(?:ADJ|ADJUSTED|NS|NON|MINI)\b")
# A letter gives the month and the right. Refinitiv's strike is in cents, or after a small
# letter in dimes. In Merrill's, a second letter says where the point is.
_CODE = re.compile(
    r"(?P<root>[1-4]?[A-Z][A-Z0-9.]{0,5}?)(?:(?P<ric>[A-X])(?=\d{9}\.U)|#(?P<month>[A-X]))"
    r"(?P<day>\d\d)(?P<year>\d\d)(?(ric)(?P<cents>\d{5})\.U(?:\^[A-X]\d\d)?"
    r"|(?P<point>[A-F])(?P<digits>\d{6}))",
    re.ASCII,
)


class Parts(NamedTuple):
    """One reading of a text as a contract.

    `root` is empty where the text has none. It may be only the stock's ticker where the text has a
    `qualifier`, or shows what the contract `delivers`. `order` names the parts as they are written.
    """

    root: str
    days: Days
    right: str
    strikes: tuple[Way[Decimal], ...]
    order: str
    written: str = ""
    qualifier: str = ""
    delivers: ShownDeliverable | None = None

    @property
    def doubt_of_root(self) -> str:
        """Why `root` may not be the contract's own, as a clause, or nothing."""
        if self.delivers:
            return "shows a deliverable in place of its root"
        return self.qualifier and doubt_of_root(self.root, self.qualifier)


def root_in(text: str) -> str:
    """The root, if the text is just a ticker."""
    found = _TICKER.fullmatch(" ".join(narrow(text).upper().split()))
    root = re.sub(r"\W", "", "".join(found.groups(""))) if found else ""
    return root if len(root) <= 6 else ""


def ticker_in(text: str) -> str:
    """The same, where the ticker may have its market: `XYZ:US`, `NYSE:XYZ`."""
    return root_in(_AFTER_TICKER.sub("", _MARKET.sub("", narrow(text).strip().upper())))


def parts_of(text: str, named: bool = False) -> list[Parts]:
    """Each way in which the text is a contract. Its date or strike may have no reading.

    Where the company is `named` in words, they are passed over, and there is no root.
    """
    typed = narrow(text).removeprefix('="').removesuffix('"')
    found = _of_whole_text(" ".join(typed.replace("’", "'").split()), named)
    if found or named or len(typed) > _LONGEST_AROUND_SYMBOL:
        return found
    symbol = standard_symbol_in(typed.upper())
    return (
        [each._replace(order=IN_LONGER_TEXT) for each in _of_whole_text(symbol)] if symbol else []
    )


def _of_whole_text(typed: str, named: bool = False) -> list[Parts]:
    text = typed.upper()
    if len(text) > _LONGEST or not text.isascii() or (named and _NOT_STANDARD.search(text)):
        return []
    if (coded := _CODE.fullmatch(text)) and len(coded["root"]) <= 6:
        return [_from_code(coded, typed)]
    if MONTH_ONLY.search(text):
        return []
    delivers, text = split_deliverable(without_vendor_wording(text))
    found = _around_each_date(_MARKET.sub("", text), named)
    if (qualifier := qualifier_in(text)) or delivers:
        found = [each._replace(qualifier=qualifier, delivers=delivers) for each in found]
    sound = [each for each in found if each.days and each.strikes] or found[:1]
    # In `25 JAN 26 27 C` either end could be the strike, but a strike keeps by its right.
    return [each for each in sound if "strike, right" in each.order] or sound


def _around_each_date(text: str, named: bool) -> list[Parts]:
    """A reading for each place in the text that could be the expiry."""
    prefix = _PREFIX.match(text)
    in_dollars = bool(prefix and prefix[0].strip(" '") in (".", "+", "-"))
    text = text[prefix.end() :] if prefix else text
    underscored = "_" in text and not text[-8:].isdigit()
    text = text.replace("_", " ")
    found = []
    for start, end, days in dates_in(text, underscored):
        setting: Setting = "coded" if text[start:end].isdigit() else "worded"
        if in_dollars or underscored:
            setting = "worded"
        elif setting == "coded" and " " not in text and text[end : end + 1] in RIGHTS:
            setting = "glued"
        if parts := _around(text[:start], text[end:], days, setting, named):
            found.append(parts)
    return found


def _around(before: str, after: str, days: Days, setting: Setting, named: bool) -> Parts | None:
    """Tries the longest root first: in `BRK C 495 P` the C is a class, and in `BRK C 495` not."""
    before = before.rstrip(" ^-:|")
    lead = re.match(r"(?:CALL|PUT) (?:100 (?=[A-Z]))?", before)
    for skip in (lead.end(), 0) if lead else (0,):
        found = None if named else _TICKER.match(before, skip)
        for end in dict.fromkeys([found.end(), found.end(1)] if found else []):
            if not before[end : end + 1].isalnum() and (root := root_in(before[skip:end])):
                words = [*_words(before[:skip]), "<root>", *_words(before[end:])]
                if parts := _assigned(root, [*words, "<expiry>", *_words(after)], days, setting):
                    return parts
    words = [*_words(before), "<expiry>", *_words(after)]
    if named:
        kept = {"CALL", "PUT", "<expiry>"} if {"CALL", "PUT"} & {*words} else {*RIGHTS, "<expiry>"}
        words = [word for word in words if word in kept or word[-1].isdigit()]
    return _assigned("", words, days, setting)


def _words(text: str) -> list[str]:
    return [word for word in _TOKEN.findall(text) if not _IS_FILLER(word)]


def _without_shares(words: list[str], has_root: bool) -> list[str]:
    """Some screens put the usual 100 shares before the root or the date, or last."""
    if len(words) == 5 and words[1:3] == ["100", "<root>"]:
        words = [words[0], *words[2:]]
    if len(words) != 4 + has_root:
        return words
    words, before_date = [*words], words.index("<expiry>") - 1
    figure_first = words[before_date][-1].isdigit() and words[before_date][0] != "$"
    if words[before_date] == "100":
        del words[before_date]
    # In `150 16 JAN 26 CALL 100` either figure could be the shares.
    elif words[-1] == "100" and not figure_first:
        del words[-1]
    return words


def _assigned(root: str, words: list[str], days: Days, setting: Setting) -> Parts | None:
    words = _without_shares(words, bool(root))
    rights = [word for word in words if word in RIGHTS]
    figures = [word for word in words if word[-1].isdigit()]
    if len(words) != 3 + bool(root) or len(rights) != 1 or len(figures) != 1:
        return None
    names = {rights[0]: "right", figures[0]: "strike"}
    order = ", ".join(names.get(word) or word.strip("<>") for word in words)
    written = figures[0].removeprefix("$")
    strikes = strike_ways(written, setting if written == figures[0] else "worded")
    # The standard form, with its eight digits, always has the year first.
    if len(written) == 8 and written.isdigit() and setting != "worded":
        days = tuple(Way(way.value) for way in days if way.habit != "month-first")
    return Parts(root, days, RIGHTS[rights[0]], strikes, order, written)


def _from_code(found: re.Match[str], typed: str) -> Parts:
    put, month = divmod(ord(found["ric"] or found["month"]) - ord("A"), 12)
    day = day_of(found["year"], str(month + 1), found["day"])
    if found["ric"]:
        dimes = typed[found.start("ric")].islower() and typed[0].isupper()
        strike = Decimal(found["cents"]).scaleb(-1 if dimes else -2)
    else:
        strike = Decimal(found["digits"]).scaleb(ord("A") - ord(found["point"]) - 1)
    days = (Way(day),) if day else ()
    strikes = strike_ways(written := f"{strike:f}", "worded")
    order = "root, a letter for month and right, day, year, strike"
    return Parts(found["root"].replace(".", ""), days, "CP"[put], strikes, order, written)

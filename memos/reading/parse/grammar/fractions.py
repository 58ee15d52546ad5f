"""Which security a fraction is of: the leg of its own type, whatever ticker stands before that."""

from collections.abc import Sequence
from typing import NamedTuple

from adjustments.printed import squashed
from adjustments.terms import Leg, SecurityType
from memos.reading.parse.grammar.legs import CLASS_WORDS
from memos.reading.parse.grammar.security_types import DERIVED, TYPES, description, type_named
from memos.reading.text.patterns import exact, rx, words

_CLASS = rx(r"\b(?:class|series|tranche) ([a-z]|\d{1,2})\b(?![.,]\d)", "Class B")
TICKER_OF_DERIVED = exact(r".[ ./-](?:W|R|P)|^[A-Z]{3,6}[WRZPO]$", "ACME WS", "ACMEW")


class Holding(NamedTuple):
    """A security of the deliverable, and the words that it was read from."""

    leg: Leg
    said: str


class UnclearFraction(ValueError):
    """The message completes a sentence that begins with the fraction's words."""


def owner_of(ticker: str | None, said: str, held: Sequence[Holding]) -> str | None:
    """The ticker that `said` means, where `ticker` is the one written in it.

    Raises `UnclearFraction` where the words fit two legs, or none although they should.
    """
    company, called = _company_and_type(ticker, said, held)
    kind, letter = type_named(called), _letter(called)
    named = [each for each in held if ticker and each.leg.ticker == ticker]
    derived = kind in DERIVED
    if not derived and not letter and (kind is None or not named) and ticker:
        return ticker
    if not named and ticker and (not derived or TICKER_OF_DERIVED.search(ticker)):
        return ticker  # Less than one whole of it is delivered.
    fitting = [each for each in held if _fits(each, kind, letter)]
    if any(each in fitting for each in named):
        return ticker
    own = [each for each in fitting if _is_of(each.leg, ticker, company, named)]
    owners = own or (fitting if derived and (named or not company) else [])
    if len(owners) > 1:
        first, second = (each.leg.ticker or each.leg.name for each in owners[:2])
        raise UnclearFraction(f"could be a fraction of {first} or of {second}")
    if owners and not owners[0].leg.ticker:
        raise UnclearFraction(f"is a fraction of {owners[0].leg.name}, which has no ticker")
    if owners:
        return owners[0].leg.ticker
    if not ticker or (named and _may_be(named[0], kind, letter)):
        return ticker
    raise UnclearFraction(f"is a fraction of {called}, but the deliverable holds none")


def _company_and_type(ticker: str | None, said: str, held: Sequence[Holding]) -> tuple[str, str]:
    """`Acme` and `Class B Warrants`, of "Acme Class B Warrants". A name may hold a type's word."""
    said = words(said)
    names = (each.leg.name for each in held if each.leg.name and each.leg.ticker)
    name = next((each for each in names if said.upper().startswith(each.upper())), "")
    before, written, _ = said.partition(ticker or "\n")
    start = len(before + written) if written else len(name)
    runs = [*CLASS_WORDS.finditer(said, start)] or [*CLASS_WORDS.finditer(said)]
    if not runs:
        return said, ""
    return said[: runs[-1].start()].strip(" ,"), runs[-1][0].strip(" ,")


def _letter(text: str) -> str | None:
    found = _CLASS.search(text)
    return found[1].upper() if found else None


def _fits(held: Holding, kind: SecurityType | None, letter: str | None) -> bool:
    """Whether a leg is of that type and class. With no type, it is any kind of share."""
    own = held.leg.security_type
    if kind is None:
        typed = own not in DERIVED or (own == "preferred" and bool(letter))
    elif kind == "depositary":
        typed = bool(rx(TYPES[kind]).search(description(held.leg, held.said)))
    else:
        typed = own == kind or (own, kind) == ("contingent_value", "right")
    stated = _letter(held.said)
    return typed and (letter in (None, stated) or (kind in DERIVED and stated is None))


def _is_of(leg: Leg, ticker: str | None, company: str, named: Sequence[Holding]) -> bool:
    """Whether a leg is of the company that the ticker or the name stands for."""
    if ticker and squashed(leg.ticker or "").startswith(squashed(ticker)):
        return True
    names = [company, *(each.leg.name or "" for each in named)]
    own = (leg.name or "").upper()
    return not (ticker or company) or any(name and own.startswith(name.upper()) for name in names)


def _may_be(held: Holding, kind: SecurityType | None, letter: str | None) -> bool:
    """Whether the words are only a loose name for the leg, as "common shares" is for a fund's."""
    own = held.leg.security_type
    if letter and _letter(held.said) not in (None, letter):
        return False
    if kind in DERIVED:
        return own is None and bool(TICKER_OF_DERIVED.search(held.leg.ticker or ""))
    return kind in (None, "common", "fund") or own in (None, "fund")

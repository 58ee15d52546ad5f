"""The shapes of roots and tickers."""

import re
from collections.abc import Collection, Mapping
from typing import TypeVar

ROOT = re.compile(r"[A-Z0-9]{1,8}")
TICKER = re.compile(r"[A-Z0-9][A-Z0-9./ +-]{0,11}")
_FLEX = re.compile(r"[1-4](?=[A-Z])")
# Options on these settle in cash. No list of them is complete, so it only ever adds to an answer.
INDEX_ROOTS = frozenset(
    {"SPX", "SPXW", "SPXPM", "XSP", "NANOS", "OEX", "XEO", "DJX", "VIX", "VIXW", "NDX", "NDXP"}
    | {"NQX", "XND", "RUT", "RUTW", "MRUT", "MXEA", "MXEF", "SOX", "XAU", "HGX", "OSX", "BKX"}
)
# The full-width forms alone: NFKC would also make 11² into 112.
_NARROW = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_Value = TypeVar("_Value")


def narrow(text: str) -> str:
    """The text as it would be if it had not been typed in full width."""
    return text if text.isascii() else text.translate(_NARROW)


def flex_prefix(root: str) -> str:
    """The leading 1 to 4 that marks a FLEX twin, or nothing."""
    return root[0] if _FLEX.match(root) else ""


def base_root(root: str) -> str:
    """`CVX1` for both `CVX1` and its twin `1CVX1`."""
    return root[len(flex_prefix(root)) :]


def twins(root: str) -> list[str]:
    """A root and every FLEX twin that it could have."""
    return [prefix + base_root(root) for prefix in ("", "1", "2", "3", "4")]


def is_adjusted(root: str) -> bool:
    return root[-1:].isdigit()


def root_of(ticker: str) -> str:
    """The standard root of a security: `BRKB` for `BRK.B`, `BRK/B` and `BRK-B`."""
    return re.sub(r"[^A-Z0-9]", "", ticker)


def plain_ticker(typed: str) -> str:
    """One key for `XYZ WS`, `xyz.ws` and `XYZWS`. What is no ticker is only put in capitals."""
    typed = narrow(typed).upper()
    return root_of(typed) if TICKER.fullmatch(typed) else typed


def respelt(given: Mapping[str, _Value], tickers: Collection[str]) -> dict[str, _Value]:
    """Each value under its ticker as `tickers` spell it. Raises ValueError where two disagree."""
    known = {plain_ticker(ticker): ticker for ticker in tickers}
    found: dict[str, _Value] = {}
    for typed, value in given.items():
        ticker = typed if typed in tickers else known.get(plain_ticker(typed), typed)
        if found.setdefault(ticker, value) != value:
            raise ValueError(f"{ticker} is given two prices.")
    return found

"""The shapes of roots and tickers."""

import re

ROOT = re.compile(r"[A-Z0-9]{1,8}")
TICKER = re.compile(r"[A-Z0-9][A-Z0-9./ +-]{0,11}")
_FLEX = re.compile(r"[1-4](?=[A-Z])")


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

"""What the desk is made of."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from django.urls import reverse

SHOWN = 8


@dataclass(frozen=True)
class Item:
    label: str
    url: str
    detail: str


@dataclass(frozen=True)
class Panel:
    title: str
    count: int
    items: list[Item]
    url: str = ""
    urgent: bool = False
    # Whether it is worth saying that there is none.
    usual: bool = True


def panel(
    title: str, count: int, items: Iterable[Item], url: str = "", *, urgent: bool = False
) -> Panel:
    # Without a page of its own to lead to, a panel shows everything.
    return Panel(title, count, list(islice(items, SHOWN if url else None)), url, urgent)


def admin_url(name: str, *args: object) -> str:
    return reverse(f"admin:memos_{name}", args=args)

"""What the desk is made of."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from django.urls import reverse

from memos.store.records.documents import sha256
from memos.workflow.putting_away import keys_put_away

SHOWN = 8


@dataclass(frozen=True)
class Item:
    """Something to do. `url` leads to the page that states the problem and has the action.

    It is put away by its `key`, which is otherwise made from its label and detail. So an item
    whose detail changes by the day needs one.
    """

    label: str
    url: str
    detail: str
    key: str = ""


@dataclass(frozen=True)
class Panel:
    """Items of one kind. It is `usual` if it is worth saying that there is none."""

    name: str
    title: str
    count: int
    items: list[Item]
    url: str = ""
    urgent: bool = False
    usual: bool = True


def panel(
    name: str,
    title: str,
    items: Iterable[Item],
    url: str = "",
    *,
    count: int | None = None,
    urgent: bool = False,
    usual: bool = True,
) -> Panel:
    """A panel of the items that staff have not put away.

    A caller with too many to list leaves those out itself, and gives the first few and a `count`.
    """
    away = keys_put_away(name)
    keyed = (replace(each, key=each.key or key_of(each.label, each.detail)) for each in items)
    left = [each for each in keyed if each.key not in away]
    # Without a page of its own to lead to, a panel shows everything.
    shown = left[:SHOWN] if url else left
    return Panel(name, title, len(left) if count is None else count, shown, url, urgent, usual)


def key_of(*facts: object) -> str:
    return sha256(" ".join(map(str, facts)))[:16]


def admin_url(name: str, *args: object) -> str:
    return reverse(f"admin:memos_{name}", args=args)

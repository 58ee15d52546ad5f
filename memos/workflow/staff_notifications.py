"""Telling staff that work waits for them, or what became of theirs."""

from typing import Self

from django.contrib.auth.models import User
from django.db.models import Model
from django.dispatch import Signal
from django.urls import reverse

from memos.models import Message
from memos.workflow.permissions import Actor, approvers

# Sent with `user`, `text` and `url`, inside the transaction, so that it can be mailed too.
told = Signal()


class DeskWarning(str):
    """A sentence for the top of the desk. `url` is the page on which it can be dealt with.

    It is a string, since the functions that give these were released as giving strings.
    """

    url: str

    def __new__(cls, text: str, url: str = "") -> Self:
        made = super().__new__(cls, text)
        made.url = url
        return made


def url_of(row: Model) -> str:
    return reverse(f"admin:{row._meta.app_label}_{row._meta.model_name}_change", args=[row.pk])


def _name(user: Actor) -> str:
    return user.get_username() if user else "The site"


def tell_approvers(permission: str, user: Actor, did: str, about: Model) -> None:
    """Mails those who can approve something that waits.

    Their desk lists whatever waits, so it needs no message.
    """
    for each in approvers(permission).exclude(pk=user.pk if user else 0):
        told.send(Message, user=each, text=f"{_name(user)} {did}", url=url_of(about))


def tell_author(author: Actor, user: Actor, did: str, about: Model | None = None) -> None:
    if author and author != user:
        url = url_of(about) if about else reverse("admin:index")
        message = Message.objects.create(to=author, text=f"{_name(user)} {did}", url=url)
        told.send(Message, user=author, text=message.text, url=url)


def dismiss_messages(user: User, through: int) -> None:
    Message.objects.filter(to=user, pk__lte=through).delete()

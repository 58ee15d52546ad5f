"""Confirmed opt-in: nothing but one request goes to an address until its owner agrees."""

import datetime as dt

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from memos import outbox
from memos.alerts.mail.sending import NoSuchAddress, link, send
from memos.alerts.models import Signup, Subscriber
from memos.store.database.lock import writing
from memos.store.queries.lookup import operator

CONFIRM_WITHIN = dt.timedelta(days=3)


def open_signups() -> QuerySet[Signup]:
    return Signup.objects.filter(created_at__gt=timezone.now() - CONFIRM_WITHIN)


@transaction.atomic
def sign_up(email: str, symbols: list[str], digest: bool, **more: object) -> Signup:
    """Asks the owner of an address to confirm. `more` are the other fields of a `Signup`."""
    row = Signup.objects.create(email=email, symbols=symbols, digest=digest, **more)
    outbox.enqueue("confirmation", row.pk, signup_id=row.pk)
    outbox.enqueue("forget sign-up", row.pk, row.created_at + CONFIRM_WITHIN, signup_id=row.pk)
    return row


@outbox.handler(
    "confirmation",
    does="Mail a sign-up's confirmation",
    queue="deliveries",
    lease=45,
    delays=outbox.THREE_DAYS,
    at_once=2,
)
def ask_to_confirm(signup_id: int) -> None:
    row = open_signups().filter(pk=signup_id).first()
    if row is None:
        return
    subject = f"Confirm your alerts from {operator().name}"
    try:
        # It quotes nothing that was typed, so a stranger cannot use it to send words of their own.
        url, days = link("confirm", row.token), CONFIRM_WITHIN.days
        send(row.token, row.email, subject, "confirm", url=url, days=days, by_staff=row.by_staff)
    except NoSuchAddress:
        row.delete()
        # A visitor's typing mistake is nothing for staff to look at, but their own is.
        if row.by_staff:
            raise


@outbox.handler("forget sign-up", does="Forget an unconfirmed sign-up")
def forget(signup_id: int) -> None:
    Signup.objects.filter(pk=signup_id).delete()


def symbols_after(signup: Signup) -> list[str]:
    """Signing up again adds to a watch list, so that nobody loses a watch unawares."""
    held = Subscriber.objects.filter(email=signup.email).first()
    lists = [each.symbols for each in (signup.replaces or signup, held) if each]
    return sorted({symbol for each in lists for symbol in each}) if all(lists) else []


def confirm(signup: Signup) -> Subscriber:
    with writing():
        choices = {"symbols": symbols_after(signup), "digest": (signup.replaces or signup).digest}
        subscriber, _ = Subscriber.objects.update_or_create(choices, email=signup.email)
        Signup.objects.filter(pk=signup.pk).delete()
        Subscriber.objects.filter(pk=signup.replaces_id or 0).exclude(pk=subscriber.pk).delete()
    return subscriber

"""Handing one mail to the server."""

import re
import smtplib
from email.utils import formataddr, parseaddr
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.text import Truncator

from memos.alerts.models import Subscriber
from memos.alerts.news import one_line
from memos.outbox import GiveUp
from memos.rendering import render
from memos.store.queries.lookup import operator
from memos.workflow.staff_notifications import DeskWarning

LONGEST_SUBJECT = 250
_STATUS = re.compile(rb"[45]\.\d{1,3}\.\d{1,3}")
# Any other refusal may be the site's own fault: 5.1.0, 5.1.7 and 5.1.8 may be of the sender.
_BAD_ADDRESS = {f"5.1.{detail}" for detail in (1, 2, 3, 4, 6, 10)}


class NoSuchAddress(GiveUp):
    pass


def _header(text: str) -> str:
    # A mail program would decode `=?...?=`, and show other text than the memo has.
    return Truncator(one_line(text).replace("=?", "= ?")).chars(LONGEST_SUBJECT)


def send(
    key: str, to: str, subject: str, template: str, unsubscribe: str = "", **context: Any
) -> None:
    """The Message-ID follows from `key`, so a mail that goes twice is seen to be the same."""
    site = operator()
    name, sender = parseaddr(settings.DEFAULT_FROM_EMAIL)
    unique = salted_hmac("alerts.mail", key, algorithm="sha256").hexdigest()[:32]
    headers = {
        "Message-ID": f"<{unique}@{sender.rpartition('@')[2]}>",
        "Auto-Submitted": "auto-generated",
    }
    if unsubscribe:
        headers["List-Unsubscribe"] = f"<{unsubscribe}>"
        headers["List-Unsubscribe-Post"] = "List-Unsubscribe=One-Click"
    body = render(f"alerts/{template}.txt", site=site, unsubscribe=unsubscribe, **context)
    sender = formataddr((name or _header(site.name), sender))
    try:
        EmailMessage(_header(subject), body, one_line(sender), [to], headers=headers).send()
    except smtplib.SMTPRecipientsRefused as refusal:
        # Every member of staff can read a task's error, so it leaves the address out.
        code, reply = next(iter(refusal.recipients.values()))
        status = found[0].decode() if (found := _STATUS.match(reply)) else ""
        final = NoSuchAddress if status in _BAD_ADDRESS else GiveUp
        problem = final if code >= 500 else smtplib.SMTPException
        said = f"{code} {status}".strip()
        raise problem(f"The mail server refused the recipient, with code {said}.") from None


def link(name: str, token: str) -> str:
    return f"{settings.SITE_URL}{reverse(f'alerts-{name}', args=[token])}"


def send_to_subscriber(subscriber: Subscriber, key: str, subject: str, **contents: Any) -> None:
    """An alert or a daily mail, with the subscriber's own links."""
    send(
        f"{subscriber.token} {key}",
        subscriber.email,
        subject,
        "alert",
        link("unsubscribe", subscriber.token),
        manage=link("manage", subscriber.token),
        symbols=subscriber.symbols,
        site_url=settings.SITE_URL,
        **contents,
    )


def setup_warning(**_: Any) -> str | None:
    if "filebased" not in settings.EMAIL_BACKEND:
        return None
    return DeskWarning(
        f"No mail server is set, so mail is written to {settings.EMAIL_FILE_PATH} and reaches "
        "nobody. Set EMAIL_URL to send it.",
        reverse("admin:alerts_subscriber_mail"),
    )

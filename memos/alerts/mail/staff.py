"""Mail to staff, about work that is handed to them or back."""

from typing import Any
from uuid import uuid4

from django.conf import settings
from django.contrib.auth.models import User

from memos import outbox
from memos.alerts.mail.sending import send


def on_told(user: User, text: str, url: str, **_: Any) -> None:
    if user.email:
        name = uuid4().hex
        outbox.enqueue("staff mail", name, name=name, user_id=user.pk, text=text, url=url)


@outbox.handler("staff mail", does="Mail staff", queue="deliveries", lease=45, at_once=4)
def send_to_staff(name: str, user_id: int, text: str, url: str) -> None:
    if user := User.objects.filter(pk=user_id, is_active=True).exclude(email="").first():
        send(name, user.email, text, "staff", text=text, url=settings.SITE_URL + url)

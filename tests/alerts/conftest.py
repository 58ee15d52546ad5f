import pytest

from memos.alerts.models import Webhook
from memos.web import rate_limits
from tests.alerts.receivers import mail_server, webhook_receiver


@pytest.fixture(autouse=True)
def _fresh_limits():
    rate_limits.forget()


@pytest.fixture
def receiver(settings):
    settings.WEBHOOKS_ALLOW_PRIVATE = True
    with webhook_receiver() as server:
        yield server


@pytest.fixture
def webhook(db, receiver):
    return Webhook.objects.create(name="Back office", url=f"{receiver.url}?key=hidden")


@pytest.fixture
def mailbox(db, settings):
    with mail_server() as box:
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", box.port
        yield box

"""Whom a lockout applies to, and lifting one."""

from ipaddress import ip_address

from axes.utils import reset
from django.contrib.auth.models import User
from django.http import HttpRequest

from memos.web.rate_limits import client_address
from memos.workflow.audit_log import log
from memos.workflow.permissions import Actor


def address(request: HttpRequest) -> str:
    """The same client as the rate limits count, in a form that an address column can hold."""
    try:
        return str(ip_address(client_address(request).partition("/")[0]))
    except ValueError:
        return "0.0.0.0"


def unlock(user: User, actor: Actor) -> bool:
    """Forget the user's failed sign-ins. Says whether there were any."""
    if not reset(username=user.username):
        return False
    log(actor, "unlocked", f"user {user.username}")
    return True

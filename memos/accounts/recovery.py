"""Letting a user back in."""

from axes.utils import reset
from django.contrib.auth.models import User

from memos.workflow.rules import Actor, log


def unlock(user: User, actor: Actor) -> bool:
    """Forget the user's failed sign-ins. Says whether there were any."""
    if not reset(username=user.username):
        return False
    log(actor, "unlocked", f"user {user.username}")
    return True

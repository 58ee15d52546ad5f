"""From what the provider says of someone to their account and roles."""

import logging
import re
from itertools import chain, count
from typing import Any

from django.conf import settings
from django.contrib.auth.models import Group, User

from memos.accounts import two_step
from memos.accounts.audit import logged
from memos.accounts.models import Identity
from memos.accounts.single_sign_on import SignOnFailed
from memos.store.database.lock import writing

logger = logging.getLogger(__name__)
Claims = dict[str, Any]

_LONGEST_NAME = 140


def user_for(claims: Claims) -> User:
    """Their account, with the roles that their groups give now. Raises `SignOnFailed`."""
    roles = _roles(claims)
    with writing(), logged(None):
        known = User.objects.filter(identity__issuer=claims["iss"], identity__subject=claims["sub"])
        user = known.first() or _first_sign_in(claims, has_role=bool(roles))
        if user:
            _apply_claims(user, claims, roles)
    if not (user and roles):
        raise SignOnFailed("None of your groups has a role on this site. Ask for access to it.")
    if not user.is_active:
        raise SignOnFailed("Your account on this site has been deactivated.")
    return user


def _roles(claims: Claims) -> list[Group]:
    given = claims.get(settings.OIDC_GROUPS_CLAIM) or []
    groups = [*map(str, given if isinstance(given, list) else [given])]
    names = {settings.OIDC_ROLES[group] for group in groups if group in settings.OIDC_ROLES}
    roles = list(Group.objects.filter(name__in=names))
    if unknown := sorted(names - {role.name for role in roles}):
        raise SignOnFailed(f"OCCSITE_OIDC_ROLES names {unknown[0]}, and the site has no such role.")
    if not roles:
        logger.warning("No role for %r, whose groups are %r.", claims["sub"], groups)
    return roles


def _first_sign_in(claims: Claims, has_role: bool) -> User | None:
    """Hands their local account over to the provider, or makes one if they have a role."""
    local = _local_account(claims)
    if not (local or has_role):
        return None
    user = local or User(username=_free_name(claims))
    user.set_unusable_password()
    user.save()
    two_step.turn_off(user)
    Identity.objects.create(user=user, issuer=claims["iss"], subject=claims["sub"])
    return user


def _local_account(claims: Claims) -> User | None:
    """The one account with the address that the provider vouches for. Never a superuser's."""
    if claims.get("email_verified") is not True or not claims.get("email"):
        return None
    found = User.objects.filter(email__iexact=claims["email"], is_superuser=False, identity=None)
    return found[0] if len(found) == 1 else None


def _free_name(claims: Claims) -> str:
    """The name that the log will know them by, with a number if someone else has it."""
    wanted = claims.get("preferred_username") or claims.get("email") or claims["sub"]
    name = re.sub(r"[^\w.@+-]", "-", str(wanted))[:_LONGEST_NAME]
    choices = chain([name], (f"{name}-{number}" for number in count(2)))
    return next(each for each in choices if not User.objects.filter(username__iexact=each).exists())


def _apply_claims(user: User, claims: Claims, roles: list[Group]) -> None:
    details = {"email": "email", "first_name": "given_name", "last_name": "family_name"}
    for field, claim in details.items():
        if claims.get(claim):
            setattr(user, field, str(claims[claim])[:_LONGEST_NAME])
    user.is_staff = bool(roles)
    user.save()
    user.groups.set(roles)

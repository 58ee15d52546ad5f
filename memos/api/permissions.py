"""Who may call an endpoint, and how often. One that names no permission class is closed."""

from typing import Any

from rest_framework.permissions import BasePermission
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from memos.web.rate_limits import wait_for


class DenyAll(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        return False


class HasRequiredPermission(BasePermission):
    """The token's user has the view's `required_permission`. The workflow checks the rest."""

    def has_permission(self, request: Request, view: Any) -> bool:
        self.message = f"This needs the permission {view.required_permission}."
        return request.user.has_perm(f"memos.{view.required_permission}")


class AddressThrottle(BaseThrottle):
    """Holds each address to the limit that the view's `throttle_scope` names."""

    def allow_request(self, request: Request, view: Any) -> bool:
        self.seconds = wait_for(request, view.throttle_scope)
        return not self.seconds

    def wait(self) -> int:
        return self.seconds

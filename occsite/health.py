"""Whether the site can serve."""

from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse

from memos.models import SiteSettings


def healthz(request: HttpRequest) -> HttpResponse:
    try:
        SiteSettings.objects.exists()
    except DatabaseError:
        return HttpResponse("database unavailable\n", "text/plain", status=503)
    return HttpResponse("ok\n", "text/plain")

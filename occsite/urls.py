from django.contrib import admin
from django.urls import include, path

from occsite.health import healthz, readyz

urlpatterns = [
    path("api/v1/", include("memos.api.urls")),
    path("", include("memos.pages.urls")),
    path("", include("memos.alerts.urls")),
    path("admin/", admin.site.urls),
    path("healthz", healthz, name="healthz"),
    path("readyz", readyz, name="readyz"),
]

handler400 = "memos.web.responses.bad_request"
handler403 = "occsite.admin_errors.forbidden"
handler404 = "occsite.admin_errors.not_found"
handler500 = "memos.web.responses.server_error"

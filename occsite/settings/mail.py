"""Mail and webhooks."""

from urllib.parse import urlsplit

from occsite.settings.base import DATA_DIR, SITE_URL, env

_mail = env.email("EMAIL_URL") if env.str("EMAIL_URL", "") else {}
EMAIL_BACKEND = _mail.get("EMAIL_BACKEND", "django.core.mail.backends.filebased.EmailBackend")
EMAIL_FILE_PATH = _mail.get("EMAIL_FILE_PATH") or DATA_DIR / "mail"
EMAIL_HOST = _mail.get("EMAIL_HOST") or "localhost"
EMAIL_HOST_USER = _mail.get("EMAIL_HOST_USER") or ""
EMAIL_HOST_PASSWORD = _mail.get("EMAIL_HOST_PASSWORD") or ""
EMAIL_USE_TLS = bool(_mail.get("EMAIL_USE_TLS"))
EMAIL_USE_SSL = bool(_mail.get("EMAIL_USE_SSL"))
EMAIL_PORT = _mail.get("EMAIL_PORT") or (465 if EMAIL_USE_SSL else 587 if EMAIL_USE_TLS else 25)
EMAIL_TIMEOUT = 15

_host = urlsplit(SITE_URL).hostname or ""
_domain = _host if _host[-1:].isalpha() and ":" not in _host else "localhost"
DEFAULT_FROM_EMAIL = env.str("OCCSITE_MAIL_FROM", f"alerts@{_domain}")

WEBHOOKS_ALLOW_PRIVATE = env.bool("OCCSITE_WEBHOOKS_ALLOW_PRIVATE", False)

"""For a site behind an HTTPS proxy. Choose it with DJANGO_SETTINGS_MODULE."""

from occsite.settings import *  # noqa: F403
from occsite.settings.api import PROXY_COUNT
from occsite.settings.base import LOGGING, MIDDLEWARE, env

SECRET_KEY = env.str("OCCSITE_SECRET_KEY", "")
ALLOWED_HOSTS = [host.strip() for host in env.list("OCCSITE_ALLOWED_HOSTS", default=[])]

_problems = []
if len(SECRET_KEY) < 50 or len(set(SECRET_KEY)) < 5:
    _problems.append(
        "Set OCCSITE_SECRET_KEY to 50 or more random characters, as from "
        "`python3 -c 'import secrets; print(secrets.token_urlsafe(50))'`."
    )
if not ALLOWED_HOSTS or {"", "*"} & {*ALLOWED_HOSTS}:
    _problems.append("Set OCCSITE_ALLOWED_HOSTS to the site's host names, with commas between.")
if _problems:
    # Django would hold ImproperlyConfigured back, and later bury it in a traceback.
    raise SystemExit("\n".join(["occsite will not start in production.", *_problems]))

if not env.str("OCCSITE_URL", ""):
    SITE_URL = f"https://{ALLOWED_HOSTS[0].lstrip('.')}"
    DEFAULT_FROM_EMAIL = env.str("OCCSITE_MAIL_FROM", SITE_URL.replace("https://", "alerts@"))

# With no proxy in front, the header would be the client's own word.
if PROXY_COUNT:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
else:
    MIDDLEWARE = ["occsite.guards.unexpected_proxy", *MIDDLEWARE]
SECURE_SSL_REDIRECT = True
SECURE_REDIRECT_EXEMPT = [r"^(healthz|readyz)$"]
SECURE_HSTS_SECONDS = env.int("OCCSITE_HSTS_SECONDS", 365 * 24 * 3600)
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
SESSION_COOKIE_AGE = 12 * 3600

LOGGING = {
    **LOGGING,
    "formatters": {"json": {"class": "occsite.logs.JsonFormatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "json"}},
    "loggers": {
        **LOGGING["loggers"],
        "gunicorn.error": {"handlers": ["console"]},
        "occsite.access": {"level": "INFO" if env.bool("OCCSITE_ACCESS_LOG", False) else "WARNING"},
    },
}

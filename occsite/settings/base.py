"""The apps, the database and the queue."""

from pathlib import Path
from typing import Any

import django_stubs_ext
import environ

from occsite.data_folder import CHECKOUT, data_folder, secret_key
from occsite.settings.redis_urls import for_both

django_stubs_ext.monkeypatch()
env = environ.Env()

DATA_DIR = data_folder()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)

SECRET_KEY = env.str("OCCSITE_SECRET_KEY", "") or secret_key(DATA_DIR)
DEBUG = False
ALLOWED_HOSTS = env.list("OCCSITE_ALLOWED_HOSTS", default=["127.0.0.1", "localhost", "[::1]"])
# Links in mail and webhooks, which have no request to take a host from.
SITE_URL = env.str("OCCSITE_URL", "http://127.0.0.1:8000").rstrip("/")
# A folder whose files the site takes in.
INBOX = env.str("OCCSITE_INBOX", "")

INSTALLED_APPS = [
    "occsite.apps.OccsiteConfig",
    "memos",
    "memos.accounts",
    "memos.alerts",
    "memos.api",
    "occsite.apps.DeskAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_static",
    "django_otp.plugins.otp_totp",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

MIDDLEWARE = [
    "occsite.logs.request_ids",
    "occsite.policy.content_security_policy",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "occsite.health.probes",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "occsite.guards.limit_pages",
    "occsite.public_reads.public_reads",
    "occsite.guards.limit_bodies",
    "occsite.outages.ReadAgain",
    "occsite.guards.no_nul_in_admin_queries",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "axes.middleware.AxesMiddleware",
]

CSRF_FAILURE_VIEW = "occsite.admin_errors.csrf_failure"
ROOT_URLCONF = "occsite.urls"
WSGI_APPLICATION = "occsite.wsgi.application"

# A wheel carries the templates inside the package.
_packaged = Path(__file__).parents[1] / "templates"
TEMPLATE_DIR = _packaged if _packaged.is_dir() else CHECKOUT / "templates"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATE_DIR],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

database: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "db.sqlite3"}
if env.str("DATABASE_URL", ""):
    database = env.db()
database |= {"CONN_MAX_AGE": None, "CONN_HEALTH_CHECKS": True}
if "sqlite" in database["ENGINE"]:
    # Taking the write lock at the start lets writers queue for it instead of failing.
    database["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
else:
    database["OPTIONS"] = {
        "connect_timeout": 5,
        "prepare_threshold": 2 if env.bool("OCCSITE_PREPARED_STATEMENTS", True) else None,
        **database.get("OPTIONS", {}),
    }
DATABASES = {"default": database}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL, REDIS_BROKER_URL = for_both(env.str("REDIS_URL", ""))
# Sites with different databases can share one Redis.
REDIS_PREFIX = f"occsite:{database['NAME']}:"

TIME_ZONE = "America/New_York"
USE_I18N = False
FORMAT_MODULE_PATH = "occsite.formats"

STATIC_URL = "/static/"
# Served from where they are installed, so there is no collectstatic step to forget.
WHITENOISE_USE_FINDERS = True

# A memo with many series and legs is one large form, and a pasted memo one large field.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000
DATA_UPLOAD_MAX_MEMORY_SIZE = 21 * 1024 * 1024
DATA_UPLOAD_MAX_NUMBER_FILES = 500
# In MB, for a whole request. A file's own limit is lower. deploy/nginx/occsite.conf repeats these.
DEFAULT_BODY_LIMIT = 22
BODY_LIMITS = {
    "/positions/": 65,
    "/exercises/": 65,
    "/api/v1/positions/": 65,
    "/api/v1/exercises/": 65,
    "/admin/memos/memo/upload/": 250,
}

LOGGING: dict[str, Any] = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"console": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["console"], "level": env.str("OCCSITE_LOG_LEVEL", "WARNING").upper()},
    "loggers": {"django.request": {"level": "ERROR"}},
}

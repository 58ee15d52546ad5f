"""Settings for the baselines: those of a new Django project, on our database.

The bare view is at an address that takes the same short way through them as our own reads.
"""

from occsite.settings import *  # noqa: F403

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "occsite.public_reads.public_reads",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
]
REST_FRAMEWORK = {}
ROOT_URLCONF = "benchmarks.scale.baseline_urls"

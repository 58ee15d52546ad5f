"""The API and its rate limits."""

from occsite.settings.base import env

# How many proxies of the operator's own add to X-Forwarded-For.
PROXY_COUNT = env.int("OCCSITE_PROXY_COUNT", 0)

# Requests a minute from one address. 0 turns a limit off.
RATE_LIMITS = {
    "read": env.int("OCCSITE_READ_LIMIT", 6000),
    "write": env.int("OCCSITE_WRITE_LIMIT", 600),
    "bulk": env.int("OCCSITE_BULK_LIMIT", 60),
    "sign_in": env.int("OCCSITE_SIGN_IN_LIMIT", 60),
    "pdf": env.int("OCCSITE_PDF_LIMIT", 300),
}

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [],
    "DEFAULT_PERMISSION_CLASSES": ["memos.api.permissions.DenyAll"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "URL_FORMAT_OVERRIDE": None,
}

SPECTACULAR_SETTINGS = {
    "TITLE": "occsite",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": ["memos.api.schema.complete"],
    "SORT_OPERATIONS": False,
    "SORT_OPERATION_PARAMETERS": False,
}

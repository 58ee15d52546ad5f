"""Passwords, lockout, two-step sign-in and single sign-on."""

from datetime import timedelta

from occsite.settings.base import env

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
# By the pair, so that a stranger cannot lock a user out, nor one user a whole office.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "memos.accounts.lockout.address"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
AXES_ENABLE_RETRY_AFTER_HEADER = True
AXES_SENSITIVE_PARAMETERS = ["code"]
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AXES_VERBOSE = False

OTP_TOTP_ISSUER = "occsite"

# Single sign-on by OpenID Connect is on where the issuer is set.
OIDC_ISSUER = env.str("OCCSITE_OIDC_ISSUER", "")
OIDC_CLIENT_ID = env.str("OCCSITE_OIDC_CLIENT_ID", "")
OIDC_CLIENT_SECRET = env.str("OCCSITE_OIDC_CLIENT_SECRET", "")
OIDC_SCOPES = env.str("OCCSITE_OIDC_SCOPES", "openid profile email")
OIDC_GROUPS_CLAIM = env.str("OCCSITE_OIDC_GROUPS_CLAIM", "groups")
# The role that each of the provider's groups gives. A directory's names may hold "," and "=".
_pairs = [each.rpartition("=") for each in env.str("OCCSITE_OIDC_ROLES", "").split(";")]
OIDC_ROLES = {group.strip(): role.strip() for group, _, role in _pairs if role.strip()}

_has_client = OIDC_CLIENT_ID and OIDC_CLIENT_SECRET
_each_role_has_a_group = OIDC_ROLES and "" not in OIDC_ROLES
if OIDC_ISSUER and not (_has_client and _each_role_has_a_group):
    raise SystemExit(
        "With OCCSITE_OIDC_ISSUER, set OCCSITE_OIDC_CLIENT_ID, OCCSITE_OIDC_CLIENT_SECRET and "
        "OCCSITE_OIDC_ROLES, which is like 'memo-approvers=Approver;memo-desk=Preparer'."
    )

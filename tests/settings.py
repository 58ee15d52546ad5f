"""Tests keep to a folder of their own, and to PostgreSQL where DATABASE_URL names it."""

import atexit
import os
import shutil
import tempfile

os.environ["OCCSITE_DATA_DIR"] = tempfile.mkdtemp(prefix="occsite-test-")
atexit.register(shutil.rmtree, os.environ["OCCSITE_DATA_DIR"], ignore_errors=True)
# Requests are still counted, but no machine is fast enough to be refused. Whole sites inherit this.
for scope in ("READ", "WRITE", "BULK", "PDF", "SIGN_IN"):
    os.environ[f"OCCSITE_{scope}_LIMIT"] = "1000000"

from occsite.settings import *  # noqa: E402, F403
from occsite.settings import DATA_DIR, database  # noqa: E402

# A file, not memory, so that threads can contend for it as processes do.
embedded = "sqlite" in database["ENGINE"]
database["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3") if embedded else f"test_{os.getpid()}"}

# Tests that need a real worker start a whole site; the rest run jobs themselves.
CELERY_BROKER_URL = "memory://"
CELERY_BROKER_TRANSPORT = None
CELERY_BROKER_TRANSPORT_OPTIONS = {}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

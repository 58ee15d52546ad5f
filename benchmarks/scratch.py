"""An empty site for one benchmark, in this process."""

import os

import django
from django.core.management import call_command


def set_up_scratch_site(folder: str) -> None:
    # Made-up memos must never reach a real site's database, queue or subscribers.
    for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL"):
        os.environ.pop(name, None)
    os.environ.update(OCCSITE_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="occsite.settings")
    django.setup()
    call_command("migrate", verbosity=0)

"""The Celery app."""

import atexit
import gc
import os
from typing import Any

from celery import Celery
from celery.signals import task_prerun
from django.db import close_old_connections

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "occsite.settings")
# Collecting all of Django and Celery on the way out is most of the time that stopping takes.
atexit.register(gc.freeze)

app = Celery("occsite")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
app.autodiscover_tasks()


@task_prerun.connect
def _check_connections(**_: Any) -> None:
    """As before a request: a database connection is kept between tasks, and may have been cut."""
    close_old_connections()

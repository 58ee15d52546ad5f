"""Celery, on Redis or on a SQLite file of its own."""

from occsite.settings.base import DATA_DIR, REDIS_BROKER_URL, REDIS_PREFIX, REDIS_URL

# Each has a worker to itself, so that notices, imports and alerts cannot hold one another up.
QUEUES = ("notices", "general", "deliveries")
QUEUE_FILE = DATA_DIR / "queue.sqlite3"

CELERY_BROKER_URL = REDIS_BROKER_URL or "file://localhost"
CELERY_BROKER_TRANSPORT = None if REDIS_URL else "occsite.file_queue:Transport"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"global_keyprefix": REDIS_PREFIX, "socket_connect_timeout": 1, "socket_timeout": 5}
    if REDIS_URL
    else {}
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
# Otherwise Celery connects to the database afresh for every task.
CELERY_DB_REUSE_MAX = 1000
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_DEFAULT_QUEUE = "general"
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
# No limit: a worker that reaches one idles until its next poll. A message is only a hint, so those
# that die with a worker cost nothing.
CELERY_WORKER_PREFETCH_MULTIPLIER = 0
CELERY_BEAT_SCHEDULE = {
    "prune": {"task": "memos.tasks.prune", "schedule": 600, "options": {"expires": 600}},
    # Always, since only the worker need have the setting.
    "inbox": {"task": "memos.tasks.look_in_inbox", "schedule": 5, "options": {"expires": 30}},
    "morning": {
        "task": "memos.alerts.tasks.queue_morning",
        "schedule": 60,
        "options": {"expires": 60},
    },
    **{
        f"sweep {queue}": {
            "task": "memos.tasks.sweep",
            "schedule": 3,
            "args": [queue],
            "options": {"queue": queue, "expires": 30},
        }
        for queue in QUEUES
    },
}

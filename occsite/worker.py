"""The Celery app with Django loaded, as the workers and the scheduler start from it."""

from threading import Thread
from typing import Any

from occsite.starting import loading

with loading():
    import django
    from celery import beat, bootsteps
    from click import Option

    from occsite.celery import app

    django.setup()
    app.connection_for_read().get_transport_cls()

__all__ = ["app"]


class WithScheduler(bootsteps.StartStopStep):
    """The scheduler as a thread of this worker. Celery's own `--beat` forks a process for it."""

    def __init__(self, parent: Any, with_scheduler: bool = False, **_: Any) -> None:
        self.enabled = with_scheduler

    def start(self, parent: Any) -> None:
        service = beat.Service(app, scheduler_cls=beat.Scheduler)
        Thread(target=service.start, daemon=True).start()


app.user_options["worker"].add(Option(["--with-scheduler"], is_flag=True))
app.steps["worker"].add(WithScheduler)

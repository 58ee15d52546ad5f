"""The Celery app with Django loaded, as the workers and the scheduler start from it."""

from occsite.starting import loading

with loading():
    import django

    from occsite.celery import app

    django.setup()
    app.connection_for_read().get_transport_cls()

__all__ = ["app"]

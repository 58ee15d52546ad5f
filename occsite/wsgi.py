import os
from importlib import import_module

from occsite.bodies import with_lengths
from occsite.starting import loading

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "occsite.settings")
with loading():
    from django.conf import settings
    from django.core.wsgi import get_wsgi_application

    application = with_lengths(get_wsgi_application())
    # Once, before gunicorn forks, in place of at each worker's first request.
    import_module(settings.ROOT_URLCONF)

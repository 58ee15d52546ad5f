from importlib import import_module

from django.apps import AppConfig
from django.contrib.admin import apps as admin_apps


class OccsiteConfig(AppConfig):
    name = "occsite"

    def ready(self) -> None:
        # Not imported by the package itself, so that `read_memo` starts without Celery.
        import_module("occsite.celery")


class DeskAdminConfig(admin_apps.AdminConfig):
    default_site = "occsite.admin_site.DeskSite"

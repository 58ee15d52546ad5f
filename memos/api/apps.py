from django.apps import AppConfig


class ApiConfig(AppConfig):
    name = "memos.api"
    verbose_name = "API"

    def ready(self) -> None:
        from memos.api.revoking import on_access_ended
        from memos.workflow.permissions import access_ended

        access_ended.connect(on_access_ended)

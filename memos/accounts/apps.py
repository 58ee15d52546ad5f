from django.apps import AppConfig
from django.db.models.signals import m2m_changed, pre_save


class AccountsConfig(AppConfig):
    name = "memos.accounts"

    def ready(self) -> None:
        from django.contrib.auth.models import User

        from memos.accounts.access import end_access_of_leaver, make_staff_by_role

        pre_save.connect(end_access_of_leaver, sender=User)
        m2m_changed.connect(make_staff_by_role, sender=User.groups.through)

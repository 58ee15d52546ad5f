"""Asks for history to be worked out again. No table changes."""

from django.apps.registry import Apps
from django.db import migrations


def ask_for_rebuild(apps: Apps, schema_editor: object) -> None:
    # Memos are matched by other rules, and FLEX consolidations now move their series.
    if apps.get_model("memos", "Memo").objects.exists():
        apps.get_model("memos", "Upgrade").objects.get_or_create(name="series moves")


class Migration(migrations.Migration):

    dependencies = [
        ('memos', '0014_settlement'),
    ]

    operations = [
        migrations.RunPython(ask_for_rebuild, migrations.RunPython.noop),
    ]

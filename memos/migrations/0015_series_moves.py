"""Asks for history to be worked out again, and marks steps that were left pending."""

from django.apps.registry import Apps
from django.db import migrations, models


def ask_for_rebuild(apps: Apps, schema_editor: object) -> None:
    # Memos are matched by other rules, and FLEX consolidations now move their series.
    if apps.get_model("memos", "Memo").objects.exists():
        apps.get_model("memos", "Upgrade").objects.get_or_create(name="series moves")


class Migration(migrations.Migration):

    dependencies = [
        ('memos', '0014_settlement'),
    ]

    operations = [
        migrations.AddField(
            model_name='symbolstep',
            name='left_pending',
            field=models.BooleanField(default=False, help_text='It is pending, and the next step fixes no cash.'),
        ),
        migrations.AddIndex(
            model_name='symbolstep',
            index=models.Index(condition=models.Q(('left_pending', True)), fields=['until'], name='step_left_pending'),
        ),
        migrations.RunPython(ask_for_rebuild, migrations.RunPython.noop),
    ]

from django.apps.registry import Apps
from django.db import migrations, models


def ask_for_rebuild(apps: Apps, schema_editor: object) -> None:
    # Only terms that were worked out here can have gained a caution or a conflict.
    if apps.get_model("memos", "Memo").objects.filter(source__in=["composed", "generated"]).exists():
        apps.get_model("memos", "Upgrade").objects.get_or_create(name="composed terms")


class Migration(migrations.Migration):

    dependencies = [
        ('memos', '0017_staff_tool'),
    ]

    operations = [
        migrations.AddIndex(
            model_name='symbolstep',
            index=models.Index(condition=models.Q(('action', 'end'), ('memo_ref', '')), fields=['start'], name='step_ended'),
        ),
        migrations.RunPython(ask_for_rebuild, migrations.RunPython.noop),
    ]

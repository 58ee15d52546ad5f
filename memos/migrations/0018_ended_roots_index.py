from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('memos', '0017_staff_tool'),
    ]

    operations = [
        migrations.AddIndex(
            model_name='symbolstep',
            index=models.Index(condition=models.Q(('action', 'end'), ('memo_ref', '')), fields=['start'], name='step_ended'),
        ),
    ]

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('memos', '0007_new_terms'),
    ]

    operations = [
        migrations.AlterModelOptions(
            name='proposal',
            options={'default_permissions': (), 'verbose_name': 'request'},
        ),
        migrations.AddField(
            model_name='memo',
            name='made_from',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='memos.memo'),
        ),
        migrations.AlterField(
            model_name='memo',
            name='undo',
            field=models.CharField(blank=True, choices=[('reinstated', 'Reinstated'), ('restored', 'Restored'), ('renumbered', 'Renumbered'), ('relinked', 'Relinked')], max_length=10),
        ),
    ]

"""Adds events, each memo's standing and each change's symbols, and asks for a rebuild."""

import django.db.models.deletion
from django.apps.registry import Apps
from django.db import migrations, models


def ask_for_rebuild(apps: Apps, schema_editor: object) -> None:
    # It also gives the search index the parts of every company's name.
    if apps.get_model("memos", "Memo").objects.exists():
        apps.get_model("memos", "Upgrade").objects.get_or_create(name="events")


class Migration(migrations.Migration):

    dependencies = [
        ('memos', '0015_series_moves'),
    ]

    operations = [
        migrations.CreateModel(
            name='StoredEvent',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField()),
                ('symbol', models.TextField()),
                ('position', models.PositiveIntegerField()),
                ('type', models.CharField(max_length=15)),
                ('certainty', models.CharField(max_length=10)),
                ('memo', models.CharField(db_index=True, max_length=20, null=True)),
                ('origin', models.CharField(db_index=True, max_length=20)),
                ('name', models.TextField()),
                ('successor', models.TextField(null=True)),
                ('came_from', models.TextField(null=True)),
                ('summary', models.TextField()),
                ('cautions', models.TextField(help_text='Their JSON.')),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.RemoveConstraint(
            model_name='change',
            name='change_has_one_subject',
        ),
        migrations.AddField(
            model_name='change',
            name='report',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='memos.report'),
        ),
        migrations.AddField(
            model_name='change',
            name='sent_at',
            field=models.DateTimeField(help_text="When staff sent a quiet one's alert.", null=True),
        ),
        migrations.AddField(
            model_name='change',
            name='symbols',
            field=models.JSONField(help_text='Whose answers it changed, if that was kept.', null=True),
        ),
        migrations.AddField(
            model_name='memo',
            name='overtaken',
            field=models.CharField(blank=True, choices=[('superseded', 'Superseded'), ('called_off', 'Called off')], max_length=10),
        ),
        migrations.AddField(
            model_name='memo',
            name='overtaken_by',
            field=models.CharField(blank=True, max_length=20),
        ),
        migrations.AlterField(
            model_name='change',
            name='action',
            field=models.CharField(choices=[('published', 'Published'), ('corrected', 'Corrected'), ('withdrawn', 'Withdrawn'), ('retired', 'Retired'), ('reinstated', 'Reinstated'), ('decided', 'Decided'), ('daily_file', 'Daily File')], max_length=10),
        ),
        migrations.AlterField(
            model_name='change',
            name='quiet',
            field=models.BooleanField(default=False, help_text='It sent no alert by itself.'),
        ),
        migrations.AddConstraint(
            model_name='change',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('memo__isnull', False), ('report', None), ('retirement', None)), models.Q(('memo', None), ('report', None), ('retirement__isnull', False)), models.Q(('memo', None), ('report__isnull', False), ('retirement', None)), _connector='OR'), name='change_has_one_subject'),
        ),
        migrations.AddIndex(
            model_name='storedevent',
            index=models.Index(fields=['date', 'symbol', 'position'], name='event_order'),
        ),
        migrations.AddIndex(
            model_name='storedevent',
            index=models.Index(fields=['symbol', 'date'], name='event_symbol'),
        ),
        migrations.RunPython(ask_for_rebuild, migrations.RunPython.noop),
    ]

import django.db.models.deletion
import django.utils.timezone
from django.apps.registry import Apps
from django.conf import settings
from django.db import migrations, models


def ask_for_rebuild(apps: Apps, schema_editor: object) -> None:
    # Each memo's source and list entry are worked out afterwards: see memos.store.upgrading.
    if apps.get_model("memos", "Memo").objects.exists():
        apps.get_model("memos", "Upgrade").objects.get_or_create(name="sources")


class Migration(migrations.Migration):

    dependencies = [
        ('memos', '0005_history'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name='finalization',
            name='confirmation',
            field=models.TextField(blank=True, help_text='Why an odd price is right.'),
        ),
        migrations.AddField(
            model_name='finalization',
            name='warnings',
            field=models.JSONField(default=list, help_text='What the checks said of the figures.'),
        ),
        migrations.AddField(
            model_name='memo',
            name='edits',
            field=models.TextField(default='[]', help_text='The JSON of what differs from the file.'),
        ),
        migrations.AddField(
            model_name='memo',
            name='form_sha256',
            field=models.CharField(blank=True, help_text='Of the form that made it.', max_length=64),
        ),
        migrations.AddField(
            model_name='memo',
            name='renumbered_to',
            field=models.CharField(blank=True, help_text='Its number was wrong.', max_length=20),
        ),
        migrations.AddField(
            model_name='memo',
            name='sent_back',
            field=models.TextField(blank=True, help_text='By whom and why, until it is submitted.'),
        ),
        migrations.AddField(
            model_name='memo',
            name='source',
            field=models.CharField(choices=[('official', 'As read from its file'), ('edited', 'Read from a file, and then changed by staff'), ('typed', 'Typed by staff, with no file to check it against'), ('composed', 'Worked out here from the facts of the event'), ('generated', 'Generated here from a price that staff entered')], default='typed', max_length=10),
        ),
        migrations.AddField(
            model_name='memo',
            name='submitted_by',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='memo',
            name='undo',
            field=models.CharField(blank=True, choices=[('reinstated', 'Reinstated'), ('restored', 'Restored'), ('renumbered', 'Renumbered')], max_length=10),
        ),
        migrations.AddField(
            model_name='memo',
            name='undo_reason',
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name='retirement',
            name='undone_because',
            field=models.TextField(blank=True),
        ),
        migrations.AlterField(
            model_name='sitesettings',
            name='two_person_rule',
            field=models.BooleanField(default=False, help_text='Nobody may approve a memo that they edited, a price that they entered, or their own withdrawal or undo.', verbose_name='two-person rule'),
        ),
        migrations.CreateModel(
            name='Message',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('text', models.TextField()),
                ('url', models.TextField()),
                ('at', models.DateTimeField(default=django.utils.timezone.now)),
                ('to', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='Proposal',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('title', models.TextField()),
                ('act', models.CharField(max_length=20)),
                ('arguments', models.JSONField(default=dict)),
                ('reason', models.TextField()),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, verbose_name='asked at')),
                ('state', models.CharField(choices=[('waiting', 'Waiting'), ('approved', 'Approved'), ('sent back', 'Sent back')], default='waiting', max_length=10)),
                ('by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.RunPython(ask_for_rebuild, migrations.RunPython.noop),
    ]

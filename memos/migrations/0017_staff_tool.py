import django.utils.timezone
from django.conf import settings
from django.apps.registry import Apps
from django.db import migrations, models


def note_site_text(apps: Apps, schema_editor: object) -> None:
    """The text of a composed memo or a notice is the site's, unless staff have edited it."""
    Memo, LogEntry = apps.get_model("memos", "Memo"), apps.get_model("memos", "LogEntry")
    edits = LogEntry.objects.filter(memo__isnull=False, changes__icontains='"Background"')
    written = Memo.objects.filter(
        models.Q(source__in=["composed", "generated"]) | models.Q(origin="composed")
    )
    written.exclude(pk__in=edits.values("memo")).update(site_text=models.F("background"))


class Migration(migrations.Migration):

    dependencies = [
        ('memos', '0016_events'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='PutAway',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('panel', models.CharField(max_length=30)),
                ('key', models.TextField(help_text='It changes with the problem, which then shows again.')),
                ('label', models.TextField(verbose_name='item')),
                ('reason', models.TextField()),
                ('by', models.TextField()),
                ('at', models.DateTimeField(default=django.utils.timezone.now, verbose_name='when')),
            ],
            options={
                'verbose_name': 'item put away',
                'verbose_name_plural': 'items put away',
                'default_permissions': (),
            },
        ),
        migrations.AlterModelOptions(
            name='knownmemo',
            options={'default_permissions': ('add', 'view')},
        ),
        migrations.AlterModelOptions(
            name='logentry',
            options={'default_permissions': ('view',), 'verbose_name_plural': 'log entries'},
        ),
        migrations.AddField(
            model_name='memo',
            name='facts',
            field=models.JSONField(default=dict, help_text='What was typed to compose it.'),
        ),
        migrations.AddField(
            model_name='memo',
            name='site_text',
            field=models.TextField(blank=True, default='', help_text='What the site wrote of it.'),
        ),
        migrations.AlterField(
            model_name='batchfile',
            name='result',
            field=models.CharField(choices=[('waiting', 'Waiting'), ('new', 'New'), ('duplicate', 'Duplicate'), ('needs review', 'Needs review'), ('refused', 'Refused'), ('cancelled', 'Cancelled')], default='waiting', max_length=12),
        ),
        migrations.AlterField(
            model_name='memo',
            name='origin',
            field=models.CharField(choices=[('typed', 'Typed'), ('upload', 'Uploaded'), ('bulk', 'Bulk import'), ('composed', 'Composed'), ('correction', 'Correction'), ('finalization', 'Cash finalized'), ('report', "Adopted from OCC's report")], default='typed', max_length=12),
        ),
        migrations.AlterField(
            model_name='memo',
            name='source',
            field=models.CharField(choices=[('official', 'As read from its file'), ('edited', 'Read from a file, and then changed by staff'), ('typed', 'Typed by staff, with no file to check it against'), ('composed', 'Worked out here from the facts of the event'), ('generated', 'Generated here from a figure that staff entered'), ('report', "Taken from OCC's daily report, and not from a memo")], default='typed', max_length=10),
        ),
        migrations.AddIndex(
            model_name='deliverableleg',
            index=models.Index(fields=['security_type', 'id'], name='leg_security_type'),
        ),
        migrations.AddIndex(
            model_name='logentry',
            index=models.Index(fields=['at', 'id'], name='log_at'),
        ),
        migrations.AddIndex(
            model_name='logentry',
            index=models.Index(fields=['who', 'at', 'id'], name='log_who'),
        ),
        migrations.AddIndex(
            model_name='logentry',
            index=models.Index(fields=['action', 'at', 'id'], name='log_action'),
        ),
        migrations.AddIndex(
            model_name='memo',
            index=models.Index(fields=['overtaken', 'id'], name='memo_overtaken'),
        ),
        migrations.AddIndex(
            model_name='memo',
            index=models.Index(fields=['origin', 'id'], name='memo_origin'),
        ),
        migrations.AddIndex(
            model_name='series',
            index=models.Index(fields=['product', 'id'], name='series_product'),
        ),
        migrations.AddIndex(
            model_name='series',
            index=models.Index(fields=['effective_date'], name='series_effective'),
        ),
        migrations.AddConstraint(
            model_name='putaway',
            constraint=models.UniqueConstraint(fields=('panel', 'key'), name='put_away_once'),
        ),
        migrations.RunPython(note_site_text, migrations.RunPython.noop),
    ]

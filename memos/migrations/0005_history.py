from django.apps.registry import Apps
import django.db.models.deletion
from django.db import migrations, models


def ask_for_rebuild(apps: Apps, schema_editor: object) -> None:
    # Today's code does the work after the last migration: see memos.store.upgrading.
    if apps.get_model("memos", "Memo").objects.exists():
        apps.get_model("memos", "Upgrade").objects.create(name="history")


class Migration(migrations.Migration):

    dependencies = [
        ('memos', '0004_composed_from'),
    ]

    operations = [
        migrations.CreateModel(
            name='ChangedAnswer',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('symbol', models.TextField()),
                ('before', models.TextField(blank=True)),
                ('after', models.TextField(blank=True)),
                ('seen_at', models.DateTimeField(blank=True, null=True)),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='Upgrade',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.TextField(unique=True)),
                ('finished_at', models.DateTimeField(blank=True, null=True)),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.AddField(
            model_name='memo',
            name='directives',
            field=models.TextField(default='[]', help_text='Their JSON.'),
        ),
        migrations.AlterField(
            model_name='change',
            name='action',
            field=models.CharField(choices=[('published', 'Published'), ('corrected', 'Corrected'), ('withdrawn', 'Withdrawn'), ('retired', 'Retired'), ('reinstated', 'Reinstated'), ('decided', 'Decided')], max_length=10),
        ),
        migrations.AlterField(
            model_name='mention',
            name='role',
            field=models.CharField(choices=[('root', 'A series or a directive names it'), ('symbol', 'Any root, ticker or CUSIP in the memo'), ('kind', 'Kind'), ('cites', 'Cites'), ('supersedes', 'Supersedes'), ('renames', 'Renames'), ('holds', 'A standard root behind an adjusted one'), ('issuer', 'Issuer')], max_length=10),
        ),
        migrations.CreateModel(
            name='Decision',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('memo', models.CharField(max_length=20)),
                ('root', models.TextField(help_text='It stands for its FLEX twins too.')),
                ('candidates', models.JSONField(default=list, help_text='The memos that staff chose among.')),
                ('joins', models.CharField(blank=True, max_length=20, verbose_name='same event as')),
                ('note', models.TextField(blank=True)),
                ('by', models.TextField()),
                ('recorded_at', models.DateTimeField()),
                ('undone_at', models.DateTimeField(blank=True, null=True, verbose_name='replaced at')),
            ],
            options={
                'default_permissions': (),
                'constraints': [models.UniqueConstraint(condition=models.Q(('undone_at', None)), fields=('memo', 'root'), name='decided_once')],
            },
        ),
        migrations.AddField(
            model_name='change',
            name='decision',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='memos.decision'),
        ),
        migrations.RunPython(ask_for_rebuild, migrations.RunPython.noop),
    ]

"""The rows are written by the upgrade that the migration before this one asks for."""

from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('memos', '0011_stems'),
    ]

    operations = [
        migrations.CreateModel(
            name='AnswerSource',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('symbol', models.TextField(db_index=True)),
                ('source', models.TextField(db_index=True)),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='StoredAnswer',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('symbol', models.TextField()),
                ('since', models.PositiveIntegerField(help_text="The day's ordinal.")),
                ('body', models.TextField()),
                ('checks', models.TextField(blank=True, help_text='How it fared against the daily reports.')),
            ],
            options={
                'default_permissions': (),
                'constraints': [models.UniqueConstraint(fields=('symbol', 'since'), name='answer_since')],
            },
        ),
    ]

"""What a webhook missed, what a daily mail has sent, and subscribers whom staff add."""

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('alerts', '0001_initial'),
        ('memos', '0016_events'),
    ]

    operations = [
        migrations.AlterModelOptions(
            name='subscriber',
            options={},
        ),
        migrations.AddField(
            model_name='signup',
            name='by_staff',
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name='signup',
            name='replaces',
            field=models.ForeignKey(help_text='Its old address.', null=True, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='alerts.subscriber'),
        ),
        migrations.AddField(
            model_name='subscriber',
            name='events_sent',
            field=models.JSONField(default=dict, editable=False, help_text='The day of the mail that had each recent event.'),
        ),
        migrations.AddField(
            model_name='webhook',
            name='missed',
            field=models.ManyToManyField(editable=False, help_text='Announced while it was off.', related_name='+', to='memos.change'),
        ),
    ]

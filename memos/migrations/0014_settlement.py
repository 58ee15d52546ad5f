"""How each leg settles, key dates, and the standing line on notices."""

from django.apps.registry import Apps
from django.db import migrations, models


def ask_for_rebuild(apps: Apps, schema_editor: object) -> None:
    # Stored answers gain `via`, and listings OCC's mark for broker to broker.
    if any(apps.get_model("memos", name).objects.exists() for name in ("Memo", "Report")):
        apps.get_model("memos", "Upgrade").objects.get_or_create(name="settlement")


class Migration(migrations.Migration):

    dependencies = [
        ('memos', '0013_cash_entered'),
    ]

    operations = [
        migrations.AddField(
            model_name='deliverableleg',
            name='delayed',
            field=models.BooleanField(blank=True, help_text='Null where the rules say.', null=True),
        ),
        migrations.AddField(
            model_name='deliverableleg',
            name='via',
            field=models.CharField(blank=True, choices=[('nscc', 'through NSCC'), ('occ', 'through OCC'), ('broker_to_broker', 'broker to broker')], help_text='Blank where the rules say.', max_length=16),
        ),
        migrations.AddField(
            model_name='memo',
            name='election_date',
            field=models.DateField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name='memo',
            name='ex_date',
            field=models.DateField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name='memo',
            name='payable_date',
            field=models.DateField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name='memo',
            name='record_date',
            field=models.DateField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name='memo',
            name='vote_date',
            field=models.DateField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name='sitesettings',
            name='notice_line',
            field=models.TextField(blank=True, help_text='Ends each notice that the site writes, and its alert. For example: Please pass this on to your branches.', verbose_name='standing line on notices'),
        ),
        migrations.RunPython(ask_for_rebuild, migrations.RunPython.noop),
    ]

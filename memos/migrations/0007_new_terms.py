import memos.models.fields
from django.apps.registry import Apps
from django.db import migrations, models


def ask_for_rebuild(apps: Apps, schema_editor: object) -> None:
    # Stored timelines get the new keys of a leg afterwards: see memos.store.upgrading.
    if apps.get_model("memos", "Memo").objects.exists():
        apps.get_model("memos", "Upgrade").objects.get_or_create(name="new terms")


class Migration(migrations.Migration):

    dependencies = [
        ('memos', '0006_desk'),
    ]

    operations = [
        migrations.AlterModelOptions(
            name='pendingcashinlieu',
            options={'default_permissions': (), 'verbose_name_plural': 'pending cash'},
        ),
        migrations.AddField(
            model_name='deliverableleg',
            name='lapses_on',
            field=models.DateField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name='deliverableleg',
            name='security_type',
            field=models.CharField(blank=True, choices=[('common', 'Common shares'), ('depositary', 'Depositary shares'), ('preferred', 'Preferred shares'), ('unit', 'Units'), ('fund', 'Fund shares'), ('right', 'Rights'), ('warrant', 'Warrants'), ('contingent_value', 'Contingent value rights')], max_length=16),
        ),
        migrations.AddField(
            model_name='finalization',
            name='cash',
            field=memos.models.fields.FigureField(blank=True, help_text='For one contract, where it was estimated.', null=True),
        ),
        migrations.AlterField(
            model_name='memo',
            name='origin',
            field=models.CharField(choices=[('typed', 'Typed'), ('upload', 'Uploaded'), ('bulk', 'Bulk import'), ('composed', 'Composed'), ('correction', 'Correction'), ('finalization', 'Cash finalized')], default='typed', max_length=12),
        ),
        migrations.AlterField(
            model_name='memo',
            name='source',
            field=models.CharField(choices=[('official', 'As read from its file'), ('edited', 'Read from a file, and then changed by staff'), ('typed', 'Typed by staff, with no file to check it against'), ('composed', 'Worked out here from the facts of the event'), ('generated', 'Generated here from a figure that staff entered')], default='typed', max_length=10),
        ),
        migrations.AddConstraint(
            model_name='deliverableleg',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('kind', 'security'), ('security_type__in', ['', 'common', 'depositary', 'preferred', 'unit', 'fund', 'right', 'warrant', 'contingent_value'])), models.Q(('lapses_on', None), ('security_type', '')), _connector='OR'), name='only_a_security_has_a_type'),
        ),
        migrations.RunPython(ask_for_rebuild, migrations.RunPython.noop),
    ]

"""A notice that fixes estimated cash stores the amount, which was only the last term of a sum."""

import re

from django.apps.registry import Apps
from django.db import migrations

import memos.models.fields


def fill_from_sums(apps: Apps, schema_editor: object) -> None:
    Memo, DeliverableLeg = apps.get_model("memos", "Memo"), apps.get_model("memos", "DeliverableLeg")
    for pk, kinds in list(Memo.objects.filter(generated=True).values_list("pk", "kinds")):
        if "determination" not in kinds:
            continue
        cash = DeliverableLeg.objects.filter(series__memo=pk, kind="cash")
        if leg := cash.order_by("series__position", "position").first():
            last_term = re.search(r"\+ \$(\d[\d,]*\.\d+)$", leg.working)
            amount = last_term[1].replace(",", "") if last_term else leg.amount
            Memo.objects.filter(pk=pk).update(cash_entered=amount)


class Migration(migrations.Migration):

    dependencies = [
        ('memos', '0012_stored_answers'),
    ]

    operations = [
        migrations.AddField(
            model_name='memo',
            name='cash_entered',
            field=memos.models.fields.FigureField(blank=True, null=True),
        ),
        migrations.RunPython(fill_from_sums, migrations.RunPython.noop),
    ]

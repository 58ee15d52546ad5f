from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('memos', '0008_made_from'),
    ]

    operations = [
        migrations.AddField(
            model_name='memo',
            name='read_as',
            field=models.TextField(blank=True, help_text="Its file's reading, if since read again."),
        ),
    ]

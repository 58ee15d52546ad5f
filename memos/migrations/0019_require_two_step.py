from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('memos', '0018_composed_terms'),
    ]

    operations = [
        migrations.AddField(
            model_name='sitesettings',
            name='require_two_step',
            field=models.BooleanField(default=False, help_text='Whoever signs in with a password, as you may, must set up an authenticator app before doing anything else.', verbose_name='compulsory two-step sign-in'),
        ),
    ]

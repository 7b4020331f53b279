from django.db import migrations


class Migration(migrations.Migration):
    """PostgreSQL's compression halves a day of SCED runs, but slows every load and settlement."""

    dependencies = [("metering", "0001_initial")]
    operations = [
        migrations.RunSQL(
            "ALTER TABLE metering_seriesday ALTER packed SET STORAGE EXTERNAL",
            "ALTER TABLE metering_seriesday ALTER packed SET STORAGE EXTENDED",
        )
    ]

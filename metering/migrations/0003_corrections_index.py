from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0001_initial"),
        ("metering", "0002_uncompressed_days"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="seriesday",
            index=models.Index(
                condition=models.Q(("version__gt", 1)),
                fields=["operating_day", "series"],
                name="corrections",
            ),
        ),
    ]

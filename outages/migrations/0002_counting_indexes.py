from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("core", "0001_initial"),
        ("outages", "0001_initial"),
        ("registry", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddIndex(
            model_name="outage",
            index=models.Index(fields=["status", "requester"], name="outages_shared"),
        ),
        migrations.AddIndex(
            model_name="outage",
            index=models.Index(
                fields=["resource"],
                include=("status", "requester", "first_day", "last_day"),
                name="outages_seen",
            ),
        ),
    ]

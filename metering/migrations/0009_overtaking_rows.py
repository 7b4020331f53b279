import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("metering", "0008_side_by_side_loads")]

    operations = [
        migrations.CreateModel(
            name="OvertakingRows",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        help_text="The determinant, or the pile of telemetry.", max_length=20
                    ),
                ),
                ("operating_day", models.DateField(verbose_name="Operating Day")),
                (
                    "rows",
                    models.BinaryField(
                        help_text="Parquet, with the columns that its loader stores from."
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.upload",
                    ),
                ),
            ],
        ),
    ]

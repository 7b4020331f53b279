import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("metering", "0003_corrections_index"),
    ]

    operations = [
        migrations.CreateModel(
            name="ConfigurationDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("operating_day", models.DateField(verbose_name="Operating Day")),
                (
                    "rows",
                    models.BinaryField(
                        help_text="Parquet, with the series' fields as scaled integers."
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="metering.series",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("series", "operating_day"), name="one_configuration_day"
                    )
                ],
            },
        ),
    ]

import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("core", "0001_initial"),
        ("registry", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Series",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("determinant", models.CharField(max_length=20)),
                (
                    "subject",
                    models.CharField(
                        help_text="The code of the point, path, meter or Resource.", max_length=140
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registry.settlementpoint",
                    ),
                ),
                (
                    "provider",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "qse",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registry.resource",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SeriesDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("operating_day", models.DateField(db_index=True, verbose_name="Operating Day")),
                ("version", models.PositiveIntegerField()),
                ("packed", models.BinaryField()),
                (
                    "edges",
                    models.BinaryField(
                        help_text="The first and the last two SCED runs, for the days beside it.",
                        null=True,
                    ),
                ),
                ("gaps", models.PositiveIntegerField(verbose_name="missing intervals")),
                (
                    "series",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="days",
                        to="metering.series",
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
            options={
                "ordering": ["-operating_day", "series_id", "-version"],
            },
        ),
        migrations.AddConstraint(
            model_name="series",
            constraint=models.UniqueConstraint(
                fields=("determinant", "subject", "qse"), name="one_series", nulls_distinct=False
            ),
        ),
        migrations.AddConstraint(
            model_name="seriesday",
            constraint=models.UniqueConstraint(
                fields=("series", "operating_day", "version"), name="one_version"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="seriesday",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="5bfd91d4851ae39815718927ba86e95318710ce0",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_frozen_cc349",
                    table="metering_seriesday",
                    when="BEFORE",
                ),
            ),
        ),
    ]

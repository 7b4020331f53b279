import django.contrib.postgres.fields
import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("core", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Run",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first_day", models.DateField(verbose_name="first Operating Day")),
                ("last_day", models.DateField(verbose_name="last Operating Day")),
                (
                    "allow_gaps",
                    models.BooleanField(
                        default=False,
                        help_text="Count missing quantities as zero, and list them on the statement. A missing price always stops its day.",
                    ),
                ),
                ("started_at", models.DateTimeField(editable=False, verbose_name="started")),
                (
                    "started_by",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="RunDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("operating_day", models.DateField(verbose_name="Operating Day")),
                ("problems", models.JSONField(default=list)),
                (
                    "version",
                    models.PositiveIntegerField(
                        help_text="Counts this day's publications.", null=True
                    ),
                ),
                ("published_at", models.DateTimeField(null=True)),
                ("rules", models.JSONField(default=dict)),
                (
                    "readings",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(), default=list, size=None
                    ),
                ),
                (
                    "registrations",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(), default=list, size=None
                    ),
                ),
                (
                    "job",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.job"
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="days",
                        to="settlement.run",
                    ),
                ),
            ],
            options={
                "ordering": ["operating_day", "id"],
            },
        ),
        migrations.CreateModel(
            name="Statement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("operating_day", models.DateField(verbose_name="Operating Day")),
                ("version", models.PositiveIntegerField()),
                ("published_at", models.DateTimeField(verbose_name="published")),
                ("total", models.DecimalField(decimal_places=2, max_digits=20)),
                ("gaps", models.JSONField(default=list)),
                ("notes", models.JSONField(default=list)),
                (
                    "qse",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                        verbose_name="QSE",
                    ),
                ),
                (
                    "run_day",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="statements",
                        to="settlement.runday",
                    ),
                ),
            ],
            options={
                "ordering": ["-operating_day", "qse_id", "-version"],
            },
        ),
        migrations.CreateModel(
            name="ChargeLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("charge", models.CharField(max_length=20)),
                ("subject", models.CharField(max_length=140)),
                ("total", models.DecimalField(decimal_places=2, max_digits=20)),
                ("packed", models.BinaryField()),
                (
                    "statement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lines",
                        to="settlement.statement",
                    ),
                ),
            ],
            options={
                "ordering": ["charge", "subject"],
            },
        ),
        migrations.AddConstraint(
            model_name="runday",
            constraint=models.UniqueConstraint(
                fields=("operating_day", "version"), name="one_publication"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="runday",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen_once_published",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."version" IS NOT NULL)',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="d827d2516f5e7e785035656fbe0715b5ff85767a",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_frozen_once_published_24b22",
                    table="settlement_runday",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="statement",
            constraint=models.UniqueConstraint(
                fields=("operating_day", "version", "qse"), name="one_statement"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="statement",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="1b0c28b0d349c816fa7f238a0bcf192656a7308c",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_frozen_980fe",
                    table="settlement_statement",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="chargeline",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="3a626e34f907e5cba604757db0821003be8d548a",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_frozen_4315b",
                    table="settlement_chargeline",
                    when="BEFORE",
                ),
            ),
        ),
    ]

from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("registry", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="GridEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("changed_at", models.DateTimeField(editable=False)),
                ("change_note", models.TextField(editable=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("emergency", "Emergency Condition"),
                            ("eea_1", "EEA Level 1"),
                            ("eea_2", "EEA Level 2"),
                            ("eea_3", "EEA Level 3"),
                            ("rrs", "RRS deployment"),
                            ("non_spin", "Non-Spin deployment"),
                            ("emergency_base_points", "Emergency Base Points"),
                            ("abnormal", "Abnormal operations"),
                            ("disturbance", "Forced Outage that moved frequency"),
                            ("forced_derate", "Forced Derate or Startup Loading Failure"),
                            ("ramp_sharing", "Deployed above its ramp rate"),
                            ("governor_out", "Governor out of service"),
                        ],
                        max_length=25,
                    ),
                ),
                ("began_at", models.DateTimeField(db_index=True, verbose_name="began")),
                (
                    "ended_at",
                    models.DateTimeField(blank=True, null=True, verbose_name="ended or recalled"),
                ),
                (
                    "mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="MW deployed",
                    ),
                ),
                (
                    "load_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="of which from Load Resources that are not Controllable",
                    ),
                ),
                ("description", models.TextField(blank=True, max_length=2000)),
                (
                    "is_void",
                    models.BooleanField(
                        default=False, verbose_name="entered in error, and so ignored"
                    ),
                ),
                (
                    "changed_by",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "qse",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty if it concerns the whole system.",
                        limit_choices_to={"is_approved": True, "kinds__contains": ["qse"]},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                        verbose_name="QSE",
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registry.resource",
                    ),
                ),
            ],
            options={
                "ordering": ["-began_at", "-id"],
            },
        ),
        migrations.CreateModel(
            name="GridEventEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("changed_at", models.DateTimeField(editable=False)),
                ("change_note", models.TextField(editable=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("emergency", "Emergency Condition"),
                            ("eea_1", "EEA Level 1"),
                            ("eea_2", "EEA Level 2"),
                            ("eea_3", "EEA Level 3"),
                            ("rrs", "RRS deployment"),
                            ("non_spin", "Non-Spin deployment"),
                            ("emergency_base_points", "Emergency Base Points"),
                            ("abnormal", "Abnormal operations"),
                            ("disturbance", "Forced Outage that moved frequency"),
                            ("forced_derate", "Forced Derate or Startup Loading Failure"),
                            ("ramp_sharing", "Deployed above its ramp rate"),
                            ("governor_out", "Governor out of service"),
                        ],
                        max_length=25,
                    ),
                ),
                ("began_at", models.DateTimeField(verbose_name="began")),
                (
                    "ended_at",
                    models.DateTimeField(blank=True, null=True, verbose_name="ended or recalled"),
                ),
                (
                    "mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="MW deployed",
                    ),
                ),
                (
                    "load_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="of which from Load Resources that are not Controllable",
                    ),
                ),
                ("description", models.TextField(blank=True, max_length=2000)),
                (
                    "is_void",
                    models.BooleanField(
                        default=False, verbose_name="entered in error, and so ignored"
                    ),
                ),
                (
                    "changed_by",
                    models.ForeignKey(
                        db_constraint=False,
                        editable=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="versions",
                        related_query_name="versions",
                        to="operations.gridevent",
                    ),
                ),
                (
                    "qse",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Empty if it concerns the whole system.",
                        limit_choices_to={"is_approved": True, "kinds__contains": ["qse"]},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="accounts.organisation",
                        verbose_name="QSE",
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="registry.resource",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="gridevent",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "operations_grideventevent" ("began_at", "change_note", "changed_at", "changed_by_id", "description", "ended_at", "id", "is_void", "kind", "load_mw", "mw", "pgh_created_at", "pgh_label", "pgh_obj_id", "qse_id", "resource_id", "version") VALUES (NEW."began_at", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."description", NEW."ended_at", NEW."id", NEW."is_void", NEW."kind", NEW."load_mw", NEW."mw", NOW(), \'insert\', NEW."id", NEW."qse_id", NEW."resource_id", NEW."version"); RETURN NULL;',
                    hash="d4d222343eb19d302f70817c886c59cb7ae16cb3",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_a86de",
                    table="operations_gridevent",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="gridevent",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "operations_grideventevent" ("began_at", "change_note", "changed_at", "changed_by_id", "description", "ended_at", "id", "is_void", "kind", "load_mw", "mw", "pgh_created_at", "pgh_label", "pgh_obj_id", "qse_id", "resource_id", "version") VALUES (NEW."began_at", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."description", NEW."ended_at", NEW."id", NEW."is_void", NEW."kind", NEW."load_mw", NEW."mw", NOW(), \'update\', NEW."id", NEW."qse_id", NEW."resource_id", NEW."version"); RETURN NULL;',
                    hash="92bad3dc3636ebecf9390615a3a299b1fb0508c6",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_65d18",
                    table="operations_gridevent",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="grideventevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="a1fbba11fae14315170036e36f80c5a464d8ba19",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_d5f52",
                    table="operations_grideventevent",
                    when="BEFORE",
                ),
            ),
        ),
    ]

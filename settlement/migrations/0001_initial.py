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
            name="PriceCorrection",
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
                ("operating_day", models.DateField(editable=False, verbose_name="Operating Day")),
                (
                    "market",
                    models.CharField(
                        choices=[("real_time", "Real-Time"), ("day_ahead", "Day-Ahead")],
                        editable=False,
                        max_length=10,
                    ),
                ),
                (
                    "changed",
                    models.PositiveIntegerField(editable=False, verbose_name="prices changed"),
                ),
                ("tests_met", models.JSONField(default=list, editable=False)),
                ("is_tested", models.BooleanField(editable=False, verbose_name="NPRR1024 applies")),
                ("final_at", models.DateTimeField(editable=False, verbose_name="prices final")),
                (
                    "notice_by",
                    models.DateField(
                        editable=False, verbose_name="last day to notify for Board review"
                    ),
                ),
                ("received_at", models.DateTimeField(editable=False, verbose_name="received")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("in_time", "Made in time"),
                            ("held", "Awaits a decision"),
                            ("upheld", "Upheld"),
                            ("reversed", "Reversed"),
                        ],
                        editable=False,
                        max_length=10,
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
                    "upload",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.upload",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("on_request", "On request"),
                            ("initial", "Initial"),
                            ("final", "Final"),
                            ("true_up", "True-up"),
                            ("what_if", "What if"),
                            ("repeat", "Repeat"),
                        ],
                        editable=False,
                        max_length=10,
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
                ("changed_rules", models.JSONField(default=dict, editable=False)),
                ("started_at", models.DateTimeField(editable=False, verbose_name="started")),
                (
                    "changed_prices",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.upload",
                    ),
                ),
                (
                    "repeats",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="settlement.run",
                    ),
                ),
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
            name="PriceCorrectionEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("changed_at", models.DateTimeField(editable=False)),
                ("change_note", models.TextField(editable=False)),
                ("operating_day", models.DateField(editable=False, verbose_name="Operating Day")),
                (
                    "market",
                    models.CharField(
                        choices=[("real_time", "Real-Time"), ("day_ahead", "Day-Ahead")],
                        editable=False,
                        max_length=10,
                    ),
                ),
                (
                    "changed",
                    models.PositiveIntegerField(editable=False, verbose_name="prices changed"),
                ),
                ("tests_met", models.JSONField(default=list, editable=False)),
                ("is_tested", models.BooleanField(editable=False, verbose_name="NPRR1024 applies")),
                ("final_at", models.DateTimeField(editable=False, verbose_name="prices final")),
                (
                    "notice_by",
                    models.DateField(
                        editable=False, verbose_name="last day to notify for Board review"
                    ),
                ),
                ("received_at", models.DateTimeField(editable=False, verbose_name="received")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("in_time", "Made in time"),
                            ("held", "Awaits a decision"),
                            ("upheld", "Upheld"),
                            ("reversed", "Reversed"),
                        ],
                        editable=False,
                        max_length=10,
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
                        to="settlement.pricecorrection",
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        db_constraint=False,
                        editable=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="core.upload",
                    ),
                ),
                (
                    "study",
                    models.ForeignKey(
                        db_constraint=False,
                        editable=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="settlement.run",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="pricecorrection",
            name="study",
            field=models.ForeignKey(
                editable=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="settlement.run",
            ),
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
                ("basis", models.JSONField(default=dict)),
                (
                    "comparison",
                    models.JSONField(
                        default=list,
                        help_text="For a study: QSE, charge, and cents before and after.",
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
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("on_request", "On request"),
                            ("initial", "Initial"),
                            ("final", "Final"),
                            ("true_up", "True-up"),
                            ("what_if", "What if"),
                            ("repeat", "Repeat"),
                        ],
                        max_length=10,
                    ),
                ),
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
                ("total_cents", models.BigIntegerField()),
                ("packed", models.BinaryField()),
                (
                    "entity",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "statement",
                    models.ForeignKey(
                        db_constraint=False,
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
        pgtrigger.migrations.AddTrigger(
            model_name="pricecorrectionevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="e59e110d232783323644cc7bd049a50372f4f620",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_ec170",
                    table="settlement_pricecorrectionevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="pricecorrection",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "settlement_pricecorrectionevent" ("change_note", "changed", "changed_at", "changed_by_id", "final_at", "id", "is_tested", "market", "notice_by", "operating_day", "pgh_created_at", "pgh_label", "pgh_obj_id", "received_at", "status", "study_id", "tests_met", "upload_id", "version") VALUES (NEW."change_note", NEW."changed", NEW."changed_at", NEW."changed_by_id", NEW."final_at", NEW."id", NEW."is_tested", NEW."market", NEW."notice_by", NEW."operating_day", NOW(), \'insert\', NEW."id", NEW."received_at", NEW."status", NEW."study_id", NEW."tests_met", NEW."upload_id", NEW."version"); RETURN NULL;',
                    hash="282f51c771681ac0a8f4e4eb847bff0532d68d5c",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_e1229",
                    table="settlement_pricecorrection",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="pricecorrection",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "settlement_pricecorrectionevent" ("change_note", "changed", "changed_at", "changed_by_id", "final_at", "id", "is_tested", "market", "notice_by", "operating_day", "pgh_created_at", "pgh_label", "pgh_obj_id", "received_at", "status", "study_id", "tests_met", "upload_id", "version") VALUES (NEW."change_note", NEW."changed", NEW."changed_at", NEW."changed_by_id", NEW."final_at", NEW."id", NEW."is_tested", NEW."market", NEW."notice_by", NEW."operating_day", NOW(), \'update\', NEW."id", NEW."received_at", NEW."status", NEW."study_id", NEW."tests_met", NEW."upload_id", NEW."version"); RETURN NULL;',
                    hash="22d7ac7c12895943b1f88cf9c59aca9fcfb12833",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_f9d4e",
                    table="settlement_pricecorrection",
                    when="AFTER",
                ),
            ),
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

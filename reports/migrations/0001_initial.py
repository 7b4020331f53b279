import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="MarketNotice",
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
                ("quarter", models.CharField(editable=False, max_length=6)),
                (
                    "old_threshold_kw",
                    models.PositiveIntegerField(
                        editable=False, verbose_name="threshold before, kW"
                    ),
                ),
                (
                    "threshold_kw",
                    models.PositiveIntegerField(editable=False, verbose_name="new threshold, kW"),
                ),
                ("wording", models.TextField(editable=False)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("issued", "Issued"),
                            ("superseded", "Superseded"),
                        ],
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("issued_on", models.DateField(editable=False, null=True)),
                ("effective_from", models.DateField(editable=False, null=True)),
                (
                    "tac_briefed_on",
                    models.DateField(
                        editable=False, null=True, verbose_name="TAC subcommittee briefed on"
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
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="MarketNoticeEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("changed_at", models.DateTimeField(editable=False)),
                ("change_note", models.TextField(editable=False)),
                ("quarter", models.CharField(editable=False, max_length=6)),
                (
                    "old_threshold_kw",
                    models.PositiveIntegerField(
                        editable=False, verbose_name="threshold before, kW"
                    ),
                ),
                (
                    "threshold_kw",
                    models.PositiveIntegerField(editable=False, verbose_name="new threshold, kW"),
                ),
                ("wording", models.TextField(editable=False)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("issued", "Issued"),
                            ("superseded", "Superseded"),
                        ],
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("issued_on", models.DateField(editable=False, null=True)),
                ("effective_from", models.DateField(editable=False, null=True)),
                (
                    "tac_briefed_on",
                    models.DateField(
                        editable=False, null=True, verbose_name="TAC subcommittee briefed on"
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
                        to="reports.marketnotice",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Posting",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=40)),
                ("period", models.CharField(max_length=40)),
                (
                    "audience",
                    models.CharField(
                        choices=[
                            ("public", "Public"),
                            ("secure", "Secure"),
                            ("certified", "Certified"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "subject",
                    models.TextField(help_text="What the versions of one posting have in common."),
                ),
                ("version", models.PositiveIntegerField()),
                ("title", models.TextField()),
                ("section", models.CharField(max_length=40)),
                ("paragraphs", models.JSONField()),
                ("content", models.JSONField()),
                ("posted_at", models.DateTimeField(db_index=True, verbose_name="posted")),
                (
                    "organisation",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "posted_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-posted_at", "-id"],
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="marketnotice",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "reports_marketnoticeevent" ("change_note", "changed_at", "changed_by_id", "effective_from", "id", "issued_on", "old_threshold_kw", "pgh_created_at", "pgh_label", "pgh_obj_id", "quarter", "status", "tac_briefed_on", "threshold_kw", "version", "wording") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."effective_from", NEW."id", NEW."issued_on", NEW."old_threshold_kw", NOW(), \'insert\', NEW."id", NEW."quarter", NEW."status", NEW."tac_briefed_on", NEW."threshold_kw", NEW."version", NEW."wording"); RETURN NULL;',
                    hash="643b94096f1c06860a2370fd3ef3666d1b41b237",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_7cc4b",
                    table="reports_marketnotice",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="marketnotice",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "reports_marketnoticeevent" ("change_note", "changed_at", "changed_by_id", "effective_from", "id", "issued_on", "old_threshold_kw", "pgh_created_at", "pgh_label", "pgh_obj_id", "quarter", "status", "tac_briefed_on", "threshold_kw", "version", "wording") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."effective_from", NEW."id", NEW."issued_on", NEW."old_threshold_kw", NOW(), \'update\', NEW."id", NEW."quarter", NEW."status", NEW."tac_briefed_on", NEW."threshold_kw", NEW."version", NEW."wording"); RETURN NULL;',
                    hash="5632f084f0e76a62e69046acad9228ea231716cd",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_811a9",
                    table="reports_marketnotice",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="marketnoticeevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="b6aa895d47999ba969d9b8991b3e80308703da89",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_37d2a",
                    table="reports_marketnoticeevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="posting",
            constraint=models.UniqueConstraint(fields=("subject", "version"), name="one_posting"),
        ),
        migrations.AddConstraint(
            model_name="posting",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("audience", "certified"), ("organisation__isnull", False)),
                    models.Q(
                        models.Q(("audience", "certified"), _negated=True),
                        ("organisation__isnull", True),
                    ),
                    _connector="OR",
                ),
                name="certified_to_one",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="posting",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="ad9937d9dc7ec5ab82942d3fce0ae72c562b8df2",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_frozen_f8f7f",
                    table="reports_posting",
                    when="BEFORE",
                ),
            ),
        ),
    ]

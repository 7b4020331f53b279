from decimal import Decimal

import django.core.serializers.json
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
        ("core", "0001_initial"),
        ("registry", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="NatureOfWork",
            fields=[
                ("code", models.CharField(max_length=40, primary_key=True, serialize=False)),
                ("name", models.CharField(max_length=100)),
                ("for_resources", models.BooleanField(default=True, verbose_name="for Resources")),
                (
                    "for_elements",
                    models.BooleanField(default=False, verbose_name="for Transmission Elements"),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Outage",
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
                    "type",
                    models.CharField(
                        choices=[
                            ("planned", "Planned"),
                            ("maintenance_1", "Maintenance I"),
                            ("maintenance_2", "Maintenance II"),
                            ("maintenance_3", "Maintenance III"),
                            ("forced", "Forced"),
                            ("unavoidable_extension", "Unavoidable extension"),
                            ("opportunity", "Opportunity"),
                        ],
                        max_length=25,
                    ),
                ),
                (
                    "reference",
                    models.CharField(
                        blank=True,
                        help_text="Your own id. A plan's entries are matched by it.",
                        max_length=100,
                    ),
                ),
                ("planned_start", models.DateTimeField(blank=True, null=True)),
                ("planned_end", models.DateTimeField()),
                ("earliest_start", models.DateTimeField(blank=True, null=True)),
                ("latest_end", models.DateTimeField(blank=True, null=True)),
                ("actual_start", models.DateTimeField(blank=True, null=True)),
                ("actual_end", models.DateTimeField(blank=True, null=True)),
                (
                    "available_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="0 for a full Outage. More is a derate.",
                        max_digits=12,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="available, MW",
                    ),
                ),
                ("primary_phone", models.CharField(blank=True, max_length=40)),
                ("alternate_phone", models.CharField(blank=True, max_length=40)),
                ("description", models.TextField(blank=True, max_length=2000)),
                (
                    "group",
                    models.CharField(
                        blank=True,
                        help_text="Outages that share a name belong together.",
                        max_length=100,
                    ),
                ),
                (
                    "is_thermal_host",
                    models.BooleanField(
                        default=False, verbose_name="caused by a Qualifying Facility's thermal host"
                    ),
                ),
                ("findings", models.JSONField(default=list, editable=False)),
                (
                    "question",
                    models.TextField(
                        blank=True, editable=False, verbose_name="ERCOT's open question"
                    ),
                ),
                (
                    "acknowledged_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="acknowledged"),
                ),
                (
                    "acknowledge_by",
                    models.DateTimeField(
                        editable=False, null=True, verbose_name="acknowledgement due"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("received", "Received"),
                            ("study", "Under study"),
                            ("accepted", "Accepted"),
                            ("approved", "Approved"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                            ("cancelled", "Cancelled"),
                            ("active", "Active"),
                            ("completed", "Completed"),
                        ],
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("decision_section", models.CharField(editable=False, max_length=30)),
                ("decision_reason", models.TextField(editable=False)),
                (
                    "requested_change",
                    models.JSONField(
                        editable=False,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                        null=True,
                    ),
                ),
                (
                    "received_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="received"),
                ),
                (
                    "answer_due_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="answer due"),
                ),
                ("equipment", models.CharField(editable=False, max_length=64)),
                (
                    "starts_at",
                    models.DateTimeField(db_index=True, editable=False, verbose_name="start"),
                ),
                (
                    "ends_at",
                    models.DateTimeField(db_index=True, editable=False, verbose_name="end"),
                ),
                ("first_day", models.DateField(editable=False)),
                ("last_day", models.DateField(editable=False)),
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
                    "element",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="outages",
                        to="registry.transmissionelement",
                        verbose_name="Transmission Element",
                    ),
                ),
                (
                    "follows",
                    models.ForeignKey(
                        blank=True,
                        help_text="The Outage that this extends or starts early. It is found if left empty.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="followers",
                        to="outages.outage",
                    ),
                ),
                (
                    "nature_of_work",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="outages.natureofwork",
                    ),
                ),
                (
                    "requester",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="outages",
                        to="registry.resource",
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.upload",
                    ),
                ),
            ],
            options={
                "ordering": ["-starts_at", "-id"],
            },
        ),
        migrations.CreateModel(
            name="OutageEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("changed_at", models.DateTimeField(editable=False)),
                ("change_note", models.TextField(editable=False)),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("planned", "Planned"),
                            ("maintenance_1", "Maintenance I"),
                            ("maintenance_2", "Maintenance II"),
                            ("maintenance_3", "Maintenance III"),
                            ("forced", "Forced"),
                            ("unavoidable_extension", "Unavoidable extension"),
                            ("opportunity", "Opportunity"),
                        ],
                        max_length=25,
                    ),
                ),
                (
                    "reference",
                    models.CharField(
                        blank=True,
                        help_text="Your own id. A plan's entries are matched by it.",
                        max_length=100,
                    ),
                ),
                ("planned_start", models.DateTimeField(blank=True, null=True)),
                ("planned_end", models.DateTimeField()),
                ("earliest_start", models.DateTimeField(blank=True, null=True)),
                ("latest_end", models.DateTimeField(blank=True, null=True)),
                ("actual_start", models.DateTimeField(blank=True, null=True)),
                ("actual_end", models.DateTimeField(blank=True, null=True)),
                (
                    "available_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="0 for a full Outage. More is a derate.",
                        max_digits=12,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="available, MW",
                    ),
                ),
                ("primary_phone", models.CharField(blank=True, max_length=40)),
                ("alternate_phone", models.CharField(blank=True, max_length=40)),
                ("description", models.TextField(blank=True, max_length=2000)),
                (
                    "group",
                    models.CharField(
                        blank=True,
                        help_text="Outages that share a name belong together.",
                        max_length=100,
                    ),
                ),
                (
                    "is_thermal_host",
                    models.BooleanField(
                        default=False, verbose_name="caused by a Qualifying Facility's thermal host"
                    ),
                ),
                ("findings", models.JSONField(default=list, editable=False)),
                (
                    "question",
                    models.TextField(
                        blank=True, editable=False, verbose_name="ERCOT's open question"
                    ),
                ),
                (
                    "acknowledged_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="acknowledged"),
                ),
                (
                    "acknowledge_by",
                    models.DateTimeField(
                        editable=False, null=True, verbose_name="acknowledgement due"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("received", "Received"),
                            ("study", "Under study"),
                            ("accepted", "Accepted"),
                            ("approved", "Approved"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                            ("cancelled", "Cancelled"),
                            ("active", "Active"),
                            ("completed", "Completed"),
                        ],
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("decision_section", models.CharField(editable=False, max_length=30)),
                ("decision_reason", models.TextField(editable=False)),
                (
                    "requested_change",
                    models.JSONField(
                        editable=False,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                        null=True,
                    ),
                ),
                (
                    "received_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="received"),
                ),
                (
                    "answer_due_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="answer due"),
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
                    "element",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="registry.transmissionelement",
                        verbose_name="Transmission Element",
                    ),
                ),
                (
                    "follows",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="The Outage that this extends or starts early. It is found if left empty.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="outages.outage",
                    ),
                ),
                (
                    "nature_of_work",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="outages.natureofwork",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="versions",
                        related_query_name="versions",
                        to="outages.outage",
                    ),
                ),
                (
                    "requester",
                    models.ForeignKey(
                        db_constraint=False,
                        editable=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="accounts.organisation",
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
                (
                    "upload",
                    models.ForeignKey(
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="core.upload",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="OutagePlan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("submitted_at", models.DateTimeField()),
                (
                    "is_unchanged",
                    models.BooleanField(default=False, verbose_name="no changes this month"),
                ),
                (
                    "entities",
                    models.ManyToManyField(
                        help_text="Whose plan it is.", related_name="+", to="accounts.organisation"
                    ),
                ),
                ("outages", models.ManyToManyField(related_name="plans", to="outages.outage")),
                (
                    "submitted_by",
                    models.ForeignKey(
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
            name="SecondLook",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("raised_at", models.DateTimeField()),
                ("cleared_at", models.DateTimeField(null=True)),
                (
                    "cause",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="outages.outage",
                    ),
                ),
                (
                    "outage",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="second_looks",
                        to="outages.outage",
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="outage",
            index=models.Index(
                condition=models.Q(("answer_due_at__isnull", False)),
                fields=["answer_due_at"],
                name="outage_queue",
            ),
        ),
        migrations.AddIndex(
            model_name="outage",
            index=models.Index(
                condition=models.Q(("status", "active")), fields=["planned_end"], name="outages_out"
            ),
        ),
        migrations.AddIndex(
            model_name="outage",
            index=models.Index(
                condition=models.Q(("group", ""), _negated=True),
                fields=["group"],
                name="outage_groups",
            ),
        ),
        migrations.AddConstraint(
            model_name="outage",
            constraint=models.UniqueConstraint(
                condition=models.Q(
                    models.Q(("reference", ""), _negated=True),
                    models.Q(("status__in", ["rejected", "withdrawn", "cancelled"]), _negated=True),
                ),
                fields=("resource", "element", "reference"),
                name="one_live_reference",
                nulls_distinct=False,
            ),
        ),
        migrations.AddConstraint(
            model_name="outage",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("resource__isnull", True), ("element__isnull", True), _connector="XOR"
                ),
                name="one_equipment",
            ),
        ),
        migrations.AddConstraint(
            model_name="outage",
            constraint=models.CheckConstraint(
                condition=models.Q(("ends_at__gt", models.F("starts_at"))), name="ends_after_start"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="outage",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "outages_outageevent" ("acknowledge_by", "acknowledged_at", "actual_end", "actual_start", "alternate_phone", "answer_due_at", "available_mw", "change_note", "changed_at", "changed_by_id", "decision_reason", "decision_section", "description", "earliest_start", "element_id", "findings", "follows_id", "group", "id", "is_thermal_host", "latest_end", "nature_of_work_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "planned_end", "planned_start", "primary_phone", "question", "received_at", "reference", "requested_change", "requester_id", "resource_id", "status", "type", "upload_id", "version") VALUES (NEW."acknowledge_by", NEW."acknowledged_at", NEW."actual_end", NEW."actual_start", NEW."alternate_phone", NEW."answer_due_at", NEW."available_mw", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."decision_reason", NEW."decision_section", NEW."description", NEW."earliest_start", NEW."element_id", NEW."findings", NEW."follows_id", NEW."group", NEW."id", NEW."is_thermal_host", NEW."latest_end", NEW."nature_of_work_id", NOW(), \'insert\', NEW."id", NEW."planned_end", NEW."planned_start", NEW."primary_phone", NEW."question", NEW."received_at", NEW."reference", NEW."requested_change", NEW."requester_id", NEW."resource_id", NEW."status", NEW."type", NEW."upload_id", NEW."version"); RETURN NULL;',
                    hash="8c47e0c9bf0b54a51d2864d662d1921ad5919c36",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_1cf49",
                    table="outages_outage",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="outage",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."acknowledge_by" IS DISTINCT FROM (NEW."acknowledge_by") OR OLD."acknowledged_at" IS DISTINCT FROM (NEW."acknowledged_at") OR OLD."actual_end" IS DISTINCT FROM (NEW."actual_end") OR OLD."actual_start" IS DISTINCT FROM (NEW."actual_start") OR OLD."alternate_phone" IS DISTINCT FROM (NEW."alternate_phone") OR OLD."answer_due_at" IS DISTINCT FROM (NEW."answer_due_at") OR OLD."available_mw" IS DISTINCT FROM (NEW."available_mw") OR OLD."change_note" IS DISTINCT FROM (NEW."change_note") OR OLD."changed_at" IS DISTINCT FROM (NEW."changed_at") OR OLD."changed_by_id" IS DISTINCT FROM (NEW."changed_by_id") OR OLD."decision_reason" IS DISTINCT FROM (NEW."decision_reason") OR OLD."decision_section" IS DISTINCT FROM (NEW."decision_section") OR OLD."description" IS DISTINCT FROM (NEW."description") OR OLD."earliest_start" IS DISTINCT FROM (NEW."earliest_start") OR OLD."element_id" IS DISTINCT FROM (NEW."element_id") OR OLD."findings" IS DISTINCT FROM (NEW."findings") OR OLD."follows_id" IS DISTINCT FROM (NEW."follows_id") OR OLD."group" IS DISTINCT FROM (NEW."group") OR OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."is_thermal_host" IS DISTINCT FROM (NEW."is_thermal_host") OR OLD."latest_end" IS DISTINCT FROM (NEW."latest_end") OR OLD."nature_of_work_id" IS DISTINCT FROM (NEW."nature_of_work_id") OR OLD."planned_end" IS DISTINCT FROM (NEW."planned_end") OR OLD."planned_start" IS DISTINCT FROM (NEW."planned_start") OR OLD."primary_phone" IS DISTINCT FROM (NEW."primary_phone") OR OLD."question" IS DISTINCT FROM (NEW."question") OR OLD."received_at" IS DISTINCT FROM (NEW."received_at") OR OLD."reference" IS DISTINCT FROM (NEW."reference") OR OLD."requested_change" IS DISTINCT FROM (NEW."requested_change") OR OLD."requester_id" IS DISTINCT FROM (NEW."requester_id") OR OLD."resource_id" IS DISTINCT FROM (NEW."resource_id") OR OLD."status" IS DISTINCT FROM (NEW."status") OR OLD."type" IS DISTINCT FROM (NEW."type") OR OLD."upload_id" IS DISTINCT FROM (NEW."upload_id") OR OLD."version" IS DISTINCT FROM (NEW."version"))',
                    func='INSERT INTO "outages_outageevent" ("acknowledge_by", "acknowledged_at", "actual_end", "actual_start", "alternate_phone", "answer_due_at", "available_mw", "change_note", "changed_at", "changed_by_id", "decision_reason", "decision_section", "description", "earliest_start", "element_id", "findings", "follows_id", "group", "id", "is_thermal_host", "latest_end", "nature_of_work_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "planned_end", "planned_start", "primary_phone", "question", "received_at", "reference", "requested_change", "requester_id", "resource_id", "status", "type", "upload_id", "version") VALUES (NEW."acknowledge_by", NEW."acknowledged_at", NEW."actual_end", NEW."actual_start", NEW."alternate_phone", NEW."answer_due_at", NEW."available_mw", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."decision_reason", NEW."decision_section", NEW."description", NEW."earliest_start", NEW."element_id", NEW."findings", NEW."follows_id", NEW."group", NEW."id", NEW."is_thermal_host", NEW."latest_end", NEW."nature_of_work_id", NOW(), \'update\', NEW."id", NEW."planned_end", NEW."planned_start", NEW."primary_phone", NEW."question", NEW."received_at", NEW."reference", NEW."requested_change", NEW."requester_id", NEW."resource_id", NEW."status", NEW."type", NEW."upload_id", NEW."version"); RETURN NULL;',
                    hash="3664fbcea3134e67f950bd76190b71f2f99ef4b7",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_f8fb8",
                    table="outages_outage",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="outageevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="e51f2c2d7b57518f0bfd3deedeba097ca64ef551",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_24078",
                    table="outages_outageevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="secondlook",
            constraint=models.UniqueConstraint(fields=("outage", "cause"), name="one_second_look"),
        ),
    ]

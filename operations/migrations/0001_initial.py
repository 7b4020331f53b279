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
        ("core", "0001_initial"),
        ("registry", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ScoredDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("operating_day", models.DateField(unique=True)),
                ("fingerprint", models.CharField(max_length=64)),
            ],
        ),
        migrations.CreateModel(
            name="FrequencyEvent",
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
                ("began_at", models.DateTimeField(unique=True, verbose_name="t(0)")),
                (
                    "mw_change",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100000")),
                        ],
                        verbose_name="generation or Load lost, MW",
                    ),
                ),
                (
                    "description",
                    models.TextField(
                        blank=True,
                        help_text="This is posted publicly, so name no Resource.",
                        max_length=2000,
                    ),
                ),
                (
                    "hz_before",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        editable=False,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("50")),
                            django.core.validators.MaxValueValidator(Decimal("70")),
                        ],
                        verbose_name="Hz before",
                    ),
                ),
                (
                    "hz_after",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        editable=False,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("50")),
                            django.core.validators.MaxValueValidator(Decimal("70")),
                        ],
                        verbose_name="Hz after",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("candidate", "Candidate"),
                            ("confirmed", "Confirmed"),
                            ("dismissed", "Dismissed"),
                        ],
                        default="candidate",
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
            ],
            options={
                "ordering": ["-began_at"],
            },
        ),
        migrations.CreateModel(
            name="FrequencyEventEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("changed_at", models.DateTimeField(editable=False)),
                ("change_note", models.TextField(editable=False)),
                ("began_at", models.DateTimeField(verbose_name="t(0)")),
                (
                    "mw_change",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100000")),
                        ],
                        verbose_name="generation or Load lost, MW",
                    ),
                ),
                (
                    "description",
                    models.TextField(
                        blank=True,
                        help_text="This is posted publicly, so name no Resource.",
                        max_length=2000,
                    ),
                ),
                (
                    "hz_before",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        editable=False,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("50")),
                            django.core.validators.MaxValueValidator(Decimal("70")),
                        ],
                        verbose_name="Hz before",
                    ),
                ),
                (
                    "hz_after",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        editable=False,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("50")),
                            django.core.validators.MaxValueValidator(Decimal("70")),
                        ],
                        verbose_name="Hz after",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("candidate", "Candidate"),
                            ("confirmed", "Confirmed"),
                            ("dismissed", "Dismissed"),
                        ],
                        default="candidate",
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
                        to="operations.frequencyevent",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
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
        migrations.CreateModel(
            name="Instruction",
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
                ("is_verbal", models.BooleanField(default=False, verbose_name="given by voice")),
                (
                    "receiving_operator",
                    models.CharField(blank=True, max_length=200, verbose_name="receiving operator"),
                ),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("output", "Move to a level"),
                            ("sced", "Follow SCED"),
                            ("emergency_base_point", "Emergency Base Point"),
                            ("off_line", "Go Off-Line"),
                            ("on_line", "Come On-Line"),
                            ("other", "Other"),
                        ],
                        max_length=25,
                    ),
                ),
                (
                    "detail",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="what exactly is to be done"
                    ),
                ),
                (
                    "current_state",
                    models.CharField(max_length=200, verbose_name="current level or state"),
                ),
                (
                    "target_state",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="state to be reached"
                    ),
                ),
                (
                    "target_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("-10000")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="level to be reached, MW",
                    ),
                ),
                (
                    "lsl_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Needed only if it has telemetered none.",
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="a QF's LSL, MW",
                    ),
                ),
                (
                    "notified_at",
                    models.DateTimeField(
                        blank=True,
                        help_text="Now, unless it was given by voice earlier.",
                        verbose_name="notified",
                    ),
                ),
                (
                    "begin_at",
                    models.DateTimeField(
                        blank=True, help_text="At once, if empty.", verbose_name="begin"
                    ),
                ),
                ("complete_by", models.DateTimeField()),
                (
                    "information",
                    models.TextField(blank=True, max_length=2000, verbose_name="other information"),
                ),
                (
                    "repeat_back",
                    models.TextField(
                        blank=True,
                        help_text="What the receiving operator repeated.",
                        max_length=2000,
                    ),
                ),
                (
                    "test_exception",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("part_of_test", "It is part of the testing"),
                            (
                                "only_alternative",
                                "Nothing else can solve a transmission constraint",
                            ),
                            ("force_majeure", "A Force Majeure Event threatens reliability"),
                        ],
                        max_length=20,
                        verbose_name="why a Resource that is ONTEST may be instructed",
                    ),
                ),
                (
                    "is_imminent_threat",
                    models.BooleanField(
                        default=False, verbose_name="reliability is under imminent threat"
                    ),
                ),
                (
                    "is_only_relief",
                    models.BooleanField(
                        default=False, verbose_name="only this QF can give the relief"
                    ),
                ),
                (
                    "remedies_exhausted",
                    models.BooleanField(
                        default=False, verbose_name="market remedies are exhausted"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("unacknowledged", "Unacknowledged"),
                            ("acknowledged", "Acknowledged"),
                            ("questioned", "Clarification asked"),
                            ("conflict", "Conflict reported"),
                            ("declined", "Declined"),
                            ("replaced", "Replaced"),
                        ],
                        editable=False,
                        max_length=15,
                    ),
                ),
                (
                    "acknowledged_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="acknowledged"),
                ),
                (
                    "acknowledged_by",
                    models.CharField(
                        blank=True, editable=False, max_length=200, verbose_name="acknowledged by"
                    ),
                ),
                (
                    "escalated_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="escalated"),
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
                    "element",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registry.transmissionelement",
                        verbose_name="or TSP facility",
                    ),
                ),
                (
                    "entity",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "issued_by",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="ERCOT Operator",
                    ),
                ),
                (
                    "recipient",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "replaces",
                    models.ForeignKey(
                        blank=True,
                        help_text="The instruction whose conflict this resolves.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="operations.instruction",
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
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="InstructionEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("changed_at", models.DateTimeField(editable=False)),
                ("change_note", models.TextField(editable=False)),
                ("is_verbal", models.BooleanField(default=False, verbose_name="given by voice")),
                (
                    "receiving_operator",
                    models.CharField(blank=True, max_length=200, verbose_name="receiving operator"),
                ),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("output", "Move to a level"),
                            ("sced", "Follow SCED"),
                            ("emergency_base_point", "Emergency Base Point"),
                            ("off_line", "Go Off-Line"),
                            ("on_line", "Come On-Line"),
                            ("other", "Other"),
                        ],
                        max_length=25,
                    ),
                ),
                (
                    "detail",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="what exactly is to be done"
                    ),
                ),
                (
                    "current_state",
                    models.CharField(max_length=200, verbose_name="current level or state"),
                ),
                (
                    "target_state",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="state to be reached"
                    ),
                ),
                (
                    "target_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("-10000")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="level to be reached, MW",
                    ),
                ),
                (
                    "lsl_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="Needed only if it has telemetered none.",
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="a QF's LSL, MW",
                    ),
                ),
                (
                    "notified_at",
                    models.DateTimeField(
                        blank=True,
                        help_text="Now, unless it was given by voice earlier.",
                        verbose_name="notified",
                    ),
                ),
                (
                    "begin_at",
                    models.DateTimeField(
                        blank=True, help_text="At once, if empty.", verbose_name="begin"
                    ),
                ),
                ("complete_by", models.DateTimeField()),
                (
                    "information",
                    models.TextField(blank=True, max_length=2000, verbose_name="other information"),
                ),
                (
                    "repeat_back",
                    models.TextField(
                        blank=True,
                        help_text="What the receiving operator repeated.",
                        max_length=2000,
                    ),
                ),
                (
                    "test_exception",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("part_of_test", "It is part of the testing"),
                            (
                                "only_alternative",
                                "Nothing else can solve a transmission constraint",
                            ),
                            ("force_majeure", "A Force Majeure Event threatens reliability"),
                        ],
                        max_length=20,
                        verbose_name="why a Resource that is ONTEST may be instructed",
                    ),
                ),
                (
                    "is_imminent_threat",
                    models.BooleanField(
                        default=False, verbose_name="reliability is under imminent threat"
                    ),
                ),
                (
                    "is_only_relief",
                    models.BooleanField(
                        default=False, verbose_name="only this QF can give the relief"
                    ),
                ),
                (
                    "remedies_exhausted",
                    models.BooleanField(
                        default=False, verbose_name="market remedies are exhausted"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("unacknowledged", "Unacknowledged"),
                            ("acknowledged", "Acknowledged"),
                            ("questioned", "Clarification asked"),
                            ("conflict", "Conflict reported"),
                            ("declined", "Declined"),
                            ("replaced", "Replaced"),
                        ],
                        editable=False,
                        max_length=15,
                    ),
                ),
                (
                    "acknowledged_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="acknowledged"),
                ),
                (
                    "acknowledged_by",
                    models.CharField(
                        blank=True, editable=False, max_length=200, verbose_name="acknowledged by"
                    ),
                ),
                (
                    "escalated_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="escalated"),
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
                        verbose_name="or TSP facility",
                    ),
                ),
                (
                    "entity",
                    models.ForeignKey(
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "issued_by",
                    models.ForeignKey(
                        db_constraint=False,
                        editable=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="ERCOT Operator",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="versions",
                        related_query_name="versions",
                        to="operations.instruction",
                    ),
                ),
                (
                    "recipient",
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
                    "replaces",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="The instruction whose conflict this resolves.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="operations.instruction",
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
        migrations.CreateModel(
            name="SubjectDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=300)),
                ("kind", models.CharField(max_length=12)),
                ("packed", models.BinaryField()),
                (
                    "day",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="subjects",
                        to="operations.scoredday",
                    ),
                ),
                (
                    "entity",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "qse",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="TelemetryDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("operating_day", models.DateField()),
                ("point", models.CharField(max_length=40)),
                ("packed", models.BinaryField()),
                ("samples", models.PositiveIntegerField()),
                ("last_at", models.DateTimeField()),
                (
                    "resource",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registry.resource",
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
        migrations.CreateModel(
            name="UnitResponse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("initial", models.DecimalField(decimal_places=6, max_digits=24, null=True)),
                ("sustained", models.DecimalField(decimal_places=6, max_digits=24, null=True)),
                ("note", models.CharField(max_length=200)),
                (
                    "entity",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="responses",
                        to="operations.frequencyevent",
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
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registry.resource",
                    ),
                ),
            ],
            options={
                "ordering": ["resource__code"],
            },
        ),
        migrations.CreateModel(
            name="WindExemption",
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
                ("agreement_signed_on", models.DateField(verbose_name="SGIA executed")),
                (
                    "explanation",
                    models.TextField(
                        max_length=5000, verbose_name="why it is technically infeasible"
                    ),
                ),
                (
                    "received_on",
                    models.DateField(editable=False, verbose_name="attestation received"),
                ),
                (
                    "decided_on",
                    models.DateField(blank=True, editable=False, null=True, verbose_name="decided"),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("requested", "Requested"),
                            ("granted", "Granted"),
                            ("refused", "Refused"),
                        ],
                        default="requested",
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
                    "resource",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registry.resource",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="WindExemptionEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("changed_at", models.DateTimeField(editable=False)),
                ("change_note", models.TextField(editable=False)),
                ("agreement_signed_on", models.DateField(verbose_name="SGIA executed")),
                (
                    "explanation",
                    models.TextField(
                        max_length=5000, verbose_name="why it is technically infeasible"
                    ),
                ),
                (
                    "received_on",
                    models.DateField(editable=False, verbose_name="attestation received"),
                ),
                (
                    "decided_on",
                    models.DateField(blank=True, editable=False, null=True, verbose_name="decided"),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("requested", "Requested"),
                            ("granted", "Granted"),
                            ("refused", "Refused"),
                        ],
                        default="requested",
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
                        to="operations.windexemption",
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        db_constraint=False,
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
            model_name="frequencyevent",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "operations_frequencyeventevent" ("began_at", "change_note", "changed_at", "changed_by_id", "description", "hz_after", "hz_before", "id", "mw_change", "pgh_created_at", "pgh_label", "pgh_obj_id", "status", "version") VALUES (NEW."began_at", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."description", NEW."hz_after", NEW."hz_before", NEW."id", NEW."mw_change", NOW(), \'insert\', NEW."id", NEW."status", NEW."version"); RETURN NULL;',
                    hash="f56cdbb9ad8c4fc4e1621b3591a528b213d460c9",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_0986d",
                    table="operations_frequencyevent",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="frequencyevent",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "operations_frequencyeventevent" ("began_at", "change_note", "changed_at", "changed_by_id", "description", "hz_after", "hz_before", "id", "mw_change", "pgh_created_at", "pgh_label", "pgh_obj_id", "status", "version") VALUES (NEW."began_at", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."description", NEW."hz_after", NEW."hz_before", NEW."id", NEW."mw_change", NOW(), \'update\', NEW."id", NEW."status", NEW."version"); RETURN NULL;',
                    hash="36ffc1e067a4ce89a68de74dfc65d719421d2125",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_87125",
                    table="operations_frequencyevent",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="frequencyeventevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="e37042945543c90149b41648a26b0728578a804c",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_959a3",
                    table="operations_frequencyeventevent",
                    when="BEFORE",
                ),
            ),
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
        pgtrigger.migrations.AddTrigger(
            model_name="instruction",
            trigger=pgtrigger.compiler.Trigger(
                name="as_issued",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."is_verbal" IS DISTINCT FROM (NEW."is_verbal") OR OLD."resource_id" IS DISTINCT FROM (NEW."resource_id") OR OLD."element_id" IS DISTINCT FROM (NEW."element_id") OR OLD."recipient_id" IS DISTINCT FROM (NEW."recipient_id") OR OLD."issued_by_id" IS DISTINCT FROM (NEW."issued_by_id") OR OLD."receiving_operator" IS DISTINCT FROM (NEW."receiving_operator") OR OLD."action" IS DISTINCT FROM (NEW."action") OR OLD."detail" IS DISTINCT FROM (NEW."detail") OR OLD."current_state" IS DISTINCT FROM (NEW."current_state") OR OLD."target_state" IS DISTINCT FROM (NEW."target_state") OR OLD."target_mw" IS DISTINCT FROM (NEW."target_mw") OR OLD."lsl_mw" IS DISTINCT FROM (NEW."lsl_mw") OR OLD."notified_at" IS DISTINCT FROM (NEW."notified_at") OR OLD."begin_at" IS DISTINCT FROM (NEW."begin_at") OR OLD."complete_by" IS DISTINCT FROM (NEW."complete_by") OR OLD."information" IS DISTINCT FROM (NEW."information") OR OLD."repeat_back" IS DISTINCT FROM (NEW."repeat_back") OR OLD."test_exception" IS DISTINCT FROM (NEW."test_exception") OR OLD."is_imminent_threat" IS DISTINCT FROM (NEW."is_imminent_threat") OR OLD."is_only_relief" IS DISTINCT FROM (NEW."is_only_relief") OR OLD."remedies_exhausted" IS DISTINCT FROM (NEW."remedies_exhausted") OR OLD."replaces_id" IS DISTINCT FROM (NEW."replaces_id"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="7f3efd64c5fcf35d9eed969dac2e42d2950e14d0",
                    operation="UPDATE",
                    pgid="pgtrigger_as_issued_66708",
                    table="operations_instruction",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="instruction",
            trigger=pgtrigger.compiler.Trigger(
                name="kept",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="5ce703f9046577c9d2ca14636fb0898dd79e62ea",
                    operation="DELETE",
                    pgid="pgtrigger_kept_1beed",
                    table="operations_instruction",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="instruction",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "operations_instructionevent" ("acknowledged_at", "acknowledged_by", "action", "begin_at", "change_note", "changed_at", "changed_by_id", "complete_by", "current_state", "detail", "element_id", "entity_id", "escalated_at", "id", "information", "is_imminent_threat", "is_only_relief", "is_verbal", "issued_by_id", "lsl_mw", "notified_at", "pgh_created_at", "pgh_label", "pgh_obj_id", "receiving_operator", "recipient_id", "remedies_exhausted", "repeat_back", "replaces_id", "resource_id", "status", "target_mw", "target_state", "test_exception", "version") VALUES (NEW."acknowledged_at", NEW."acknowledged_by", NEW."action", NEW."begin_at", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."complete_by", NEW."current_state", NEW."detail", NEW."element_id", NEW."entity_id", NEW."escalated_at", NEW."id", NEW."information", NEW."is_imminent_threat", NEW."is_only_relief", NEW."is_verbal", NEW."issued_by_id", NEW."lsl_mw", NEW."notified_at", NOW(), \'insert\', NEW."id", NEW."receiving_operator", NEW."recipient_id", NEW."remedies_exhausted", NEW."repeat_back", NEW."replaces_id", NEW."resource_id", NEW."status", NEW."target_mw", NEW."target_state", NEW."test_exception", NEW."version"); RETURN NULL;',
                    hash="d412d550bbd67ddc0655f3aad46a2954a74455e6",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_95953",
                    table="operations_instruction",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="instruction",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "operations_instructionevent" ("acknowledged_at", "acknowledged_by", "action", "begin_at", "change_note", "changed_at", "changed_by_id", "complete_by", "current_state", "detail", "element_id", "entity_id", "escalated_at", "id", "information", "is_imminent_threat", "is_only_relief", "is_verbal", "issued_by_id", "lsl_mw", "notified_at", "pgh_created_at", "pgh_label", "pgh_obj_id", "receiving_operator", "recipient_id", "remedies_exhausted", "repeat_back", "replaces_id", "resource_id", "status", "target_mw", "target_state", "test_exception", "version") VALUES (NEW."acknowledged_at", NEW."acknowledged_by", NEW."action", NEW."begin_at", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."complete_by", NEW."current_state", NEW."detail", NEW."element_id", NEW."entity_id", NEW."escalated_at", NEW."id", NEW."information", NEW."is_imminent_threat", NEW."is_only_relief", NEW."is_verbal", NEW."issued_by_id", NEW."lsl_mw", NEW."notified_at", NOW(), \'update\', NEW."id", NEW."receiving_operator", NEW."recipient_id", NEW."remedies_exhausted", NEW."repeat_back", NEW."replaces_id", NEW."resource_id", NEW."status", NEW."target_mw", NEW."target_state", NEW."test_exception", NEW."version"); RETURN NULL;',
                    hash="a47214c8f27bc1cababa4a1374aad97726bfceb3",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_18027",
                    table="operations_instruction",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="instructionevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="e0e7f2d363c99025a7eb7cda8d7604d0956e404e",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_6103e",
                    table="operations_instructionevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="telemetryday",
            index=models.Index(
                fields=["resource", "point", "operating_day"], name="telemetry_of_resource"
            ),
        ),
        migrations.AddConstraint(
            model_name="telemetryday",
            constraint=models.UniqueConstraint(
                fields=("operating_day", "resource", "point"), name="one_telemetry_day"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="windexemption",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "operations_windexemptionevent" ("agreement_signed_on", "change_note", "changed_at", "changed_by_id", "decided_on", "explanation", "id", "pgh_created_at", "pgh_label", "pgh_obj_id", "received_on", "resource_id", "status", "version") VALUES (NEW."agreement_signed_on", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."decided_on", NEW."explanation", NEW."id", NOW(), \'insert\', NEW."id", NEW."received_on", NEW."resource_id", NEW."status", NEW."version"); RETURN NULL;',
                    hash="c04d3b496a4805371e40e4a7831f87b8b6b876a2",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_e91aa",
                    table="operations_windexemption",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="windexemption",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "operations_windexemptionevent" ("agreement_signed_on", "change_note", "changed_at", "changed_by_id", "decided_on", "explanation", "id", "pgh_created_at", "pgh_label", "pgh_obj_id", "received_on", "resource_id", "status", "version") VALUES (NEW."agreement_signed_on", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."decided_on", NEW."explanation", NEW."id", NOW(), \'update\', NEW."id", NEW."received_on", NEW."resource_id", NEW."status", NEW."version"); RETURN NULL;',
                    hash="8a8cd3debc96deff22edddedafdf9d55a6d09de2",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_d5ad7",
                    table="operations_windexemption",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="windexemptionevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="713e930647a36b60f985bac36286fc576edc6e6c",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_31f86",
                    table="operations_windexemptionevent",
                    when="BEFORE",
                ),
            ),
        ),
    ]

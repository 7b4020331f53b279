from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

import core.market_time


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Resource",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=64, unique=True)),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="SettlementPoint",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=64, unique=True)),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("load_zone", "Load Zone"),
                            ("dc_tie", "DC Tie Load Zone"),
                            ("hub", "Hub"),
                            ("resource_node", "Resource Node"),
                        ],
                        max_length=20,
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="UnitNode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=130, unique=True)),
                ("station", models.CharField(max_length=64)),
                ("node", models.CharField(max_length=64)),
            ],
        ),
        migrations.CreateModel(
            name="Application",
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
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "In review"),
                            ("returned", "Sent back"),
                            ("complete", "Found complete"),
                            ("approved", "Approved"),
                            ("rejected", "Rejected"),
                        ],
                        editable=False,
                        max_length=10,
                    ),
                ),
                (
                    "review_reason",
                    models.TextField(blank=True, editable=False, verbose_name="registrar's note"),
                ),
                (
                    "submitted_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="submitted"),
                ),
                (
                    "receipt_due_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="receipt due"),
                ),
                (
                    "receipt_confirmed_at",
                    models.DateTimeField(
                        editable=False, null=True, verbose_name="receipt confirmed"
                    ),
                ),
                (
                    "due_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="next deadline"),
                ),
                ("legal_name", models.CharField(max_length=255)),
                (
                    "duns",
                    models.CharField(
                        blank=True,
                        max_length=200,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[0-9]{9}([0-9]{4})?$", "Give 9 or 13 digits."
                            )
                        ],
                        verbose_name="DUNS number",
                    ),
                ),
                ("address", models.TextField(blank=True, max_length=500)),
                ("contacts", models.JSONField(blank=True, default=list)),
                (
                    "has_only_igrs",
                    models.BooleanField(
                        default=False,
                        verbose_name="the company has only Isolated Generation Resources",
                    ),
                ),
                (
                    "accepts_responsibility",
                    models.BooleanField(
                        default=False,
                        verbose_name="we bear sole responsibility for selecting and keeping a QSE",
                    ),
                ),
                (
                    "backup_qse",
                    models.ForeignKey(
                        blank=True,
                        limit_choices_to={"is_approved": True, "kinds__contains": ["qse"]},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                        verbose_name="backup QSE",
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
                    "organisation",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                        verbose_name="company",
                    ),
                ),
                (
                    "qse",
                    models.ForeignKey(
                        blank=True,
                        limit_choices_to={"is_approved": True, "kinds__contains": ["qse"]},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                        verbose_name="QSE",
                    ),
                ),
                (
                    "tsp",
                    models.ForeignKey(
                        blank=True,
                        limit_choices_to={"is_approved": True, "kinds__contains": ["tsp"]},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                        verbose_name="TSP, in place of a QSE",
                    ),
                ),
            ],
            options={
                "ordering": ["-changed_at", "-id"],
            },
        ),
        migrations.CreateModel(
            name="ApplicationEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("changed_at", models.DateTimeField(editable=False)),
                ("change_note", models.TextField(editable=False)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "In review"),
                            ("returned", "Sent back"),
                            ("complete", "Found complete"),
                            ("approved", "Approved"),
                            ("rejected", "Rejected"),
                        ],
                        editable=False,
                        max_length=10,
                    ),
                ),
                (
                    "review_reason",
                    models.TextField(blank=True, editable=False, verbose_name="registrar's note"),
                ),
                (
                    "submitted_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="submitted"),
                ),
                (
                    "receipt_due_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="receipt due"),
                ),
                (
                    "receipt_confirmed_at",
                    models.DateTimeField(
                        editable=False, null=True, verbose_name="receipt confirmed"
                    ),
                ),
                (
                    "due_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="next deadline"),
                ),
                ("legal_name", models.CharField(max_length=255)),
                (
                    "duns",
                    models.CharField(
                        blank=True,
                        max_length=200,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[0-9]{9}([0-9]{4})?$", "Give 9 or 13 digits."
                            )
                        ],
                        verbose_name="DUNS number",
                    ),
                ),
                ("address", models.TextField(blank=True, max_length=500)),
                ("contacts", models.JSONField(blank=True, default=list)),
                (
                    "has_only_igrs",
                    models.BooleanField(
                        default=False,
                        verbose_name="the company has only Isolated Generation Resources",
                    ),
                ),
                (
                    "accepts_responsibility",
                    models.BooleanField(
                        default=False,
                        verbose_name="we bear sole responsibility for selecting and keeping a QSE",
                    ),
                ),
                (
                    "backup_qse",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        limit_choices_to={"is_approved": True, "kinds__contains": ["qse"]},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="accounts.organisation",
                        verbose_name="backup QSE",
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
                    "organisation",
                    models.ForeignKey(
                        db_constraint=False,
                        editable=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="accounts.organisation",
                        verbose_name="company",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="versions",
                        related_query_name="versions",
                        to="registry.application",
                    ),
                ),
                (
                    "qse",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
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
                    "tsp",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        limit_choices_to={"is_approved": True, "kinds__contains": ["tsp"]},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="accounts.organisation",
                        verbose_name="TSP, in place of a QSE",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="CapacityFigure",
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
                    "name",
                    models.CharField(
                        choices=[
                            ("wind_coastal", "WINDPEAKPCT, Coastal"),
                            ("wind_panhandle", "WINDPEAKPCT, Panhandle"),
                            ("wind_other", "WINDPEAKPCT, Other"),
                            ("solar", "SOLARPEAKPCT"),
                            ("dc_tie_percent", "DCTIEPEAKPCT"),
                            ("hydro", "HYDROCAP, MW"),
                            ("pun", "PUNCAP's base, MW"),
                            ("pun_adjustment", "PUNCAP's forecast change, MW"),
                            ("dc_tie", "A DC Tie's installed MW"),
                            ("planned_tie", "A planned DC Tie's MW"),
                            ("unswitch", "A switchable unit's MW unavailable to ERCOT"),
                            ("long_outage", "A unit's MW suspended by a Forced Outage"),
                            ("retiring", "A unit's MW pending retirement"),
                        ],
                        max_length=20,
                        verbose_name="figure",
                    ),
                ),
                (
                    "subject",
                    models.CharField(blank=True, max_length=64, verbose_name="unit or DC Tie"),
                ),
                (
                    "season",
                    models.CharField(
                        choices=[("summer", "Summer"), ("winter", "Winter")], max_length=6
                    ),
                ),
                (
                    "from_year",
                    models.PositiveSmallIntegerField(
                        help_text="It holds until a later year has its own.",
                        validators=[
                            django.core.validators.MinValueValidator(2009),
                            django.core.validators.MaxValueValidator(2100),
                        ],
                    ),
                ),
                (
                    "value",
                    models.DecimalField(
                        decimal_places=6,
                        max_digits=12,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("-100000")),
                            django.core.validators.MaxValueValidator(Decimal("100000")),
                        ],
                        verbose_name="value",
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
                "ordering": ["name", "subject", "season", "from_year"],
            },
        ),
        migrations.CreateModel(
            name="CapacityFigureEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("changed_at", models.DateTimeField(editable=False)),
                ("change_note", models.TextField(editable=False)),
                (
                    "name",
                    models.CharField(
                        choices=[
                            ("wind_coastal", "WINDPEAKPCT, Coastal"),
                            ("wind_panhandle", "WINDPEAKPCT, Panhandle"),
                            ("wind_other", "WINDPEAKPCT, Other"),
                            ("solar", "SOLARPEAKPCT"),
                            ("dc_tie_percent", "DCTIEPEAKPCT"),
                            ("hydro", "HYDROCAP, MW"),
                            ("pun", "PUNCAP's base, MW"),
                            ("pun_adjustment", "PUNCAP's forecast change, MW"),
                            ("dc_tie", "A DC Tie's installed MW"),
                            ("planned_tie", "A planned DC Tie's MW"),
                            ("unswitch", "A switchable unit's MW unavailable to ERCOT"),
                            ("long_outage", "A unit's MW suspended by a Forced Outage"),
                            ("retiring", "A unit's MW pending retirement"),
                        ],
                        max_length=20,
                        verbose_name="figure",
                    ),
                ),
                (
                    "subject",
                    models.CharField(blank=True, max_length=64, verbose_name="unit or DC Tie"),
                ),
                (
                    "season",
                    models.CharField(
                        choices=[("summer", "Summer"), ("winter", "Winter")], max_length=6
                    ),
                ),
                (
                    "from_year",
                    models.PositiveSmallIntegerField(
                        help_text="It holds until a later year has its own.",
                        validators=[
                            django.core.validators.MinValueValidator(2009),
                            django.core.validators.MaxValueValidator(2100),
                        ],
                    ),
                ),
                (
                    "value",
                    models.DecimalField(
                        decimal_places=6,
                        max_digits=12,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("-100000")),
                            django.core.validators.MaxValueValidator(Decimal("100000")),
                        ],
                        verbose_name="value",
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
                        to="registry.capacityfigure",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Designation",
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
                ("is_backup", models.BooleanField(default=False, verbose_name="as backup QSE")),
                (
                    "is_tsp",
                    models.BooleanField(
                        default=False, editable=False, verbose_name="as the TSP for its IGRs"
                    ),
                ),
                ("effective_from", models.DateField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("requested", "Requested"),
                            ("acknowledged", "Acknowledged"),
                            ("declined", "Declined"),
                            ("cancelled", "Cancelled"),
                        ],
                        editable=False,
                        max_length=12,
                    ),
                ),
                (
                    "agent",
                    models.ForeignKey(
                        limit_choices_to={"is_approved": True, "kinds__overlap": ["qse", "tsp"]},
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                        verbose_name="QSE or TSP",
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
                    "entity",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                        verbose_name="Resource Entity",
                    ),
                ),
            ],
            options={
                "ordering": ["-effective_from", "-id"],
            },
        ),
        migrations.CreateModel(
            name="DesignationEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("changed_at", models.DateTimeField(editable=False)),
                ("change_note", models.TextField(editable=False)),
                ("is_backup", models.BooleanField(default=False, verbose_name="as backup QSE")),
                (
                    "is_tsp",
                    models.BooleanField(
                        default=False, editable=False, verbose_name="as the TSP for its IGRs"
                    ),
                ),
                ("effective_from", models.DateField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("requested", "Requested"),
                            ("acknowledged", "Acknowledged"),
                            ("declined", "Declined"),
                            ("cancelled", "Cancelled"),
                        ],
                        editable=False,
                        max_length=12,
                    ),
                ),
                (
                    "agent",
                    models.ForeignKey(
                        db_constraint=False,
                        limit_choices_to={"is_approved": True, "kinds__overlap": ["qse", "tsp"]},
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="accounts.organisation",
                        verbose_name="QSE or TSP",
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
                    "entity",
                    models.ForeignKey(
                        db_constraint=False,
                        editable=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="accounts.organisation",
                        verbose_name="Resource Entity",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="versions",
                        related_query_name="versions",
                        to="registry.designation",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="DGSite",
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
                    "site",
                    models.CharField(
                        help_text="Your own id for it. It is never made public.", max_length=64
                    ),
                ),
                (
                    "capacity_kw",
                    models.DecimalField(
                        decimal_places=6,
                        max_digits=12,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.001")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="capacity, kW",
                    ),
                ),
                (
                    "fuel",
                    models.CharField(
                        choices=[
                            ("gas", "Gas"),
                            ("coal", "Coal"),
                            ("nuclear", "Nuclear"),
                            ("wind", "Wind"),
                            ("solar", "Solar"),
                            ("hydro", "Hydro"),
                            ("battery", "Battery"),
                            ("other", "Other"),
                        ],
                        max_length=10,
                    ),
                ),
                ("in_service", models.DateField(verbose_name="in service from")),
                (
                    "out_of_service",
                    models.DateField(blank=True, null=True, verbose_name="out of service from"),
                ),
                (
                    "meter",
                    models.CharField(
                        blank=True, db_index=True, max_length=64, verbose_name="meter or ESI ID"
                    ),
                ),
                (
                    "resource",
                    models.CharField(
                        blank=True,
                        help_text="A Resource code. The site leaves the count while that Resource is in force.",
                        max_length=64,
                        verbose_name="since registered as",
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
                    "provider",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                        verbose_name="DSP",
                    ),
                ),
                (
                    "load_zone",
                    models.ForeignKey(
                        limit_choices_to={"type": "load_zone"},
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registry.settlementpoint",
                        verbose_name="Load Zone",
                    ),
                ),
            ],
            options={
                "ordering": ["provider_id", "site"],
            },
        ),
        migrations.CreateModel(
            name="PrivateUseNetwork",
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
                ("name", models.CharField(max_length=200)),
                (
                    "connections",
                    models.JSONField(
                        blank=True,
                        default=list,
                        verbose_name="connections to the ERCOT Transmission Grid",
                    ),
                ),
                (
                    "is_power_generation_company",
                    models.BooleanField(
                        default=False,
                        verbose_name="registered with the PUCT as a power generation company",
                    ),
                ),
                (
                    "equipment_owners",
                    models.CharField(blank=True, max_length=200, verbose_name="equipment owners"),
                ),
                (
                    "equipment_operators",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="equipment operators"
                    ),
                ),
                (
                    "transmission_elements",
                    models.TextField(
                        blank=True,
                        help_text="Those that breakers or switches can connect, if ERCOT has asked.",
                        max_length=5000,
                        verbose_name="Transmission Elements inside it",
                    ),
                ),
                (
                    "least_load_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="lowest reasonable Load, MW",
                    ),
                ),
                (
                    "most_load_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="highest reasonable Load, MW",
                    ),
                ),
                (
                    "other_data",
                    models.TextField(
                        blank=True, max_length=5000, verbose_name="other interconnection data"
                    ),
                ),
                (
                    "update_due_on",
                    models.DateField(editable=False, verbose_name="annual update due"),
                ),
                (
                    "reviewed_at",
                    models.DateTimeField(
                        editable=False, null=True, verbose_name="reviewed by ERCOT"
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
                    "owner",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                        verbose_name="Resource Entity",
                    ),
                ),
            ],
            options={
                "ordering": ["name", "id"],
            },
        ),
        migrations.CreateModel(
            name="PrivateUseNetworkEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("changed_at", models.DateTimeField(editable=False)),
                ("change_note", models.TextField(editable=False)),
                ("name", models.CharField(max_length=200)),
                (
                    "connections",
                    models.JSONField(
                        blank=True,
                        default=list,
                        verbose_name="connections to the ERCOT Transmission Grid",
                    ),
                ),
                (
                    "is_power_generation_company",
                    models.BooleanField(
                        default=False,
                        verbose_name="registered with the PUCT as a power generation company",
                    ),
                ),
                (
                    "equipment_owners",
                    models.CharField(blank=True, max_length=200, verbose_name="equipment owners"),
                ),
                (
                    "equipment_operators",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="equipment operators"
                    ),
                ),
                (
                    "transmission_elements",
                    models.TextField(
                        blank=True,
                        help_text="Those that breakers or switches can connect, if ERCOT has asked.",
                        max_length=5000,
                        verbose_name="Transmission Elements inside it",
                    ),
                ),
                (
                    "least_load_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="lowest reasonable Load, MW",
                    ),
                ),
                (
                    "most_load_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="highest reasonable Load, MW",
                    ),
                ),
                (
                    "other_data",
                    models.TextField(
                        blank=True, max_length=5000, verbose_name="other interconnection data"
                    ),
                ),
                (
                    "update_due_on",
                    models.DateField(editable=False, verbose_name="annual update due"),
                ),
                (
                    "reviewed_at",
                    models.DateTimeField(
                        editable=False, null=True, verbose_name="reviewed by ERCOT"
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
                    "owner",
                    models.ForeignKey(
                        db_constraint=False,
                        editable=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="accounts.organisation",
                        verbose_name="Resource Entity",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="versions",
                        related_query_name="versions",
                        to="registry.privateusenetwork",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Registration",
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
                    "code",
                    models.CharField(
                        db_index=True,
                        help_text="Its name in the Network Operations Model, such as ALPHA_G1.",
                        max_length=64,
                        verbose_name="Resource code",
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("generation", "Generation Resource"),
                            ("self_serve", "Self-Serve Generator"),
                            ("isolated", "Isolated Generation Resource"),
                            ("distributed", "Distributed Generation"),
                            ("storage", "Energy Storage Resource"),
                            ("load", "Load Resource"),
                            ("controllable_load", "Controllable Load Resource"),
                            ("sodg", "Settlement Only Distribution Generator"),
                            ("sotg", "Settlement Only Transmission Generator"),
                            ("sotsg", "Settlement Only Transmission Self-Generator"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "fuel",
                    models.CharField(
                        choices=[
                            ("gas", "Gas"),
                            ("coal", "Coal"),
                            ("nuclear", "Nuclear"),
                            ("wind", "Wind"),
                            ("solar", "Solar"),
                            ("hydro", "Hydro"),
                            ("battery", "Battery"),
                            ("other", "Other"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "run_of_river",
                    models.BooleanField(default=False, verbose_name="run-of-the-river hydro"),
                ),
                (
                    "service",
                    models.CharField(
                        choices=[
                            ("planned", "Planned, with its agreement and permits"),
                            ("operating", "Operating"),
                            ("mothballed", "Mothballed"),
                            ("retired", "Retired"),
                        ],
                        default="operating",
                        max_length=12,
                    ),
                ),
                (
                    "reliability",
                    models.CharField(
                        blank=True,
                        choices=[("rmr", "RMR"), ("black_start", "Black Start"), ("mra", "MRA")],
                        max_length=12,
                        verbose_name="reliability contract",
                    ),
                ),
                (
                    "capacity_mw",
                    models.DecimalField(
                        decimal_places=6,
                        max_digits=12,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="capacity, MW",
                    ),
                ),
                (
                    "winter_hsl_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="winter HSL, MW",
                    ),
                ),
                (
                    "spring_hsl_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="spring HSL, MW",
                    ),
                ),
                (
                    "summer_hsl_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="summer HSL, MW",
                    ),
                ),
                (
                    "fall_hsl_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="fall HSL, MW",
                    ),
                ),
                (
                    "forecast_zone",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("North", "North"),
                            ("South", "South"),
                            ("West", "West"),
                            ("Houston", "Houston"),
                        ],
                        help_text="Leave empty to follow the Load Zone.",
                        max_length=10,
                        verbose_name="Forecast Zone",
                    ),
                ),
                (
                    "settlement_point",
                    models.CharField(blank=True, max_length=64, verbose_name="Settlement Point"),
                ),
                ("station", models.CharField(blank=True, max_length=64)),
                ("county", models.CharField(blank=True, max_length=64)),
                (
                    "pricing",
                    models.CharField(
                        blank=True,
                        choices=[("load_zone", "Load Zone"), ("nodal", "Nodal")],
                        help_text="Self-Serve Generators and DG default to Load Zone, and SODGs and SOTGs to nodal.",
                        max_length=10,
                    ),
                ),
                (
                    "private_use_network",
                    models.CharField(
                        blank=True,
                        help_text="A new name starts a new network.",
                        max_length=200,
                        verbose_name="Private Use Network",
                    ),
                ),
                (
                    "puct_registration",
                    models.CharField(
                        blank=True,
                        help_text="Its self-generator number under P.U.C. Subst. R. 25.109.",
                        max_length=64,
                        verbose_name="PUCT registration",
                    ),
                ),
                (
                    "isolation_procedure",
                    models.TextField(
                        blank=True,
                        help_text="How the site keeps from injecting power onto the ERCOT System.",
                        max_length=5000,
                    ),
                ),
                (
                    "gross_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="gross capacity, MW",
                    ),
                ),
                (
                    "reactive_curve",
                    models.JSONField(
                        blank=True, default=list, verbose_name="reactive capability curve"
                    ),
                ),
                (
                    "voltage_kv",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("765")),
                        ],
                        verbose_name="connection voltage, kV",
                    ),
                ),
                (
                    "provides_ancillary_services",
                    models.BooleanField(default=False, verbose_name="provides Ancillary Services"),
                ),
                ("meters", models.JSONField(blank=True, default=list)),
                (
                    "suspended_on",
                    models.DateField(
                        blank=True,
                        null=True,
                        verbose_name="Notification of Suspension of Operations",
                    ),
                ),
                (
                    "return_percent",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="chance of return, %",
                    ),
                ),
                (
                    "in_service_on",
                    models.DateField(
                        blank=True, null=True, verbose_name="Commercial Operations Date"
                    ),
                ),
                (
                    "is_combined_cycle",
                    models.BooleanField(default=False, verbose_name="Combined Cycle Train"),
                ),
                ("units", models.JSONField(blank=True, default=list)),
                ("configurations", models.JSONField(blank=True, default=list)),
                (
                    "is_split",
                    models.BooleanField(default=False, verbose_name="Split Generation Resource"),
                ),
                (
                    "split_shares",
                    models.JSONField(
                        blank=True,
                        default=list,
                        help_text="Every share, this Resource's among them.",
                        verbose_name="shares of the generator",
                    ),
                ),
                (
                    "is_switchable",
                    models.BooleanField(
                        default=False, verbose_name="Switchable Generation Resource"
                    ),
                ),
                (
                    "other_control_area",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="non-ERCOT Control Area"
                    ),
                ),
                (
                    "is_qualifying_facility",
                    models.BooleanField(default=False, verbose_name="Qualifying Facility"),
                ),
                (
                    "thermal_host",
                    models.CharField(blank=True, max_length=200, verbose_name="thermal host"),
                ),
                (
                    "submits_offer_curve",
                    models.BooleanField(
                        default=False, verbose_name="submits an Energy Offer Curve"
                    ),
                ),
                (
                    "is_dsr",
                    models.BooleanField(
                        default=False, verbose_name="Dynamically Scheduled Resource"
                    ),
                ),
                (
                    "dsr_load",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="DSR Load that it follows"
                    ),
                ),
                (
                    "irr_group",
                    models.CharField(
                        blank=True,
                        help_text="IRRs of one QSE that share a name are scored as one.",
                        max_length=200,
                        verbose_name="IRR Group",
                    ),
                ),
                (
                    "irr_equipment",
                    models.JSONField(blank=True, default=list, verbose_name="IRR equipment"),
                ),
                (
                    "mix_is_attested",
                    models.BooleanField(
                        default=False, verbose_name="a mix of models meets 3.10.7.2(12)(a) to (d)"
                    ),
                ),
                (
                    "power_curve_correlation",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("-1")),
                            django.core.validators.MaxValueValidator(Decimal("1")),
                        ],
                        verbose_name="lowest correlation of power curves",
                    ),
                ),
                (
                    "is_drg",
                    models.BooleanField(
                        default=False,
                        verbose_name="Distributed Renewable Generation, on the Customer's side of the meter",
                    ),
                ),
                (
                    "storage_mwh",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100000")),
                        ],
                        verbose_name="storage capacity, MWh",
                    ),
                ),
                (
                    "charging_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="highest charging Load, MW",
                    ),
                ),
                (
                    "low_consumption_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="Low Power Consumption, MW",
                    ),
                ),
                (
                    "has_frequency_relay",
                    models.BooleanField(
                        default=False, verbose_name="has a high-set under-frequency relay"
                    ),
                ),
                (
                    "storage_nameplate_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="of which storage, MW",
                    ),
                ),
                (
                    "committed_on",
                    models.DateField(
                        blank=True, null=True, verbose_name="operational or under agreement since"
                    ),
                ),
                (
                    "synchronized_on",
                    models.DateField(blank=True, null=True, verbose_name="Initial Synchronization"),
                ),
                (
                    "election_filed_on",
                    models.DateField(blank=True, null=True, verbose_name="Form N filed"),
                ),
                (
                    "self_limiting_facility",
                    models.CharField(
                        blank=True,
                        help_text="Your Resources that share a name share its limits.",
                        max_length=200,
                        verbose_name="Self-Limiting Facility",
                    ),
                ),
                (
                    "injection_limit_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="MW Injection limit",
                    ),
                ),
                (
                    "withdrawal_limit_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="MW Withdrawal limit",
                    ),
                ),
                (
                    "has_mechanical_governor",
                    models.BooleanField(
                        default=False,
                        verbose_name="steam or hydro turbine with a mechanical Governor",
                    ),
                ),
                (
                    "droop",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="0.05 for 5%.",
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.001")),
                            django.core.validators.MaxValueValidator(Decimal("0.5")),
                        ],
                        verbose_name="droop",
                    ),
                ),
                (
                    "dead_band_hz",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("1")),
                        ],
                        verbose_name="dead-band, Hz",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "In review"),
                            ("returned", "Sent back"),
                            ("approved", "Approved"),
                            ("cancelled", "Cancelled"),
                        ],
                        editable=False,
                        max_length=10,
                    ),
                ),
                (
                    "is_migrated",
                    models.BooleanField(default=False, editable=False, verbose_name="migrated"),
                ),
                (
                    "submitted_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="submitted"),
                ),
                (
                    "review_reason",
                    models.TextField(blank=True, editable=False, verbose_name="registrar's note"),
                ),
                ("effective_from", models.DateField(default=core.market_time.today)),
                (
                    "effective_to",
                    models.DateField(editable=False, null=True, verbose_name="replaced on"),
                ),
                (
                    "based_on",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registry.registration",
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
                        limit_choices_to={"is_approved": True, "kinds__contains": ["qse"]},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                        verbose_name="QSE",
                    ),
                ),
                (
                    "resource_entity",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        limit_choices_to={
                            "is_approved": True,
                            "kinds__contains": ["resource_entity"],
                        },
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                        verbose_name="Resource Entity",
                    ),
                ),
                (
                    "submitted_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "tsp",
                    models.ForeignKey(
                        blank=True,
                        help_text="The TSP that it connects to.",
                        limit_choices_to={"is_approved": True, "kinds__contains": ["tsp"]},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                        verbose_name="TSP",
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="registrations",
                        to="registry.resource",
                    ),
                ),
                (
                    "load_zone",
                    models.ForeignKey(
                        blank=True,
                        limit_choices_to={"type": "load_zone"},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registry.settlementpoint",
                        verbose_name="Load Zone",
                    ),
                ),
            ],
            options={
                "ordering": ["-changed_at", "-id"],
            },
        ),
        migrations.CreateModel(
            name="ResourceTest",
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
                            ("capability", "Net Dependable Capability"),
                            ("governor", "Governor"),
                        ],
                        max_length=12,
                        verbose_name="test",
                    ),
                ),
                ("tested_on", models.DateField()),
                (
                    "net_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="Net Dependable Capability, MW",
                    ),
                ),
                (
                    "droop",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="0.05 for 5%.",
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("1")),
                        ],
                        verbose_name="measured droop",
                    ),
                ),
                (
                    "dead_band_hz",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("1")),
                        ],
                        verbose_name="measured dead-band, Hz",
                    ),
                ),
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
                    "resource",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tests",
                        to="registry.resource",
                    ),
                ),
            ],
            options={
                "ordering": ["-tested_on", "-id"],
            },
        ),
        migrations.CreateModel(
            name="ResourceTestEvent",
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
                            ("capability", "Net Dependable Capability"),
                            ("governor", "Governor"),
                        ],
                        max_length=12,
                        verbose_name="test",
                    ),
                ),
                ("tested_on", models.DateField()),
                (
                    "net_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="Net Dependable Capability, MW",
                    ),
                ),
                (
                    "droop",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="0.05 for 5%.",
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("1")),
                        ],
                        verbose_name="measured droop",
                    ),
                ),
                (
                    "dead_band_hz",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("1")),
                        ],
                        verbose_name="measured dead-band, Hz",
                    ),
                ),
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
                        to="registry.resourcetest",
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
        migrations.CreateModel(
            name="RegistrationEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("changed_at", models.DateTimeField(editable=False)),
                ("change_note", models.TextField(editable=False)),
                (
                    "code",
                    models.CharField(
                        help_text="Its name in the Network Operations Model, such as ALPHA_G1.",
                        max_length=64,
                        verbose_name="Resource code",
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("generation", "Generation Resource"),
                            ("self_serve", "Self-Serve Generator"),
                            ("isolated", "Isolated Generation Resource"),
                            ("distributed", "Distributed Generation"),
                            ("storage", "Energy Storage Resource"),
                            ("load", "Load Resource"),
                            ("controllable_load", "Controllable Load Resource"),
                            ("sodg", "Settlement Only Distribution Generator"),
                            ("sotg", "Settlement Only Transmission Generator"),
                            ("sotsg", "Settlement Only Transmission Self-Generator"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "fuel",
                    models.CharField(
                        choices=[
                            ("gas", "Gas"),
                            ("coal", "Coal"),
                            ("nuclear", "Nuclear"),
                            ("wind", "Wind"),
                            ("solar", "Solar"),
                            ("hydro", "Hydro"),
                            ("battery", "Battery"),
                            ("other", "Other"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "run_of_river",
                    models.BooleanField(default=False, verbose_name="run-of-the-river hydro"),
                ),
                (
                    "service",
                    models.CharField(
                        choices=[
                            ("planned", "Planned, with its agreement and permits"),
                            ("operating", "Operating"),
                            ("mothballed", "Mothballed"),
                            ("retired", "Retired"),
                        ],
                        default="operating",
                        max_length=12,
                    ),
                ),
                (
                    "reliability",
                    models.CharField(
                        blank=True,
                        choices=[("rmr", "RMR"), ("black_start", "Black Start"), ("mra", "MRA")],
                        max_length=12,
                        verbose_name="reliability contract",
                    ),
                ),
                (
                    "capacity_mw",
                    models.DecimalField(
                        decimal_places=6,
                        max_digits=12,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="capacity, MW",
                    ),
                ),
                (
                    "winter_hsl_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="winter HSL, MW",
                    ),
                ),
                (
                    "spring_hsl_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="spring HSL, MW",
                    ),
                ),
                (
                    "summer_hsl_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="summer HSL, MW",
                    ),
                ),
                (
                    "fall_hsl_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="fall HSL, MW",
                    ),
                ),
                (
                    "forecast_zone",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("North", "North"),
                            ("South", "South"),
                            ("West", "West"),
                            ("Houston", "Houston"),
                        ],
                        help_text="Leave empty to follow the Load Zone.",
                        max_length=10,
                        verbose_name="Forecast Zone",
                    ),
                ),
                (
                    "settlement_point",
                    models.CharField(blank=True, max_length=64, verbose_name="Settlement Point"),
                ),
                ("station", models.CharField(blank=True, max_length=64)),
                ("county", models.CharField(blank=True, max_length=64)),
                (
                    "pricing",
                    models.CharField(
                        blank=True,
                        choices=[("load_zone", "Load Zone"), ("nodal", "Nodal")],
                        help_text="Self-Serve Generators and DG default to Load Zone, and SODGs and SOTGs to nodal.",
                        max_length=10,
                    ),
                ),
                (
                    "private_use_network",
                    models.CharField(
                        blank=True,
                        help_text="A new name starts a new network.",
                        max_length=200,
                        verbose_name="Private Use Network",
                    ),
                ),
                (
                    "puct_registration",
                    models.CharField(
                        blank=True,
                        help_text="Its self-generator number under P.U.C. Subst. R. 25.109.",
                        max_length=64,
                        verbose_name="PUCT registration",
                    ),
                ),
                (
                    "isolation_procedure",
                    models.TextField(
                        blank=True,
                        help_text="How the site keeps from injecting power onto the ERCOT System.",
                        max_length=5000,
                    ),
                ),
                (
                    "gross_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="gross capacity, MW",
                    ),
                ),
                (
                    "reactive_curve",
                    models.JSONField(
                        blank=True, default=list, verbose_name="reactive capability curve"
                    ),
                ),
                (
                    "voltage_kv",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("765")),
                        ],
                        verbose_name="connection voltage, kV",
                    ),
                ),
                (
                    "provides_ancillary_services",
                    models.BooleanField(default=False, verbose_name="provides Ancillary Services"),
                ),
                ("meters", models.JSONField(blank=True, default=list)),
                (
                    "suspended_on",
                    models.DateField(
                        blank=True,
                        null=True,
                        verbose_name="Notification of Suspension of Operations",
                    ),
                ),
                (
                    "return_percent",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100")),
                        ],
                        verbose_name="chance of return, %",
                    ),
                ),
                (
                    "in_service_on",
                    models.DateField(
                        blank=True, null=True, verbose_name="Commercial Operations Date"
                    ),
                ),
                (
                    "is_combined_cycle",
                    models.BooleanField(default=False, verbose_name="Combined Cycle Train"),
                ),
                ("units", models.JSONField(blank=True, default=list)),
                ("configurations", models.JSONField(blank=True, default=list)),
                (
                    "is_split",
                    models.BooleanField(default=False, verbose_name="Split Generation Resource"),
                ),
                (
                    "split_shares",
                    models.JSONField(
                        blank=True,
                        default=list,
                        help_text="Every share, this Resource's among them.",
                        verbose_name="shares of the generator",
                    ),
                ),
                (
                    "is_switchable",
                    models.BooleanField(
                        default=False, verbose_name="Switchable Generation Resource"
                    ),
                ),
                (
                    "other_control_area",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="non-ERCOT Control Area"
                    ),
                ),
                (
                    "is_qualifying_facility",
                    models.BooleanField(default=False, verbose_name="Qualifying Facility"),
                ),
                (
                    "thermal_host",
                    models.CharField(blank=True, max_length=200, verbose_name="thermal host"),
                ),
                (
                    "submits_offer_curve",
                    models.BooleanField(
                        default=False, verbose_name="submits an Energy Offer Curve"
                    ),
                ),
                (
                    "is_dsr",
                    models.BooleanField(
                        default=False, verbose_name="Dynamically Scheduled Resource"
                    ),
                ),
                (
                    "dsr_load",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="DSR Load that it follows"
                    ),
                ),
                (
                    "irr_group",
                    models.CharField(
                        blank=True,
                        help_text="IRRs of one QSE that share a name are scored as one.",
                        max_length=200,
                        verbose_name="IRR Group",
                    ),
                ),
                (
                    "irr_equipment",
                    models.JSONField(blank=True, default=list, verbose_name="IRR equipment"),
                ),
                (
                    "mix_is_attested",
                    models.BooleanField(
                        default=False, verbose_name="a mix of models meets 3.10.7.2(12)(a) to (d)"
                    ),
                ),
                (
                    "power_curve_correlation",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("-1")),
                            django.core.validators.MaxValueValidator(Decimal("1")),
                        ],
                        verbose_name="lowest correlation of power curves",
                    ),
                ),
                (
                    "is_drg",
                    models.BooleanField(
                        default=False,
                        verbose_name="Distributed Renewable Generation, on the Customer's side of the meter",
                    ),
                ),
                (
                    "storage_mwh",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("100000")),
                        ],
                        verbose_name="storage capacity, MWh",
                    ),
                ),
                (
                    "charging_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="highest charging Load, MW",
                    ),
                ),
                (
                    "low_consumption_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="Low Power Consumption, MW",
                    ),
                ),
                (
                    "has_frequency_relay",
                    models.BooleanField(
                        default=False, verbose_name="has a high-set under-frequency relay"
                    ),
                ),
                (
                    "storage_nameplate_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="of which storage, MW",
                    ),
                ),
                (
                    "committed_on",
                    models.DateField(
                        blank=True, null=True, verbose_name="operational or under agreement since"
                    ),
                ),
                (
                    "synchronized_on",
                    models.DateField(blank=True, null=True, verbose_name="Initial Synchronization"),
                ),
                (
                    "election_filed_on",
                    models.DateField(blank=True, null=True, verbose_name="Form N filed"),
                ),
                (
                    "self_limiting_facility",
                    models.CharField(
                        blank=True,
                        help_text="Your Resources that share a name share its limits.",
                        max_length=200,
                        verbose_name="Self-Limiting Facility",
                    ),
                ),
                (
                    "injection_limit_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="MW Injection limit",
                    ),
                ),
                (
                    "withdrawal_limit_mw",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="MW Withdrawal limit",
                    ),
                ),
                (
                    "has_mechanical_governor",
                    models.BooleanField(
                        default=False,
                        verbose_name="steam or hydro turbine with a mechanical Governor",
                    ),
                ),
                (
                    "droop",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="0.05 for 5%.",
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.001")),
                            django.core.validators.MaxValueValidator(Decimal("0.5")),
                        ],
                        verbose_name="droop",
                    ),
                ),
                (
                    "dead_band_hz",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("1")),
                        ],
                        verbose_name="dead-band, Hz",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "In review"),
                            ("returned", "Sent back"),
                            ("approved", "Approved"),
                            ("cancelled", "Cancelled"),
                        ],
                        editable=False,
                        max_length=10,
                    ),
                ),
                (
                    "is_migrated",
                    models.BooleanField(default=False, editable=False, verbose_name="migrated"),
                ),
                (
                    "submitted_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="submitted"),
                ),
                (
                    "review_reason",
                    models.TextField(blank=True, editable=False, verbose_name="registrar's note"),
                ),
                ("effective_from", models.DateField(default=core.market_time.today)),
                (
                    "effective_to",
                    models.DateField(editable=False, null=True, verbose_name="replaced on"),
                ),
                (
                    "based_on",
                    models.ForeignKey(
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="registry.registration",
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
                        to="registry.registration",
                    ),
                ),
                (
                    "qse",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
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
                    "resource_entity",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        limit_choices_to={
                            "is_approved": True,
                            "kinds__contains": ["resource_entity"],
                        },
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="accounts.organisation",
                        verbose_name="Resource Entity",
                    ),
                ),
                (
                    "submitted_by",
                    models.ForeignKey(
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "tsp",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="The TSP that it connects to.",
                        limit_choices_to={"is_approved": True, "kinds__contains": ["tsp"]},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="accounts.organisation",
                        verbose_name="TSP",
                    ),
                ),
                (
                    "resource",
                    models.ForeignKey(
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="registry.resource",
                    ),
                ),
                (
                    "load_zone",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        limit_choices_to={"type": "load_zone"},
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="registry.settlementpoint",
                        verbose_name="Load Zone",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="DGSiteEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("changed_at", models.DateTimeField(editable=False)),
                ("change_note", models.TextField(editable=False)),
                (
                    "site",
                    models.CharField(
                        help_text="Your own id for it. It is never made public.", max_length=64
                    ),
                ),
                (
                    "capacity_kw",
                    models.DecimalField(
                        decimal_places=6,
                        max_digits=12,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.001")),
                            django.core.validators.MaxValueValidator(Decimal("10000")),
                        ],
                        verbose_name="capacity, kW",
                    ),
                ),
                (
                    "fuel",
                    models.CharField(
                        choices=[
                            ("gas", "Gas"),
                            ("coal", "Coal"),
                            ("nuclear", "Nuclear"),
                            ("wind", "Wind"),
                            ("solar", "Solar"),
                            ("hydro", "Hydro"),
                            ("battery", "Battery"),
                            ("other", "Other"),
                        ],
                        max_length=10,
                    ),
                ),
                ("in_service", models.DateField(verbose_name="in service from")),
                (
                    "out_of_service",
                    models.DateField(blank=True, null=True, verbose_name="out of service from"),
                ),
                (
                    "meter",
                    models.CharField(blank=True, max_length=64, verbose_name="meter or ESI ID"),
                ),
                (
                    "resource",
                    models.CharField(
                        blank=True,
                        help_text="A Resource code. The site leaves the count while that Resource is in force.",
                        max_length=64,
                        verbose_name="since registered as",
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
                        to="registry.dgsite",
                    ),
                ),
                (
                    "provider",
                    models.ForeignKey(
                        db_constraint=False,
                        editable=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="accounts.organisation",
                        verbose_name="DSP",
                    ),
                ),
                (
                    "load_zone",
                    models.ForeignKey(
                        db_constraint=False,
                        limit_choices_to={"type": "load_zone"},
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="registry.settlementpoint",
                        verbose_name="Load Zone",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Station",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=64, unique=True)),
                (
                    "load_zone",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="registry.settlementpoint",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="TransmissionElement",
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
                    "code",
                    models.CharField(
                        help_text="Its name in the Network Operations Model.",
                        max_length=64,
                        unique=True,
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("line", "Line"),
                            ("transformer", "Transformer"),
                            ("breaker", "Breaker"),
                            ("switch", "Switch"),
                            ("capacitor", "Capacitor"),
                            ("reactor", "Reactor"),
                            ("other", "Other"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "voltage_kv",
                    models.DecimalField(
                        decimal_places=6,
                        max_digits=12,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("60")),
                            django.core.validators.MaxValueValidator(Decimal("765")),
                        ],
                        verbose_name="voltage, kV",
                    ),
                ),
                ("station", models.CharField(max_length=64)),
                (
                    "to_station",
                    models.CharField(
                        blank=True,
                        help_text="For a line.",
                        max_length=64,
                        verbose_name="far station",
                    ),
                ),
                (
                    "forecast_zone",
                    models.CharField(
                        choices=[
                            ("North", "North"),
                            ("South", "South"),
                            ("West", "West"),
                            ("Houston", "Houston"),
                        ],
                        max_length=10,
                        verbose_name="Forecast Zone",
                    ),
                ),
                (
                    "in_service",
                    models.DateField(blank=True, null=True, verbose_name="in service from"),
                ),
                (
                    "out_of_service",
                    models.DateField(blank=True, null=True, verbose_name="retired on"),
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
                    "owner",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.organisation",
                        verbose_name="TSP",
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="TransmissionElementEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("changed_at", models.DateTimeField(editable=False)),
                ("change_note", models.TextField(editable=False)),
                (
                    "code",
                    models.CharField(
                        help_text="Its name in the Network Operations Model.", max_length=64
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("line", "Line"),
                            ("transformer", "Transformer"),
                            ("breaker", "Breaker"),
                            ("switch", "Switch"),
                            ("capacitor", "Capacitor"),
                            ("reactor", "Reactor"),
                            ("other", "Other"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "voltage_kv",
                    models.DecimalField(
                        decimal_places=6,
                        max_digits=12,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("60")),
                            django.core.validators.MaxValueValidator(Decimal("765")),
                        ],
                        verbose_name="voltage, kV",
                    ),
                ),
                ("station", models.CharField(max_length=64)),
                (
                    "to_station",
                    models.CharField(
                        blank=True,
                        help_text="For a line.",
                        max_length=64,
                        verbose_name="far station",
                    ),
                ),
                (
                    "forecast_zone",
                    models.CharField(
                        choices=[
                            ("North", "North"),
                            ("South", "South"),
                            ("West", "West"),
                            ("Houston", "Houston"),
                        ],
                        max_length=10,
                        verbose_name="Forecast Zone",
                    ),
                ),
                (
                    "in_service",
                    models.DateField(blank=True, null=True, verbose_name="in service from"),
                ),
                (
                    "out_of_service",
                    models.DateField(blank=True, null=True, verbose_name="retired on"),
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
                    "owner",
                    models.ForeignKey(
                        db_constraint=False,
                        editable=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="accounts.organisation",
                        verbose_name="TSP",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="versions",
                        related_query_name="versions",
                        to="registry.transmissionelement",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddConstraint(
            model_name="application",
            constraint=models.UniqueConstraint(fields=("organisation",), name="one_application"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="application",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "registry_applicationevent" ("accepts_responsibility", "address", "backup_qse_id", "change_note", "changed_at", "changed_by_id", "contacts", "due_at", "duns", "has_only_igrs", "id", "legal_name", "organisation_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "qse_id", "receipt_confirmed_at", "receipt_due_at", "review_reason", "status", "submitted_at", "tsp_id", "version") VALUES (NEW."accepts_responsibility", NEW."address", NEW."backup_qse_id", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."contacts", NEW."due_at", NEW."duns", NEW."has_only_igrs", NEW."id", NEW."legal_name", NEW."organisation_id", NOW(), \'insert\', NEW."id", NEW."qse_id", NEW."receipt_confirmed_at", NEW."receipt_due_at", NEW."review_reason", NEW."status", NEW."submitted_at", NEW."tsp_id", NEW."version"); RETURN NULL;',
                    hash="9a557036142f654473486ae45e35d6b6ffc0a6c5",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_35865",
                    table="registry_application",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="application",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "registry_applicationevent" ("accepts_responsibility", "address", "backup_qse_id", "change_note", "changed_at", "changed_by_id", "contacts", "due_at", "duns", "has_only_igrs", "id", "legal_name", "organisation_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "qse_id", "receipt_confirmed_at", "receipt_due_at", "review_reason", "status", "submitted_at", "tsp_id", "version") VALUES (NEW."accepts_responsibility", NEW."address", NEW."backup_qse_id", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."contacts", NEW."due_at", NEW."duns", NEW."has_only_igrs", NEW."id", NEW."legal_name", NEW."organisation_id", NOW(), \'update\', NEW."id", NEW."qse_id", NEW."receipt_confirmed_at", NEW."receipt_due_at", NEW."review_reason", NEW."status", NEW."submitted_at", NEW."tsp_id", NEW."version"); RETURN NULL;',
                    hash="dd5c6896b614fbfef52b1c7960f10e5107916d53",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_88e23",
                    table="registry_application",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="applicationevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="f412a9dbec70974e4eab92a45afaa4bf08282fd7",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_f1316",
                    table="registry_applicationevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="capacityfigure",
            constraint=models.UniqueConstraint(
                fields=("name", "subject", "season", "from_year"), name="one_figure"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="capacityfigure",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "registry_capacityfigureevent" ("change_note", "changed_at", "changed_by_id", "from_year", "id", "name", "pgh_created_at", "pgh_label", "pgh_obj_id", "season", "subject", "value", "version") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."from_year", NEW."id", NEW."name", NOW(), \'insert\', NEW."id", NEW."season", NEW."subject", NEW."value", NEW."version"); RETURN NULL;',
                    hash="8f9bf9f25fd6345a3500a08e31f396b94d08c095",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_034d7",
                    table="registry_capacityfigure",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="capacityfigure",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "registry_capacityfigureevent" ("change_note", "changed_at", "changed_by_id", "from_year", "id", "name", "pgh_created_at", "pgh_label", "pgh_obj_id", "season", "subject", "value", "version") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."from_year", NEW."id", NEW."name", NOW(), \'update\', NEW."id", NEW."season", NEW."subject", NEW."value", NEW."version"); RETURN NULL;',
                    hash="a95319bf69661dd6ddd9212135dae4c3c163a08c",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_f1bc0",
                    table="registry_capacityfigure",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="capacityfigureevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="108692aaf312f8847593ed23d5c6f923a36f4ab4",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_ea008",
                    table="registry_capacityfigureevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="designation",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "registry_designationevent" ("agent_id", "change_note", "changed_at", "changed_by_id", "effective_from", "entity_id", "id", "is_backup", "is_tsp", "pgh_created_at", "pgh_label", "pgh_obj_id", "status", "version") VALUES (NEW."agent_id", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."effective_from", NEW."entity_id", NEW."id", NEW."is_backup", NEW."is_tsp", NOW(), \'insert\', NEW."id", NEW."status", NEW."version"); RETURN NULL;',
                    hash="dad83d4ee9ff4fc35e3017c5054e655858bd3ab2",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_95c9b",
                    table="registry_designation",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="designation",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "registry_designationevent" ("agent_id", "change_note", "changed_at", "changed_by_id", "effective_from", "entity_id", "id", "is_backup", "is_tsp", "pgh_created_at", "pgh_label", "pgh_obj_id", "status", "version") VALUES (NEW."agent_id", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."effective_from", NEW."entity_id", NEW."id", NEW."is_backup", NEW."is_tsp", NOW(), \'update\', NEW."id", NEW."status", NEW."version"); RETURN NULL;',
                    hash="a4ad1c36028a0d11a1a2ff651bfb4b5333f2faa8",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_91610",
                    table="registry_designation",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="designationevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="0fdce57b286e5bc2a9c5b4b227a2fa8b3ff96efc",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_6da49",
                    table="registry_designationevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="privateusenetwork",
            constraint=models.UniqueConstraint(fields=("owner", "name"), name="one_network"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="privateusenetwork",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "registry_privateusenetworkevent" ("change_note", "changed_at", "changed_by_id", "connections", "equipment_operators", "equipment_owners", "id", "is_power_generation_company", "least_load_mw", "most_load_mw", "name", "other_data", "owner_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reviewed_at", "transmission_elements", "update_due_on", "version") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."connections", NEW."equipment_operators", NEW."equipment_owners", NEW."id", NEW."is_power_generation_company", NEW."least_load_mw", NEW."most_load_mw", NEW."name", NEW."other_data", NEW."owner_id", NOW(), \'insert\', NEW."id", NEW."reviewed_at", NEW."transmission_elements", NEW."update_due_on", NEW."version"); RETURN NULL;',
                    hash="cc392a4049ace34d6d81c92e944e1f1f3bb2a550",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_3d521",
                    table="registry_privateusenetwork",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="privateusenetwork",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "registry_privateusenetworkevent" ("change_note", "changed_at", "changed_by_id", "connections", "equipment_operators", "equipment_owners", "id", "is_power_generation_company", "least_load_mw", "most_load_mw", "name", "other_data", "owner_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reviewed_at", "transmission_elements", "update_due_on", "version") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."connections", NEW."equipment_operators", NEW."equipment_owners", NEW."id", NEW."is_power_generation_company", NEW."least_load_mw", NEW."most_load_mw", NEW."name", NEW."other_data", NEW."owner_id", NOW(), \'update\', NEW."id", NEW."reviewed_at", NEW."transmission_elements", NEW."update_due_on", NEW."version"); RETURN NULL;',
                    hash="22cdf146adf1023aa5b23348283015b45046bb2b",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_e5344",
                    table="registry_privateusenetwork",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="privateusenetworkevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="61ff95eea1c1cca440f5c953158f3f83af42b319",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_b268d",
                    table="registry_privateusenetworkevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="resourcetest",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "registry_resourcetestevent" ("change_note", "changed_at", "changed_by_id", "dead_band_hz", "droop", "id", "is_void", "kind", "net_mw", "pgh_created_at", "pgh_label", "pgh_obj_id", "resource_id", "tested_on", "version") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."dead_band_hz", NEW."droop", NEW."id", NEW."is_void", NEW."kind", NEW."net_mw", NOW(), \'insert\', NEW."id", NEW."resource_id", NEW."tested_on", NEW."version"); RETURN NULL;',
                    hash="13e0c1be4a19639740184715dc6b2025bbabf2c6",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_cb27d",
                    table="registry_resourcetest",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="resourcetest",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "registry_resourcetestevent" ("change_note", "changed_at", "changed_by_id", "dead_band_hz", "droop", "id", "is_void", "kind", "net_mw", "pgh_created_at", "pgh_label", "pgh_obj_id", "resource_id", "tested_on", "version") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."dead_band_hz", NEW."droop", NEW."id", NEW."is_void", NEW."kind", NEW."net_mw", NOW(), \'update\', NEW."id", NEW."resource_id", NEW."tested_on", NEW."version"); RETURN NULL;',
                    hash="1def84a9e6dd0c8a757f504e279f70ed6affe66f",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_60e0a",
                    table="registry_resourcetest",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="resourcetestevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="69a6f52198ac3d790842de66f6a1fc037967b3b9",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_149d0",
                    table="registry_resourcetestevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="registrationevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="f3d632d40ce503f53f6f856109540599df2e6e5d",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_45b07",
                    table="registry_registrationevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="registration",
            constraint=models.UniqueConstraint(
                condition=models.Q(("effective_to", None), ("status", "approved")),
                fields=("resource",),
                name="one_latest_version",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="registration",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "registry_registrationevent" ("based_on_id", "capacity_mw", "change_note", "changed_at", "changed_by_id", "charging_mw", "code", "committed_on", "configurations", "county", "dead_band_hz", "droop", "dsr_load", "effective_from", "effective_to", "election_filed_on", "fall_hsl_mw", "forecast_zone", "fuel", "gross_mw", "has_frequency_relay", "has_mechanical_governor", "id", "in_service_on", "injection_limit_mw", "irr_equipment", "irr_group", "is_combined_cycle", "is_drg", "is_dsr", "is_migrated", "is_qualifying_facility", "is_split", "is_switchable", "isolation_procedure", "kind", "load_zone_id", "low_consumption_mw", "meters", "mix_is_attested", "name", "other_control_area", "pgh_created_at", "pgh_label", "pgh_obj_id", "power_curve_correlation", "pricing", "private_use_network", "provides_ancillary_services", "puct_registration", "qse_id", "reactive_curve", "reliability", "resource_entity_id", "resource_id", "return_percent", "review_reason", "run_of_river", "self_limiting_facility", "service", "settlement_point", "split_shares", "spring_hsl_mw", "station", "status", "storage_mwh", "storage_nameplate_mw", "submits_offer_curve", "submitted_at", "submitted_by_id", "summer_hsl_mw", "suspended_on", "synchronized_on", "thermal_host", "tsp_id", "units", "version", "voltage_kv", "winter_hsl_mw", "withdrawal_limit_mw") VALUES (NEW."based_on_id", NEW."capacity_mw", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."charging_mw", NEW."code", NEW."committed_on", NEW."configurations", NEW."county", NEW."dead_band_hz", NEW."droop", NEW."dsr_load", NEW."effective_from", NEW."effective_to", NEW."election_filed_on", NEW."fall_hsl_mw", NEW."forecast_zone", NEW."fuel", NEW."gross_mw", NEW."has_frequency_relay", NEW."has_mechanical_governor", NEW."id", NEW."in_service_on", NEW."injection_limit_mw", NEW."irr_equipment", NEW."irr_group", NEW."is_combined_cycle", NEW."is_drg", NEW."is_dsr", NEW."is_migrated", NEW."is_qualifying_facility", NEW."is_split", NEW."is_switchable", NEW."isolation_procedure", NEW."kind", NEW."load_zone_id", NEW."low_consumption_mw", NEW."meters", NEW."mix_is_attested", NEW."name", NEW."other_control_area", NOW(), \'insert\', NEW."id", NEW."power_curve_correlation", NEW."pricing", NEW."private_use_network", NEW."provides_ancillary_services", NEW."puct_registration", NEW."qse_id", NEW."reactive_curve", NEW."reliability", NEW."resource_entity_id", NEW."resource_id", NEW."return_percent", NEW."review_reason", NEW."run_of_river", NEW."self_limiting_facility", NEW."service", NEW."settlement_point", NEW."split_shares", NEW."spring_hsl_mw", NEW."station", NEW."status", NEW."storage_mwh", NEW."storage_nameplate_mw", NEW."submits_offer_curve", NEW."submitted_at", NEW."submitted_by_id", NEW."summer_hsl_mw", NEW."suspended_on", NEW."synchronized_on", NEW."thermal_host", NEW."tsp_id", NEW."units", NEW."version", NEW."voltage_kv", NEW."winter_hsl_mw", NEW."withdrawal_limit_mw"); RETURN NULL;',
                    hash="18a922e94a1bd88ef0a75d39e4f137eac4d6893e",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_f9169",
                    table="registry_registration",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="registration",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "registry_registrationevent" ("based_on_id", "capacity_mw", "change_note", "changed_at", "changed_by_id", "charging_mw", "code", "committed_on", "configurations", "county", "dead_band_hz", "droop", "dsr_load", "effective_from", "effective_to", "election_filed_on", "fall_hsl_mw", "forecast_zone", "fuel", "gross_mw", "has_frequency_relay", "has_mechanical_governor", "id", "in_service_on", "injection_limit_mw", "irr_equipment", "irr_group", "is_combined_cycle", "is_drg", "is_dsr", "is_migrated", "is_qualifying_facility", "is_split", "is_switchable", "isolation_procedure", "kind", "load_zone_id", "low_consumption_mw", "meters", "mix_is_attested", "name", "other_control_area", "pgh_created_at", "pgh_label", "pgh_obj_id", "power_curve_correlation", "pricing", "private_use_network", "provides_ancillary_services", "puct_registration", "qse_id", "reactive_curve", "reliability", "resource_entity_id", "resource_id", "return_percent", "review_reason", "run_of_river", "self_limiting_facility", "service", "settlement_point", "split_shares", "spring_hsl_mw", "station", "status", "storage_mwh", "storage_nameplate_mw", "submits_offer_curve", "submitted_at", "submitted_by_id", "summer_hsl_mw", "suspended_on", "synchronized_on", "thermal_host", "tsp_id", "units", "version", "voltage_kv", "winter_hsl_mw", "withdrawal_limit_mw") VALUES (NEW."based_on_id", NEW."capacity_mw", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."charging_mw", NEW."code", NEW."committed_on", NEW."configurations", NEW."county", NEW."dead_band_hz", NEW."droop", NEW."dsr_load", NEW."effective_from", NEW."effective_to", NEW."election_filed_on", NEW."fall_hsl_mw", NEW."forecast_zone", NEW."fuel", NEW."gross_mw", NEW."has_frequency_relay", NEW."has_mechanical_governor", NEW."id", NEW."in_service_on", NEW."injection_limit_mw", NEW."irr_equipment", NEW."irr_group", NEW."is_combined_cycle", NEW."is_drg", NEW."is_dsr", NEW."is_migrated", NEW."is_qualifying_facility", NEW."is_split", NEW."is_switchable", NEW."isolation_procedure", NEW."kind", NEW."load_zone_id", NEW."low_consumption_mw", NEW."meters", NEW."mix_is_attested", NEW."name", NEW."other_control_area", NOW(), \'update\', NEW."id", NEW."power_curve_correlation", NEW."pricing", NEW."private_use_network", NEW."provides_ancillary_services", NEW."puct_registration", NEW."qse_id", NEW."reactive_curve", NEW."reliability", NEW."resource_entity_id", NEW."resource_id", NEW."return_percent", NEW."review_reason", NEW."run_of_river", NEW."self_limiting_facility", NEW."service", NEW."settlement_point", NEW."split_shares", NEW."spring_hsl_mw", NEW."station", NEW."status", NEW."storage_mwh", NEW."storage_nameplate_mw", NEW."submits_offer_curve", NEW."submitted_at", NEW."submitted_by_id", NEW."summer_hsl_mw", NEW."suspended_on", NEW."synchronized_on", NEW."thermal_host", NEW."tsp_id", NEW."units", NEW."version", NEW."voltage_kv", NEW."winter_hsl_mw", NEW."withdrawal_limit_mw"); RETURN NULL;',
                    hash="f804d62ffa5aa1efface947f7f0120acb8ab6d9f",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_50625",
                    table="registry_registration",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="dgsiteevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="2109adb83cb5bf3c38711c59e5225eb2591cfb7b",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_6186f",
                    table="registry_dgsiteevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="dgsite",
            constraint=models.UniqueConstraint(fields=("site", "provider"), name="one_site"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="dgsite",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "registry_dgsiteevent" ("capacity_kw", "change_note", "changed_at", "changed_by_id", "fuel", "id", "in_service", "load_zone_id", "meter", "out_of_service", "pgh_created_at", "pgh_label", "pgh_obj_id", "provider_id", "resource", "site", "version") VALUES (NEW."capacity_kw", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."fuel", NEW."id", NEW."in_service", NEW."load_zone_id", NEW."meter", NEW."out_of_service", NOW(), \'insert\', NEW."id", NEW."provider_id", NEW."resource", NEW."site", NEW."version"); RETURN NULL;',
                    hash="ba79b25b788d2d5354d7b0d45f6452842bbd4c9f",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_e0fb7",
                    table="registry_dgsite",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="dgsite",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "registry_dgsiteevent" ("capacity_kw", "change_note", "changed_at", "changed_by_id", "fuel", "id", "in_service", "load_zone_id", "meter", "out_of_service", "pgh_created_at", "pgh_label", "pgh_obj_id", "provider_id", "resource", "site", "version") VALUES (NEW."capacity_kw", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."fuel", NEW."id", NEW."in_service", NEW."load_zone_id", NEW."meter", NEW."out_of_service", NOW(), \'update\', NEW."id", NEW."provider_id", NEW."resource", NEW."site", NEW."version"); RETURN NULL;',
                    hash="6982df6af23711a97e4b30176f5f400e7f60b8a2",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_b1a4e",
                    table="registry_dgsite",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="transmissionelement",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "registry_transmissionelementevent" ("change_note", "changed_at", "changed_by_id", "code", "forecast_zone", "id", "in_service", "kind", "out_of_service", "owner_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "station", "to_station", "version", "voltage_kv") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."code", NEW."forecast_zone", NEW."id", NEW."in_service", NEW."kind", NEW."out_of_service", NEW."owner_id", NOW(), \'insert\', NEW."id", NEW."station", NEW."to_station", NEW."version", NEW."voltage_kv"); RETURN NULL;',
                    hash="d41c1bafac73b087c503ca77046a5b7c4dc23bd9",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_b184b",
                    table="registry_transmissionelement",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="transmissionelement",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "registry_transmissionelementevent" ("change_note", "changed_at", "changed_by_id", "code", "forecast_zone", "id", "in_service", "kind", "out_of_service", "owner_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "station", "to_station", "version", "voltage_kv") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."code", NEW."forecast_zone", NEW."id", NEW."in_service", NEW."kind", NEW."out_of_service", NEW."owner_id", NOW(), \'update\', NEW."id", NEW."station", NEW."to_station", NEW."version", NEW."voltage_kv"); RETURN NULL;',
                    hash="ab77f55d1537a27bdc6e3d13a646d949af38b826",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_975fb",
                    table="registry_transmissionelement",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="transmissionelementevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="e3791d282d94e8a35282e5d20a47cd552ebe10ee",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_77ea0",
                    table="registry_transmissionelementevent",
                    when="BEFORE",
                ),
            ),
        ),
    ]

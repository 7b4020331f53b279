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
                        max_digits=11,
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
                        max_digits=11,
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
                        max_digits=11,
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
                        max_digits=11,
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
                        max_digits=11,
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
                        help_text="Self-Serve Generators and DG default to the Load Zone price (6.6.3.2).",
                        max_length=10,
                    ),
                ),
                (
                    "private_use_network",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="Private Use Network"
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
                    "droop",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="0.05 for 5%.",
                        max_digits=7,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.001")),
                            django.core.validators.MaxValueValidator(Decimal("0.5")),
                        ],
                    ),
                ),
                (
                    "dead_band_hz",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=7,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("1")),
                        ],
                        verbose_name="dead-band, Hz",
                    ),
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
                        limit_choices_to={"kinds__contains": ["qse"]},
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
                        limit_choices_to={"kinds__contains": ["resource_entity"]},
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
                        limit_choices_to={"kinds__contains": ["tsp"]},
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
                        max_digits=11,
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
                        max_digits=11,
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
                        max_digits=11,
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
                        max_digits=11,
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
                        max_digits=11,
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
                        help_text="Self-Serve Generators and DG default to the Load Zone price (6.6.3.2).",
                        max_length=10,
                    ),
                ),
                (
                    "private_use_network",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="Private Use Network"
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
                    "droop",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="0.05 for 5%.",
                        max_digits=7,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.001")),
                            django.core.validators.MaxValueValidator(Decimal("0.5")),
                        ],
                    ),
                ),
                (
                    "dead_band_hz",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=7,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0")),
                            django.core.validators.MaxValueValidator(Decimal("1")),
                        ],
                        verbose_name="dead-band, Hz",
                    ),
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
                        to="registry.registration",
                    ),
                ),
                (
                    "qse",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        limit_choices_to={"kinds__contains": ["qse"]},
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
                        limit_choices_to={"kinds__contains": ["resource_entity"]},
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
                        limit_choices_to={"kinds__contains": ["tsp"]},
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
                    func='INSERT INTO "registry_registrationevent" ("based_on_id", "capacity_mw", "change_note", "changed_at", "changed_by_id", "code", "county", "dead_band_hz", "droop", "effective_from", "effective_to", "fall_hsl_mw", "forecast_zone", "fuel", "id", "is_migrated", "isolation_procedure", "kind", "load_zone_id", "name", "pgh_created_at", "pgh_label", "pgh_obj_id", "pricing", "private_use_network", "puct_registration", "qse_id", "reliability", "resource_entity_id", "resource_id", "review_reason", "run_of_river", "service", "settlement_point", "spring_hsl_mw", "station", "status", "submitted_at", "submitted_by_id", "summer_hsl_mw", "tsp_id", "version", "winter_hsl_mw") VALUES (NEW."based_on_id", NEW."capacity_mw", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."code", NEW."county", NEW."dead_band_hz", NEW."droop", NEW."effective_from", NEW."effective_to", NEW."fall_hsl_mw", NEW."forecast_zone", NEW."fuel", NEW."id", NEW."is_migrated", NEW."isolation_procedure", NEW."kind", NEW."load_zone_id", NEW."name", NOW(), \'insert\', NEW."id", NEW."pricing", NEW."private_use_network", NEW."puct_registration", NEW."qse_id", NEW."reliability", NEW."resource_entity_id", NEW."resource_id", NEW."review_reason", NEW."run_of_river", NEW."service", NEW."settlement_point", NEW."spring_hsl_mw", NEW."station", NEW."status", NEW."submitted_at", NEW."submitted_by_id", NEW."summer_hsl_mw", NEW."tsp_id", NEW."version", NEW."winter_hsl_mw"); RETURN NULL;',
                    hash="6a0441973a1504095de57fbfcec78fd920784fb4",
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
                    func='INSERT INTO "registry_registrationevent" ("based_on_id", "capacity_mw", "change_note", "changed_at", "changed_by_id", "code", "county", "dead_band_hz", "droop", "effective_from", "effective_to", "fall_hsl_mw", "forecast_zone", "fuel", "id", "is_migrated", "isolation_procedure", "kind", "load_zone_id", "name", "pgh_created_at", "pgh_label", "pgh_obj_id", "pricing", "private_use_network", "puct_registration", "qse_id", "reliability", "resource_entity_id", "resource_id", "review_reason", "run_of_river", "service", "settlement_point", "spring_hsl_mw", "station", "status", "submitted_at", "submitted_by_id", "summer_hsl_mw", "tsp_id", "version", "winter_hsl_mw") VALUES (NEW."based_on_id", NEW."capacity_mw", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."code", NEW."county", NEW."dead_band_hz", NEW."droop", NEW."effective_from", NEW."effective_to", NEW."fall_hsl_mw", NEW."forecast_zone", NEW."fuel", NEW."id", NEW."is_migrated", NEW."isolation_procedure", NEW."kind", NEW."load_zone_id", NEW."name", NOW(), \'update\', NEW."id", NEW."pricing", NEW."private_use_network", NEW."puct_registration", NEW."qse_id", NEW."reliability", NEW."resource_entity_id", NEW."resource_id", NEW."review_reason", NEW."run_of_river", NEW."service", NEW."settlement_point", NEW."spring_hsl_mw", NEW."station", NEW."status", NEW."submitted_at", NEW."submitted_by_id", NEW."summer_hsl_mw", NEW."tsp_id", NEW."version", NEW."winter_hsl_mw"); RETURN NULL;',
                    hash="c334033500d270923be9bb0551131350201d49ac",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_50625",
                    table="registry_registration",
                    when="AFTER",
                ),
            ),
        ),
    ]

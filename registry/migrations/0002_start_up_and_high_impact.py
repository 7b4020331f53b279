from decimal import Decimal

import django.core.validators
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("registry", "0001_initial"),
    ]

    operations = [
        pgtrigger.migrations.RemoveTrigger(
            model_name="registration",
            name="insert_insert",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="registration",
            name="update_update",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="transmissionelement",
            name="insert_insert",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="transmissionelement",
            name="update_update",
        ),
        migrations.AddField(
            model_name="registration",
            name="start_up_hours",
            field=models.DecimalField(
                blank=True,
                decimal_places=6,
                max_digits=12,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0")),
                    django.core.validators.MaxValueValidator(Decimal("168")),
                ],
                verbose_name="cold start time, hours",
            ),
        ),
        migrations.AddField(
            model_name="registrationevent",
            name="start_up_hours",
            field=models.DecimalField(
                blank=True,
                decimal_places=6,
                max_digits=12,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0")),
                    django.core.validators.MaxValueValidator(Decimal("168")),
                ],
                verbose_name="cold start time, hours",
            ),
        ),
        migrations.AddField(
            model_name="transmissionelement",
            name="is_high_impact",
            field=models.BooleanField(
                default=False, verbose_name="on ERCOT's list of High Impact Transmission Elements"
            ),
        ),
        migrations.AddField(
            model_name="transmissionelementevent",
            name="is_high_impact",
            field=models.BooleanField(
                default=False, verbose_name="on ERCOT's list of High Impact Transmission Elements"
            ),
        ),
        migrations.AlterField(
            model_name="transmissionelement",
            name="voltage_kv",
            field=models.DecimalField(
                decimal_places=6,
                max_digits=12,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("1")),
                    django.core.validators.MaxValueValidator(Decimal("765")),
                ],
                verbose_name="voltage, kV",
            ),
        ),
        migrations.AlterField(
            model_name="transmissionelementevent",
            name="voltage_kv",
            field=models.DecimalField(
                decimal_places=6,
                max_digits=12,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("1")),
                    django.core.validators.MaxValueValidator(Decimal("765")),
                ],
                verbose_name="voltage, kV",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="registration",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "registry_registrationevent" ("based_on_id", "capacity_mw", "change_note", "changed_at", "changed_by_id", "charging_mw", "code", "committed_on", "configurations", "county", "dead_band_hz", "droop", "dsr_load", "effective_from", "effective_to", "election_filed_on", "fall_hsl_mw", "forecast_zone", "fuel", "gross_mw", "has_frequency_relay", "has_mechanical_governor", "id", "in_service_on", "injection_limit_mw", "irr_equipment", "irr_group", "is_combined_cycle", "is_drg", "is_dsr", "is_migrated", "is_qualifying_facility", "is_split", "is_switchable", "isolation_procedure", "kind", "load_zone_id", "low_consumption_mw", "meters", "mix_is_attested", "name", "other_control_area", "pgh_created_at", "pgh_label", "pgh_obj_id", "power_curve_correlation", "pricing", "private_use_network", "provides_ancillary_services", "puct_registration", "qse_id", "reactive_curve", "reliability", "resource_entity_id", "resource_id", "return_percent", "review_reason", "run_of_river", "self_limiting_facility", "service", "settlement_point", "split_shares", "spring_hsl_mw", "start_up_hours", "station", "status", "storage_mwh", "storage_nameplate_mw", "submits_offer_curve", "submitted_at", "submitted_by_id", "summer_hsl_mw", "suspended_on", "synchronized_on", "thermal_host", "tsp_id", "units", "version", "voltage_kv", "winter_hsl_mw", "withdrawal_limit_mw") VALUES (NEW."based_on_id", NEW."capacity_mw", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."charging_mw", NEW."code", NEW."committed_on", NEW."configurations", NEW."county", NEW."dead_band_hz", NEW."droop", NEW."dsr_load", NEW."effective_from", NEW."effective_to", NEW."election_filed_on", NEW."fall_hsl_mw", NEW."forecast_zone", NEW."fuel", NEW."gross_mw", NEW."has_frequency_relay", NEW."has_mechanical_governor", NEW."id", NEW."in_service_on", NEW."injection_limit_mw", NEW."irr_equipment", NEW."irr_group", NEW."is_combined_cycle", NEW."is_drg", NEW."is_dsr", NEW."is_migrated", NEW."is_qualifying_facility", NEW."is_split", NEW."is_switchable", NEW."isolation_procedure", NEW."kind", NEW."load_zone_id", NEW."low_consumption_mw", NEW."meters", NEW."mix_is_attested", NEW."name", NEW."other_control_area", NOW(), \'insert\', NEW."id", NEW."power_curve_correlation", NEW."pricing", NEW."private_use_network", NEW."provides_ancillary_services", NEW."puct_registration", NEW."qse_id", NEW."reactive_curve", NEW."reliability", NEW."resource_entity_id", NEW."resource_id", NEW."return_percent", NEW."review_reason", NEW."run_of_river", NEW."self_limiting_facility", NEW."service", NEW."settlement_point", NEW."split_shares", NEW."spring_hsl_mw", NEW."start_up_hours", NEW."station", NEW."status", NEW."storage_mwh", NEW."storage_nameplate_mw", NEW."submits_offer_curve", NEW."submitted_at", NEW."submitted_by_id", NEW."summer_hsl_mw", NEW."suspended_on", NEW."synchronized_on", NEW."thermal_host", NEW."tsp_id", NEW."units", NEW."version", NEW."voltage_kv", NEW."winter_hsl_mw", NEW."withdrawal_limit_mw"); RETURN NULL;',
                    hash="fdc95c015605b5189131af7a1348db3037f1523a",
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
                    func='INSERT INTO "registry_registrationevent" ("based_on_id", "capacity_mw", "change_note", "changed_at", "changed_by_id", "charging_mw", "code", "committed_on", "configurations", "county", "dead_band_hz", "droop", "dsr_load", "effective_from", "effective_to", "election_filed_on", "fall_hsl_mw", "forecast_zone", "fuel", "gross_mw", "has_frequency_relay", "has_mechanical_governor", "id", "in_service_on", "injection_limit_mw", "irr_equipment", "irr_group", "is_combined_cycle", "is_drg", "is_dsr", "is_migrated", "is_qualifying_facility", "is_split", "is_switchable", "isolation_procedure", "kind", "load_zone_id", "low_consumption_mw", "meters", "mix_is_attested", "name", "other_control_area", "pgh_created_at", "pgh_label", "pgh_obj_id", "power_curve_correlation", "pricing", "private_use_network", "provides_ancillary_services", "puct_registration", "qse_id", "reactive_curve", "reliability", "resource_entity_id", "resource_id", "return_percent", "review_reason", "run_of_river", "self_limiting_facility", "service", "settlement_point", "split_shares", "spring_hsl_mw", "start_up_hours", "station", "status", "storage_mwh", "storage_nameplate_mw", "submits_offer_curve", "submitted_at", "submitted_by_id", "summer_hsl_mw", "suspended_on", "synchronized_on", "thermal_host", "tsp_id", "units", "version", "voltage_kv", "winter_hsl_mw", "withdrawal_limit_mw") VALUES (NEW."based_on_id", NEW."capacity_mw", NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."charging_mw", NEW."code", NEW."committed_on", NEW."configurations", NEW."county", NEW."dead_band_hz", NEW."droop", NEW."dsr_load", NEW."effective_from", NEW."effective_to", NEW."election_filed_on", NEW."fall_hsl_mw", NEW."forecast_zone", NEW."fuel", NEW."gross_mw", NEW."has_frequency_relay", NEW."has_mechanical_governor", NEW."id", NEW."in_service_on", NEW."injection_limit_mw", NEW."irr_equipment", NEW."irr_group", NEW."is_combined_cycle", NEW."is_drg", NEW."is_dsr", NEW."is_migrated", NEW."is_qualifying_facility", NEW."is_split", NEW."is_switchable", NEW."isolation_procedure", NEW."kind", NEW."load_zone_id", NEW."low_consumption_mw", NEW."meters", NEW."mix_is_attested", NEW."name", NEW."other_control_area", NOW(), \'update\', NEW."id", NEW."power_curve_correlation", NEW."pricing", NEW."private_use_network", NEW."provides_ancillary_services", NEW."puct_registration", NEW."qse_id", NEW."reactive_curve", NEW."reliability", NEW."resource_entity_id", NEW."resource_id", NEW."return_percent", NEW."review_reason", NEW."run_of_river", NEW."self_limiting_facility", NEW."service", NEW."settlement_point", NEW."split_shares", NEW."spring_hsl_mw", NEW."start_up_hours", NEW."station", NEW."status", NEW."storage_mwh", NEW."storage_nameplate_mw", NEW."submits_offer_curve", NEW."submitted_at", NEW."submitted_by_id", NEW."summer_hsl_mw", NEW."suspended_on", NEW."synchronized_on", NEW."thermal_host", NEW."tsp_id", NEW."units", NEW."version", NEW."voltage_kv", NEW."winter_hsl_mw", NEW."withdrawal_limit_mw"); RETURN NULL;',
                    hash="6f29eb39af82fd7072ddcf0ed60979a83c143044",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_50625",
                    table="registry_registration",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="transmissionelement",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "registry_transmissionelementevent" ("change_note", "changed_at", "changed_by_id", "code", "forecast_zone", "id", "in_service", "is_high_impact", "kind", "out_of_service", "owner_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "station", "to_station", "version", "voltage_kv") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."code", NEW."forecast_zone", NEW."id", NEW."in_service", NEW."is_high_impact", NEW."kind", NEW."out_of_service", NEW."owner_id", NOW(), \'insert\', NEW."id", NEW."station", NEW."to_station", NEW."version", NEW."voltage_kv"); RETURN NULL;',
                    hash="0c008e34fee03a72a221d6685e83bf2840effdee",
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
                    func='INSERT INTO "registry_transmissionelementevent" ("change_note", "changed_at", "changed_by_id", "code", "forecast_zone", "id", "in_service", "is_high_impact", "kind", "out_of_service", "owner_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "station", "to_station", "version", "voltage_kv") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."code", NEW."forecast_zone", NEW."id", NEW."in_service", NEW."is_high_impact", NEW."kind", NEW."out_of_service", NEW."owner_id", NOW(), \'update\', NEW."id", NEW."station", NEW."to_station", NEW."version", NEW."voltage_kv"); RETURN NULL;',
                    hash="d8feb0612ec2703f89de12ba5d70388bd577d467",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_975fb",
                    table="registry_transmissionelement",
                    when="AFTER",
                ),
            ),
        ),
    ]

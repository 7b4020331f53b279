from django.db import migrations, models

# core.api.changes puts this on each history table. The number is that of the whole transaction,
# where a row's own xmin would be that of a savepoint.
FUNCTION = """
CREATE FUNCTION note_last_write() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO core_lastwrite ("table", record, transaction)
    VALUES (TG_ARGV[0], NEW.pgh_obj_id::text, pg_current_xact_id()::text::bigint)
    ON CONFLICT ("table", record) DO UPDATE SET transaction = excluded.transaction;
    RETURN NULL;
END
$$
"""


class Migration(migrations.Migration):
    dependencies = [("core", "0003_skip_unknown")]

    operations = [
        migrations.CreateModel(
            name="LastWrite",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "table",
                        "record",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("table", models.TextField()),
                ("record", models.TextField()),
                ("transaction", models.BigIntegerField()),
            ],
            options={
                "indexes": [
                    models.Index(fields=["table", "transaction"], name="writes_by_transaction")
                ]
            },
        ),
        migrations.RunSQL([FUNCTION], ["DROP FUNCTION note_last_write CASCADE"]),
    ]

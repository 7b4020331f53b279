import django.db.models.deletion
import django.utils.timezone
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

# Earlier versions get the time at which they were kept. Their table refuses an UPDATE, so the
# columns are rewritten instead.
DATE_EARLIER_VERSIONS = """
ALTER TABLE accounts_organisationevent
    ALTER changed_at TYPE timestamptz USING pgh_created_at,
    ALTER change_note TYPE text
        USING CASE pgh_label WHEN 'insert' THEN 'Created.' ELSE 'Changed.' END;
UPDATE accounts_organisation AS o SET changed_at = e.changed_at, change_note = e.change_note
FROM (
    SELECT DISTINCT ON (pgh_obj_id) * FROM accounts_organisationevent ORDER BY pgh_obj_id, pgh_id DESC
) AS e WHERE e.pgh_obj_id = o.id;
"""


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="SetupLink",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64)),
            ],
        ),
        migrations.AlterModelOptions(
            name="organisation",
            options={"ordering": ["code"], "verbose_name": "organization"},
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="organisation",
            name="insert_insert",
        ),
        pgtrigger.migrations.RemoveTrigger(
            model_name="organisation",
            name="update_update",
        ),
        migrations.AddField(
            model_name="organisation",
            name="change_note",
            field=models.TextField(default="", editable=False),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="organisation",
            name="changed_at",
            field=models.DateTimeField(default=django.utils.timezone.now, editable=False),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="organisation",
            name="changed_by",
            field=models.ForeignKey(
                db_index=False,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="organisation",
            name="version",
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name="organisationevent",
            name="change_note",
            field=models.TextField(default="", editable=False),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="organisationevent",
            name="changed_at",
            field=models.DateTimeField(default=django.utils.timezone.now, editable=False),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="organisationevent",
            name="changed_by",
            field=models.ForeignKey(
                db_constraint=False,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="organisationevent",
            name="version",
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.RunSQL(DATE_EARLIER_VERSIONS, migrations.RunSQL.noop),
        migrations.AlterField(
            model_name="user",
            name="organisation",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="users",
                to="accounts.organisation",
                verbose_name="organization",
            ),
        ),
        migrations.AlterField(
            model_name="userevent",
            name="organisation",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="accounts.organisation",
                verbose_name="organization",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="organisation",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "accounts_organisationevent" ("change_note", "changed_at", "changed_by_id", "code", "id", "is_approved", "kinds", "name", "pgh_created_at", "pgh_label", "pgh_obj_id", "version") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."code", NEW."id", NEW."is_approved", NEW."kinds", NEW."name", NOW(), \'insert\', NEW."id", NEW."version"); RETURN NULL;',
                    hash="ed2687e9b25eddeca529d296b262ac8ed24f1e1e",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_66a5c",
                    table="accounts_organisation",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="organisation",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "accounts_organisationevent" ("change_note", "changed_at", "changed_by_id", "code", "id", "is_approved", "kinds", "name", "pgh_created_at", "pgh_label", "pgh_obj_id", "version") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."code", NEW."id", NEW."is_approved", NEW."kinds", NEW."name", NOW(), \'update\', NEW."id", NEW."version"); RETURN NULL;',
                    hash="cb711932482cdfdf4f5bf8a6dc24ac6ab8f78e3c",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_9e5fc",
                    table="accounts_organisation",
                    when="AFTER",
                ),
            ),
        ),
    ]

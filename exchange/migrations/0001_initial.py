import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("outages", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Feed",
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
                ("name", models.CharField(help_text="Such as 'Plant calendar'.", max_length=100)),
                (
                    "status",
                    models.CharField(
                        choices=[("active", "Active"), ("revoked", "Revoked")],
                        default="active",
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
                    "owner",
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
            name="FeedEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("changed_at", models.DateTimeField(editable=False)),
                ("change_note", models.TextField(editable=False)),
                ("name", models.CharField(help_text="Such as 'Plant calendar'.", max_length=100)),
                (
                    "status",
                    models.CharField(
                        choices=[("active", "Active"), ("revoked", "Revoked")],
                        default="active",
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
                    "owner",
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
                        to="exchange.feed",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="OutageMessage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("extras", models.JSONField()),
                (
                    "outage",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="message",
                        to="outages.outage",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Webhook",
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
                ("url", models.CharField(max_length=1000, verbose_name="URL")),
                ("outages", models.BooleanField(default=False, verbose_name="send Outage events")),
                (
                    "registrations",
                    models.BooleanField(default=False, verbose_name="send registration events"),
                ),
                (
                    "statements",
                    models.BooleanField(default=False, verbose_name="send statement events"),
                ),
                (
                    "is_paused",
                    models.BooleanField(
                        default=False, help_text="Nothing is lost meanwhile.", verbose_name="paused"
                    ),
                ),
                ("created_at", models.DateTimeField(editable=False, verbose_name="created")),
                ("scanned_at", models.DateTimeField(editable=False)),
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
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Delivery",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("event", models.CharField(max_length=60)),
                ("body", models.TextField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "Waiting"),
                            ("succeeded", "Delivered"),
                            ("failed", "Given up"),
                        ],
                        default="queued",
                        max_length=10,
                    ),
                ),
                (
                    "attempts",
                    models.JSONField(default=list, help_text="The time and the result of each."),
                ),
                ("due_at", models.DateTimeField(db_index=True, null=True)),
                (
                    "webhook",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deliveries",
                        to="exchange.webhook",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="WebhookEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("changed_at", models.DateTimeField(editable=False)),
                ("change_note", models.TextField(editable=False)),
                ("url", models.CharField(max_length=1000, verbose_name="URL")),
                ("outages", models.BooleanField(default=False, verbose_name="send Outage events")),
                (
                    "registrations",
                    models.BooleanField(default=False, verbose_name="send registration events"),
                ),
                (
                    "statements",
                    models.BooleanField(default=False, verbose_name="send statement events"),
                ),
                (
                    "is_paused",
                    models.BooleanField(
                        default=False, help_text="Nothing is lost meanwhile.", verbose_name="paused"
                    ),
                ),
                ("created_at", models.DateTimeField(editable=False, verbose_name="created")),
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
                        to="exchange.webhook",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="WebhookHost",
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
                    "origin",
                    models.CharField(
                        help_text="The scheme, host and any port, such as https://hooks.example.com.",
                        max_length=300,
                        unique=True,
                    ),
                ),
                ("is_approved", models.BooleanField(default=True, verbose_name="approved")),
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
                "ordering": ["origin"],
            },
        ),
        migrations.CreateModel(
            name="WebhookHostEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("id", models.BigIntegerField()),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("changed_at", models.DateTimeField(editable=False)),
                ("change_note", models.TextField(editable=False)),
                (
                    "origin",
                    models.CharField(
                        help_text="The scheme, host and any port, such as https://hooks.example.com.",
                        max_length=300,
                    ),
                ),
                ("is_approved", models.BooleanField(default=True, verbose_name="approved")),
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
                        to="exchange.webhookhost",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="feed",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "exchange_feedevent" ("change_note", "changed_at", "changed_by_id", "id", "name", "owner_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "status", "version") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."id", NEW."name", NEW."owner_id", NOW(), \'insert\', NEW."id", NEW."status", NEW."version"); RETURN NULL;',
                    hash="7b3992c6e477d153ba49f3a09722a80b788c2340",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_a76e6",
                    table="exchange_feed",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="feed",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "exchange_feedevent" ("change_note", "changed_at", "changed_by_id", "id", "name", "owner_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "status", "version") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."id", NEW."name", NEW."owner_id", NOW(), \'update\', NEW."id", NEW."status", NEW."version"); RETURN NULL;',
                    hash="21ca248e618a6e1ea2d024458d0b92be0b200df6",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_cde30",
                    table="exchange_feed",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="feedevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="390bd1e42795db091c9ca57209a8220a9806af1b",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_8da3a",
                    table="exchange_feedevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="webhook",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "exchange_webhookevent" ("change_note", "changed_at", "changed_by_id", "created_at", "id", "is_paused", "outages", "owner_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "registrations", "statements", "url", "version") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."created_at", NEW."id", NEW."is_paused", NEW."outages", NEW."owner_id", NOW(), \'insert\', NEW."id", NEW."registrations", NEW."statements", NEW."url", NEW."version"); RETURN NULL;',
                    hash="68079d7f345cdfe4f44b995063714846ae54db7e",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_2b8b1",
                    table="exchange_webhook",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="webhook",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."change_note" IS DISTINCT FROM (NEW."change_note") OR OLD."changed_at" IS DISTINCT FROM (NEW."changed_at") OR OLD."changed_by_id" IS DISTINCT FROM (NEW."changed_by_id") OR OLD."created_at" IS DISTINCT FROM (NEW."created_at") OR OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."is_paused" IS DISTINCT FROM (NEW."is_paused") OR OLD."outages" IS DISTINCT FROM (NEW."outages") OR OLD."owner_id" IS DISTINCT FROM (NEW."owner_id") OR OLD."registrations" IS DISTINCT FROM (NEW."registrations") OR OLD."statements" IS DISTINCT FROM (NEW."statements") OR OLD."url" IS DISTINCT FROM (NEW."url") OR OLD."version" IS DISTINCT FROM (NEW."version"))',
                    func='INSERT INTO "exchange_webhookevent" ("change_note", "changed_at", "changed_by_id", "created_at", "id", "is_paused", "outages", "owner_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "registrations", "statements", "url", "version") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."created_at", NEW."id", NEW."is_paused", NEW."outages", NEW."owner_id", NOW(), \'update\', NEW."id", NEW."registrations", NEW."statements", NEW."url", NEW."version"); RETURN NULL;',
                    hash="482d249ec96fdd692040f9e975cfd50e723b9300",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_1d4f3",
                    table="exchange_webhook",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="delivery",
            constraint=models.UniqueConstraint(fields=("webhook", "event"), name="one_delivery"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="webhookevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="d8d5d1caf0ed3e1ffe9fe4cecf86fece500a24c3",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_558f5",
                    table="exchange_webhookevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="webhookhost",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "exchange_webhookhostevent" ("change_note", "changed_at", "changed_by_id", "id", "is_approved", "origin", "pgh_created_at", "pgh_label", "pgh_obj_id", "version") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."id", NEW."is_approved", NEW."origin", NOW(), \'insert\', NEW."id", NEW."version"); RETURN NULL;',
                    hash="103021d0827c26f4366135354704cbe0e42f69c6",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_2307f",
                    table="exchange_webhookhost",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="webhookhost",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "exchange_webhookhostevent" ("change_note", "changed_at", "changed_by_id", "id", "is_approved", "origin", "pgh_created_at", "pgh_label", "pgh_obj_id", "version") VALUES (NEW."change_note", NEW."changed_at", NEW."changed_by_id", NEW."id", NEW."is_approved", NEW."origin", NOW(), \'update\', NEW."id", NEW."version"); RETURN NULL;',
                    hash="e9aaab89b1043bfa805483c6ed90f96470db8bae",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_cf49e",
                    table="exchange_webhookhost",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="webhookhostevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="0d8aaeaf12666a170d0e8fb6d4f645c494ea2228",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_c8558",
                    table="exchange_webhookhostevent",
                    when="BEFORE",
                ),
            ),
        ),
    ]

from django.db import migrations

STORE = "ALTER TABLE operations_telemetryday ALTER packed SET STORAGE {}"


class Migration(migrations.Migration):
    """Packed samples barely compress, and unpacking them would slow every score."""

    dependencies = [("operations", "0001_initial")]
    operations = [migrations.RunSQL(STORE.format("EXTERNAL"), STORE.format("EXTENDED"))]

"""What a file leaves for the earlier ones that it went ahead of."""

from django.db import models

from core.files.models import Upload


class OvertakingRows(models.Model):
    """A day's rows of an urgent file, kept until every file that was sent before it has loaded."""

    upload = models.ForeignKey(Upload, models.PROTECT, related_name="+")
    name = models.CharField(max_length=20, help_text="The determinant, or the pile of telemetry.")
    operating_day = models.DateField("Operating Day")
    rows = models.BinaryField(help_text="Parquet, with the columns that its loader stores from.")

    def __str__(self) -> str:
        return f"The rows of {self.name}, {self.operating_day}, from upload {self.upload_id}"

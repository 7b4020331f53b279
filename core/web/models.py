"""What pages store for themselves."""

from django.db import models


class Submission(models.Model):
    """The reply to a form that was carried out, kept to answer a repeat. See core.web.once."""

    fingerprint = models.CharField(max_length=64, primary_key=True)
    location = models.TextField(blank=True, help_text="Where the reply redirected, if it did.")
    page = models.TextField(blank=True, help_text="The reply, if it was a page with no secret.")
    submitted_at = models.DateTimeField(db_index=True)

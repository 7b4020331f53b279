"""An attachment, and which records may have one."""

from typing import Any, Self

from django.apps import apps
from django.conf import settings
from django.db import models
from django.urls import reverse

from core.actor import Actor
from core.files.models import Blob
from core.history import frozen


def attachable() -> dict[str, Any]:
    """The models that take attachments, which are those that say who may add one."""
    found: Any = apps.get_models()
    return {model._meta.model_name: model for model in found if hasattr(model, "may_attach")}


class AttachmentQuerySet(models.QuerySet["Attachment"]):
    """Attachments, by who may see them and by their record."""

    def visible_to(self, user: Actor) -> Self:
        """Whoever may see a record may see its attachments."""
        seen = models.Q(pk=None)
        for kind, model in attachable().items():
            records = model.objects.visible_to(user).values("pk")
            seen |= models.Q(record_type=kind, record_id__in=records)
        return self.filter(seen)

    def of(self, record: models.Model) -> Self:
        return self.filter(record_type=record._meta.model_name, record_id=record.pk)


class Attachment(models.Model):
    """A file that supports a record. It can never be changed or removed."""

    record_type = models.CharField(max_length=40)
    record_id = models.BigIntegerField(db_index=True)
    name = models.TextField()
    blob = models.ForeignKey(Blob, models.PROTECT, related_name="attachments")
    attached_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    attached_at = models.DateTimeField()

    objects = AttachmentQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        triggers = frozen()

    def get_absolute_url(self) -> str:
        return reverse("attachment", args=[self.pk])

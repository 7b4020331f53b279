"""The codes for why equipment is out."""

from django.db import models
from django.urls import reverse

from accounts.models import User
from core.history import Tracked, keep_history
from core.rulebook.models import SharedManager


@keep_history()
class NatureOfWork(Tracked):
    """A code for why equipment is out, and the kinds of equipment that may use it."""

    code = models.CharField(max_length=40, primary_key=True)
    name = models.CharField(max_length=100)
    for_resources = models.BooleanField("for Resources", default=True)
    for_elements = models.BooleanField("for Transmission Elements", default=False)
    # Nobody made the codes that Tieline comes with.
    version = models.PositiveIntegerField(default=0, editable=False)
    changed_at = models.DateTimeField(null=True, editable=False)  # type: ignore[assignment]
    changed_by = models.ForeignKey(  # type: ignore[assignment]
        User, models.PROTECT, null=True, related_name="+", editable=False, db_index=False
    )
    change_note = models.TextField(default="", editable=False)

    objects = SharedManager()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"

    def get_absolute_url(self) -> str:
        return reverse("natures", query={"q": self.code})

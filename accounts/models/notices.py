"""What a user has been told."""

from typing import Self

from django.db import models

from accounts.models.directory import User


class NoticeQuerySet(models.QuerySet["Notice"]):
    """Notices, which only their recipient sees."""

    def visible_to(self, user: User) -> Self:
        return self.filter(user=user)


class Notice(models.Model):
    """A message to one user, which is listed in Tieline and sent by email."""

    user = models.ForeignKey(User, models.PROTECT, related_name="notices")
    subject = models.TextField()
    body = models.TextField(blank=True)
    link = models.TextField()
    created_at = models.DateTimeField()
    read_at = models.DateTimeField(null=True)

    objects = NoticeQuerySet.as_manager()

    class Meta:
        ordering = ["-created_at", "-id"]

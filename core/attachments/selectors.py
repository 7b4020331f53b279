"""Finds the record that a file is attached to."""

from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404

from core.actor import Actor
from core.attachments.models import attachable


def attached_to(kind: str, pk: int, user: Actor) -> Any:
    if kind not in attachable():
        raise Http404
    return get_object_or_404(attachable()[kind].objects.visible_to(user), pk=pk)

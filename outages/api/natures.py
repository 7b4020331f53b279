"""Nature of work codes, over REST."""

from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import ModelSerializer
from core.api.views import Endpoint
from outages.models import NatureOfWork
from outages.permissions import COORDINATE
from outages.services import natures


class NatureOfWorkSerializer(ModelSerializer):
    """A code for why equipment is out."""

    code = serializers.CharField(max_length=40)

    class Meta:
        model = NatureOfWork
        fields = ("code", "name", "for_resources", "for_elements")


class NatureOfWorkEndpoint(mixins.ListModelMixin, Endpoint):
    """The codes that `nature_of_work` takes."""

    model = NatureOfWork
    serializer_class = NatureOfWorkSerializer
    nouns = ("nature of work", "natures of work")
    summaries = {"create": "Add or change a nature of work"}
    permissions = {"create": COORDINATE}

    def create(self, request: Request) -> Response:
        """Add a code, or change the one that exists."""
        return self.reply(natures.save(actor=self.actor, now=self.now, **self.parse()), 201)

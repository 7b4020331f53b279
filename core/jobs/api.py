"""Jobs, over REST."""

from rest_framework import serializers

from core.api.fields import ModelSerializer
from core.api.views import ReadEndpoint
from core.jobs.filters import JobFilters
from core.jobs.models import Job


class JobSerializer(ModelSerializer):
    actor = serializers.CharField(source="actor.signature")

    class Meta:
        model = Job
        fields = (
            *("id", "kind", "title", "status", "percent", "actor"),
            *("attempts", "ran_on", "created_at", "finished_at"),
        )


class JobEndpoint(ReadEndpoint):
    """Background work and its progress."""

    model = Job
    serializer_class = JobSerializer
    filterset_class = JobFilters
    related = ("actor__organisation",)

"""Jobs, over REST."""

from django.db.models import QuerySet
from rest_framework import serializers

from core.api.fields import ModelSerializer
from core.api.views import ReadEndpoint
from core.jobs.filters import JobFilters
from core.jobs.models import Job
from core.jobs.selectors import with_file_names


class JobSerializer(ModelSerializer):
    actor = serializers.CharField(source="actor.signature")
    file_name = serializers.CharField(allow_null=True, help_text="Its file, if you may see that.")

    class Meta:
        model = Job
        fields = (
            *("id", "kind", "title", "status", "percent", "actor"),
            *("attempts", "ran_on", "created_at", "finished_at", "file_name"),
        )


class JobEndpoint(ReadEndpoint):
    """Background work and its progress."""

    model = Job
    serializer_class = JobSerializer
    filterset_class = JobFilters
    related = ("actor__organisation",)

    def get_queryset(self) -> QuerySet:
        jobs = super().get_queryset()
        is_for_schema = getattr(self, "swagger_fake_view", False)
        return jobs if is_for_schema else with_file_names(jobs, self.actor)

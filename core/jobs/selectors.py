"""What a list of jobs adds to each row."""

from django.db.models import OuterRef, QuerySet, Subquery

from core.actor import Actor
from core.files.models import Upload
from core.jobs.models import Job


def with_file_names(jobs: QuerySet[Job], user: Actor) -> QuerySet[Job]:
    """Adds `file_name` to the jobs whose upload the user may see."""
    uploads = Upload.objects.visible_to(user).filter(job=OuterRef("pk"))
    return jobs.annotate(file_name=Subquery(uploads.values("name")[:1]))

"""The page that lists jobs."""

from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

import django_tables2 as tables
from django.db.models import Exists, OuterRef, Q
from django.urls import resolve

from core.files.models import Upload
from core.jobs.filters import JobFilters
from core.jobs.models import UNFINISHED, Job
from core.jobs.selectors import with_file_names
from core.web import columns
from core.web.lists import ListPage


def _open_link(job: Any, user: Any) -> str | None:
    """The job's link, if the user may open it. Staff see every job, but not every result."""
    if not job.link or job.has_hidden_file:
        return None
    page: Any = resolve(urlsplit(job.link).path).func
    permission = page.view_class.permission
    return job.link if not permission or permission.allows(user) else None


class JobTable(columns.Table):
    """A row for each job, with its progress."""

    title = tables.Column(
        "Job", linkify=lambda record, table: _open_link(record, table.request.user)
    )
    status = columns.Status()
    percent = columns.Figure("Done, %")
    created_at = columns.When("Queued")
    actor = tables.Column("By", accessor="actor__name")
    ran_on = tables.Column("Ran on")
    file_name = tables.Column("File")


class JobList(ListPage):
    """Every job that the user may see."""

    model = Job
    table_class = JobTable
    filterset_class = JobFilters
    related = ("actor",)
    title = "Jobs"
    lead = "Work done in the background. A job that is interrupted starts again by itself."
    empty = "No jobs yet. Uploading a file or starting a settlement run makes one."
    current_label = "Unfinished and last 7 days"

    def current(self, rows: Any) -> Any:
        is_recent = Q(finished_at__gte=self.now - timedelta(days=7))
        return rows.filter(Q(status__in=UNFINISHED) | is_recent)

    def rows(self) -> Any:
        hidden = Upload.objects.exclude(pk__in=Upload.objects.visible_to(self.actor))
        jobs = with_file_names(super().rows(), self.actor)
        return jobs.annotate(has_hidden_file=Exists(hidden.filter(job=OuterRef("pk"))))

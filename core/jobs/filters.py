"""The filters of jobs, which the page and the API share."""

from core.jobs.models import STATUS_CHOICES
from core.web.lists import ChoiceFilter, Filters


class JobFilters(Filters):
    """Picks jobs by their words and status."""

    searched = ("title", "message")
    status = ChoiceFilter(choices=STATUS_CHOICES, label="Status")

"""The filters of uploads, which the page and the API share."""

from core.jobs.models import STATUS_CHOICES
from core.web.lists import ChoiceFilter, Filters


class UploadFilters(Filters):
    """Picks uploads by name, layout and status."""

    searched = ("name", "layout")
    status = ChoiceFilter("job__status", choices=STATUS_CHOICES, label="Status")

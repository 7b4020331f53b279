"""The filters of operations, which pages and the API share."""

from core.web.lists import ChoiceFilter, CodeFilter, Filters
from core.web.records import AsOfFilters
from operations.models.events import EVENT_KINDS
from operations.models.frequency import EXEMPTION_STATUSES, FREQUENCY_EVENT_STATUSES
from operations.models.instructions import INSTRUCTION_STATUSES


class InstructionFilters(Filters):
    """The filters of the list of Dispatch Instructions."""

    searched = ("resource__code", "element__code", "recipient__code", "detail")
    status = ChoiceFilter(choices=INSTRUCTION_STATUSES, label="Status")
    resource = CodeFilter("resource__code", label="Resource")


class EventFilters(AsOfFilters):
    """The filters of the list of grid events."""

    searched = ("description", "resource__code", "qse__code")
    kind = ChoiceFilter(choices=EVENT_KINDS, label="Kind")
    resource = CodeFilter("resource__code", label="Resource")


class ExemptionFilters(Filters):
    """The filters of the list of wind exemptions."""

    searched = ("resource__code",)
    status = ChoiceFilter(choices=EXEMPTION_STATUSES, label="Status")


class FrequencyEventFilters(AsOfFilters):
    """The filters of the list of frequency events."""

    searched = ("description",)
    status = ChoiceFilter(choices=FREQUENCY_EVENT_STATUSES, label="Status")

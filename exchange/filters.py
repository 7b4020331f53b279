"""The filters of the exchange, which pages and the API share."""

from core.web.lists import Filters


class FeedFilters(Filters):
    searched = ("name",)


class WebhookFilters(Filters):
    searched = ("url",)


class HostFilters(Filters):
    searched = ("origin",)

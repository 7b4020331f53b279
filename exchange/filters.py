"""The filters of the exchange, which pages and the API share."""

from core.web.lists import Filters


class FeedFilters(Filters):
    """Finds feeds by name."""

    searched = ("name",)


class WebhookFilters(Filters):
    """Finds webhooks by URL."""

    searched = ("url",)


class HostFilters(Filters):
    """Finds webhook hosts by origin."""

    searched = ("origin",)

"""The pages of calendar feeds, and the calendar that each one serves."""

from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from core import market_time
from core.access import READ
from core.web.lists import ListPage
from core.web.pages import Button, StepPage
from core.web.records import DetailPage, EditPage
from exchange.filters import FeedFilters
from exchange.forms import FEED_SECTIONS
from exchange.models import Feed
from exchange.selectors import calendars
from exchange.services import feeds
from exchange.steps import REVOKE
from exchange.tables import FeedTable


@require_safe
@never_cache
def calendar(request: HttpRequest, secret: str) -> HttpResponse:
    """A feed's iCalendar file. The secret in its address takes the place of signing in."""
    if not (feed := calendars.find(secret)):
        raise Http404
    return HttpResponse(
        calendars.calendar(feed, now=market_time.now()), content_type="text/calendar; charset=utf-8"
    )


class FeedList(ListPage):
    """The list of calendar feeds."""

    model = Feed
    table_class = FeedTable
    filterset_class = FeedFilters
    related = ("owner",)
    title = "Calendar feeds"
    lead = "The Outages that you can see, in any calendar that can subscribe to an address."
    empty = "No feeds yet. Make one, and paste its address into your calendar."
    buttons = [Button("Make a feed", "feed-new")]


class FeedPage(DetailPage):
    """One feed, with its address."""

    model = Feed
    sections = FEED_SECTIONS
    steps = (REVOKE,)
    summary_fields = "owner"
    template_name = "exchange/feed.html"


class EditFeed(EditPage):
    """The form that makes or renames a feed."""

    model = Feed
    permission = READ
    sections = FEED_SECTIONS
    save = feeds.save
    title = "Make a calendar feed"
    back = "feeds"


class FeedStep(StepPage):
    """The page that confirms revoking a feed."""

    model = Feed

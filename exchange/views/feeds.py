"""Calendar feeds, as pages and in the API, and the calendar itself."""

from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from core import market_time
from core.access import READ
from core.web.forms import Section
from core.web.lists import ListPage
from core.web.pages import Button, StepPage
from core.web.records import DetailPage, EditPage
from exchange import selectors
from exchange.filters import FeedFilters
from exchange.models import Feed
from exchange.services import feeds
from exchange.steps import REVOKE
from exchange.tables import FeedTable

SECTIONS = (Section("The feed", ["name"]),)


@require_safe
@never_cache
def calendar(request: HttpRequest, secret: str) -> HttpResponse:
    if not (feed := selectors.find(secret)):
        raise Http404
    return HttpResponse(
        selectors.calendar(feed, now=market_time.now()), content_type="text/calendar; charset=utf-8"
    )


class FeedList(ListPage):
    model = Feed
    table_class = FeedTable
    filterset_class = FeedFilters
    related = ("owner",)
    title = "Calendar feeds"
    lead = "The Outages that you can see, in any calendar that can subscribe to an address."
    empty = "No feeds yet. Make one, and paste its address into your calendar."
    buttons = [Button("Make a feed", "feed-new")]


class FeedPage(DetailPage):
    model = Feed
    sections = SECTIONS
    steps = (REVOKE,)
    summary_fields = "owner"
    template_name = "exchange/feed.html"


class EditFeed(EditPage):
    model = Feed
    permission = READ
    sections = SECTIONS
    save = feeds.save
    title = "Make a calendar feed"
    back = "feeds"


class FeedStep(StepPage):
    model = Feed

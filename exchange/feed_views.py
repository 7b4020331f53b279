"""Calendar feeds, as pages and in the API, and the calendar itself."""

import django_tables2 as tables
from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from rest_framework import serializers

from core import market_time
from core.access import READ
from core.api.fields import ModelSerializer
from core.api.views import EditableEndpoint, step_action
from core.steps import Step
from core.web import columns
from core.web.forms import Section
from core.web.lists import Filters, ListPage
from core.web.pages import Button, StepPage
from core.web.records import DetailPage, EditPage
from exchange import feeds
from exchange.models import Feed

SECTIONS = (Section("The feed", ["name"]),)
REVOKE = Step(
    "revoke",
    "Revoke",
    "Its address stops working, for good.",
    READ,
    feeds.revoke,
    lambda feed: feed.status == "active",
    "outline-danger",
)


@require_safe
@never_cache
def calendar(request: HttpRequest, secret: str) -> HttpResponse:
    if not (feed := feeds.find(secret)):
        raise Http404
    return HttpResponse(
        feeds.calendar(feed, now=market_time.now()), content_type="text/calendar; charset=utf-8"
    )


class FeedFilters(Filters):
    searched = ("name",)


class FeedTable(columns.Table):
    name = columns.Link("feed")
    status = columns.Status()
    owner = tables.Column(order_by="owner__name")


class FeedList(ListPage):
    model, table_class, filterset_class, related = Feed, FeedTable, FeedFilters, ("owner",)
    title, lead = (
        "Calendar feeds",
        "The Outages that you can see, in any calendar that can subscribe to an address.",
    )
    empty = "No feeds yet. Make one, and paste its address into your calendar."
    buttons = [Button("Make a feed", "feed-new")]


class FeedPage(DetailPage):
    model, sections, steps, summary_fields, template_name = (
        Feed,
        SECTIONS,
        (REVOKE,),
        "owner",
        "exchange/feed.html",
    )


class EditFeed(EditPage):
    model, permission, sections, save = Feed, READ, SECTIONS, feeds.save
    title, back = "Make a calendar feed", "feeds"


class FeedStep(StepPage):
    model = Feed


class FeedSerializer(ModelSerializer):
    address = serializers.CharField(
        read_only=True, help_text="Whoever has it can read the calendar."
    )

    class Meta:
        model = Feed
        fields = ("id", "name", "status", "address")


class FeedEndpoint(EditableEndpoint):
    """Private iCalendar feeds of your Outages."""

    model, serializer_class, filterset_class, save = Feed, FeedSerializer, FeedFilters, feeds.save
    revoke = step_action(REVOKE)

"""The queue, its saved views and the room on each day, over REST."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.views import Endpoint
from core.errors import InvalidInput
from outages import desk_selectors, desk_services, room
from outages import desk_serializers as shapes
from outages.desk_filters import DeskFilters
from outages.impact import joint_impact
from outages.models import Outage, SavedView
from outages.permissions import COORDINATE


class QueueEndpoint(Endpoint):
    """What needs a coordinator's answer or a second look, the most urgent first."""

    # It names no model, so it takes no cursor: a row's figures change with other records.
    serializer_class = shapes.QueueRowSerializer
    filterset_class = DeskFilters
    permission = COORDINATE
    ordering_fields = ("id", "due_at", "starts_at", "equipment")

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return Outage.objects.none()
        return desk_selectors.queue(Outage.objects.visible_to(self.actor), now=self.now)

    def list(self, request: Request) -> Response:
        """List the queue, with each request's figures."""
        page = self.paginate_queryset(self.filter_queryset(self.get_queryset()))
        rows = desk_selectors.queue_rows(page or [], now=self.now)
        return self.get_paginated_response(shapes.QueueRowSerializer(rows, many=True).data)

    @extend_schema(request=shapes.AssignSerializer, responses=shapes.AssignSerializer)
    @action(["post"], detail=False, filter_backends=[])
    def assign(self, request: Request) -> Response:
        """Hand requests to a coordinator, or to nobody, all or none. No `version` changes."""
        asked = self.parse(shapes.AssignSerializer)
        desk_services.assign(asked["outages"], asked["coordinator"], actor=self.actor, now=self.now)
        return Response(shapes.AssignSerializer(asked).data)

    @extend_schema(request=shapes.SelectionSerializer, responses=shapes.JointImpactSerializer)
    @action(["post"], detail=False, filter_backends=[])
    def together(self, request: Request) -> Response:
        """The margin and the limit's room if all of these go ahead. Nothing is stored."""
        numbers = set(self.parse(shapes.SelectionSerializer)["outages"])
        outages = list(self.get_queryset().filter(pk__in=numbers))
        if gone := numbers - {each.pk for each in outages}:
            raise InvalidInput({"outages": [f"Outage {min(gone)} is not in the queue."]})
        return Response(shapes.JointImpactSerializer(joint_impact(outages, now=self.now)).data)

    @extend_schema(responses=shapes.CoordinatorSerializer(many=True))
    @action(detail=False, filter_backends=[])
    def coordinators(self, request: Request) -> Response:
        """Those to whom a request can be assigned."""
        return self.paged(desk_selectors.coordinators(), shapes.CoordinatorSerializer)


class SavedViewEndpoint(mixins.ListModelMixin, Endpoint):
    """Your own saved views of the queue."""

    model = SavedView
    serializer_class = shapes.SavedViewSerializer
    permission = COORDINATE

    def create(self, request: Request) -> Response:
        """Save a view, in place of any that has its name."""
        asked = self.parse()
        view = desk_services.save_view(asked["name"], asked.get("query", ""), actor=self.actor)
        return self.reply(view, 201)

    def destroy(self, request: Request, pk: str) -> Response:
        """Delete a saved view of the queue."""
        desk_services.delete_view(self.get_object().pk, actor=self.actor)
        return Response(status=204)


class RoomEndpoint(Endpoint):
    """The room left for more Outages on each day of the next 12 months."""

    serializer_class = shapes.DayRoomSerializer
    filter_backends = ()

    @extend_schema(parameters=[shapes.RoomQuerySerializer])
    def list(self, request: Request) -> Response:
        """List the room left on each day."""
        asked = self.parse(shapes.RoomQuerySerializer, data=request.query_params)
        size_mw = asked.get("size_mw")
        if size_mw is None:
            size_mw = room.largest_resource_mw(self.actor, now=self.now)
        return self.paged(room.room_by_day(size_mw=size_mw, now=self.now), shapes.DayRoomSerializer)

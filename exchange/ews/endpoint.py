from typing import IO, Any

from django.db import transaction
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import negotiation, parsers, renderers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.views import Endpoint
from core.errors import InvalidInput, Refusal
from exchange.ews import queries, reading, writing
from exchange.ews.reading import Message
from exchange.ews.verbs import Verbs

XML = "text/xml"


class RawParser(parsers.BaseParser):
    media_type = XML

    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        return stream.read(reading.MOST_BYTES + 1)


class RawRenderer(renderers.JSONRenderer):
    """Errors that come before the message is read, such as a missing token, stay JSON."""

    def render(
        self, data: Any, accepted_media_type: Any = None, renderer_context: Any = None
    ) -> bytes:
        return data if isinstance(data, bytes) else super().render(data)


class AnyMediaType(negotiation.BaseContentNegotiation):
    """SOAP clients label their messages in many ways."""

    def select_parser(self, request: Request, parsers: Any) -> Any:
        return parsers[0]

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class OutageSetEndpoint(Endpoint):
    parser_classes, renderer_classes, content_negotiation_class = (
        [RawParser],
        [RawRenderer],
        AnyMediaType,
    )

    @extend_schema(request={XML: OpenApiTypes.STR}, responses={(200, XML): OpenApiTypes.STR})
    def create(self, request: Request) -> Response:
        """ERCOT's Outage Scheduler XML: create, get, change and cancel an `OutageSet`.

        A message may be bare, in a `RequestMessage`, or in a SOAP envelope. It is done whole or not
        at all, and a refusal has the reply code `ERROR`. The caller is known by Tieline's bearer
        token. WS-Security signatures are neither checked nor made.
        """
        message = Message()
        try:
            message = Message.of(reading.parse(request.data or b""))  # type: ignore[arg-type]
            with transaction.atomic():
                body = writing.reply(
                    message, now=self.now, payload=writing.outage_set(self._perform(message))
                )
        except InvalidInput as invalid:
            errors = [
                f"{where}: {problem}"
                for where, problems in invalid.problems.items()
                for problem in problems
            ]
            body = writing.reply(message, now=self.now, errors=errors, code="ERROR")
        except Refusal as refusal:
            body = writing.reply(message, now=self.now, errors=[str(refusal)], code="ERROR")
        return Response(body, content_type=f"{XML}; charset=utf-8")

    def _perform(self, message: Message) -> list[int]:
        if (verb := message.verb) == "get":
            return [each.pk for each in queries.get(message, actor=self.actor)]
        if verb not in ("create", "change", "cancel"):
            raise reading.refusal("Give create, get, change or cancel.", "Verb")
        verbs = Verbs(message, self.get_serializer_context(), actor=self.actor, now=self.now)
        return [each.pk for each in getattr(verbs, verb)()]

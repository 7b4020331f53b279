"""The address that takes ERCOT's Outage Scheduler XML, and the certificate that signs replies."""

import logging
from typing import IO, Any

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.utils.log import log_response
from django.views.decorators.http import require_safe
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import negotiation, parsers, renderers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.authentication import BearerAuthentication
from core import market_time
from core.api.views import Endpoint
from core.errors import GENERAL, InvalidInput, Refusal
from exchange.ews import compression, faults, keys, nonces, queries, reading, signing, writing
from exchange.ews.authentication import SignatureAuthentication
from exchange.ews.faults import Fault
from exchange.ews.reading import Message
from exchange.ews.verbs import Verbs

logger = logging.getLogger(__name__)

XML = "text/xml"
CONTENT_TYPE = f"{XML}; charset=utf-8"
# OpenAPI has no scheme for a signed body, so only the description tells of it.
SCHEMES: Any = [{"token": []}]


class RawParser(parsers.BaseParser):
    """Gives the body's bytes, up to one past the limit."""

    media_type = XML

    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        body = stream.read(reading.MAX_BYTES + 1)
        headers = parser_context["request"].headers if parser_context else {}
        is_compressed = headers.get("Content-Encoding", "").lower() in compression.ENCODINGS
        if not is_compressed or len(body) > reading.MAX_BYTES:
            return body
        try:
            return compression.inflate(body, limit=reading.MAX_BYTES)
        except ValueError as error:
            raise reading.refusal(
                f"The body cannot be decompressed: {error}", "Content-Encoding"
            ) from None


class RawRenderer(renderers.JSONRenderer):
    """Passes XML through. Errors from before it is read, such as a revoked token, stay JSON."""

    def render(
        self, data: Any, accepted_media_type: Any = None, renderer_context: Any = None
    ) -> bytes:
        return data if isinstance(data, bytes) else super().render(data)


class AnyMediaType(negotiation.BaseContentNegotiation):
    """Accepts any media type, since SOAP clients label their messages in many ways."""

    def select_parser(self, request: Request, parsers: Any) -> Any:
        return parsers[0]

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class OutageSetEndpoint(Endpoint):
    """ERCOT's Outage Scheduler XML."""

    authentication_classes = [BearerAuthentication, SignatureAuthentication]
    parser_classes = [RawParser]
    renderer_classes = [RawRenderer]
    content_negotiation_class = AnyMediaType
    summaries = {"create": "Create, get, change or cancel Outages in ERCOT's XML"}
    signed_message: Message | None = None

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        response = super().dispatch(request, *args, **kwargs)
        if isinstance(response, Response):
            response.render()
        compression.compress_reply(request, response)
        return response

    def perform_authentication(self, request: Request) -> None:
        super().perform_authentication(request)
        credential: object = request.auth
        if isinstance(credential, Message):
            self.signed_message = credential

    def handle_exception(self, exc: Exception) -> Any:
        """A client that has no token gets a SOAP Fault, where others get the API's JSON."""
        if isinstance(exc, Fault):
            return _fault_reply(exc)
        response = super().handle_exception(exc)
        if self.signed_message is None or response.status_code < 400:
            return response
        if isinstance(exc, Refusal):
            return _fault_reply(Fault(faults.CLIENT, str(exc)))
        return _fault_reply(Fault(faults.SERVER, "Tieline failed, and nothing was stored."))

    @extend_schema(
        request={XML: OpenApiTypes.STR}, responses={(200, XML): OpenApiTypes.STR}, auth=SCHEMES
    )
    def create(self, request: Request) -> Response:
        """ERCOT's Outage Scheduler XML: create, get, change and cancel an `OutageSet`.

        A message may be bare, in a `RequestMessage`, or in a SOAP envelope. It is done whole or not
        at all, and a refusal has the reply code `ERROR`. A SOAP message that a registered
        certificate has signed needs no bearer token. If its signature is refused, the reply is a
        SOAP Fault.
        """
        message = Message()
        try:
            message = self.signed_message or Message.of(reading.parse(request.data or b""))  # type: ignore[arg-type]
            with transaction.atomic():
                ids = self._perform(message)
                payload = writing.outage_set(ids, numbers_groups=message.is_certified)
                body = writing.reply(message, now=self.now, payload=payload)
        except Refusal as refusal:
            body = writing.reply(message, now=self.now, errors=_errors(refusal), code="ERROR")
        if message.has_signature:
            body = signing.sign(body, now=market_time.now())
        return Response(body, content_type=CONTENT_TYPE)

    def _perform(self, message: Message) -> list[int]:
        if (verb := message.verb) == "get":
            return [each.pk for each in queries.get(message, actor=self.actor)]
        if verb not in ("create", "change", "cancel"):
            raise reading.refusal("Give create, get, change or cancel.", "Verb")
        verbs = Verbs(message, self.get_serializer_context(), actor=self.actor, now=self.now)
        perform = {"create": verbs.create, "change": verbs.change, "cancel": verbs.cancel}[verb]

        def write() -> list[int]:
            return [each.pk for each in perform()]

        if message.is_certified:  # Its nonce was spent when its signature was checked.
            return write()
        return nonces.carry_out_once(message, write, actor=self.actor, now=self.now)


def _errors(refusal: Refusal) -> list[str]:
    if not isinstance(refusal, InvalidInput):
        return [str(refusal)]
    return [
        problem if where == GENERAL else f"{where}: {problem}"
        for where, problems in refusal.problems.items()
        for problem in problems
    ]


def _fault_reply(fault: Fault) -> Response:
    headers = {"WWW-Authenticate": "Bearer"} if fault.status_code == 401 else {}
    body = fault.envelope(now=market_time.now())
    response = Response(body, fault.status_code, headers=headers, content_type=CONTENT_TYPE)
    if fault.code != faults.SERVER:
        # Django would log the status 500 as an Internal Server Error, with no cause.
        log_response(
            "Refused a SOAP message: %s",
            fault.reason,
            response=response,
            logger=logger,
            level="warning",
        )
    return response


@require_safe
def signing_certificate(request: HttpRequest) -> HttpResponse:
    """The public certificate against which clients check Tieline's signatures."""
    return HttpResponse(
        keys.signing_key().certificate_pem,
        content_type="application/x-pem-file",
        headers={"Content-Disposition": 'attachment; filename="tieline.pem"'},
    )

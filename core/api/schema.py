"""Adds the conventions of every route to the OpenAPI schema: its headers and its errors."""

from typing import Any, ClassVar

from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse
from rest_framework import serializers

ERRORS = {
    "400": "Bad input. Every problem is listed, with its field in `attr`.",
    "401": "No valid token.",
    "403": "The token's role may not do this.",
    "404": "No such record or page, or the record is another organization's.",
    "429": "Too many requests. `Retry-After` says how long to wait.",
}
WRITE_ERRORS = {"409": "The record's state forbids this step."}
CHANGE_ERRORS = {"412": "`If-Match` is stale.", "428": "`If-Match` is missing."}


class ErrorSerializer(serializers.Serializer):
    code = serializers.CharField()
    detail = serializers.CharField()
    attr = serializers.CharField(allow_null=True)


class ErrorsSerializer(serializers.Serializer):
    def get_fields(self) -> dict[str, serializers.Field]:
        return {"type": serializers.CharField(), "errors": ErrorSerializer(many=True)}


class Generator(SchemaGenerator):
    """The schema takes seconds to build and never changes, so each process builds it once."""

    built: ClassVar[dict[str, Any]] = {}

    def get_schema(self, request: Any = None, public: bool = False) -> dict[str, Any]:
        if not self.built:
            self.built.update(super().get_schema(request, public))
        return self.built


class Schema(AutoSchema):
    @property
    def _changes_a_record(self) -> bool:
        view: Any = self.view
        return self.method != "GET" and hasattr(view, "get_current") and view.detail

    def _is_list_view(self, serializer: Any = None) -> bool:
        return not getattr(self.view, "is_one_object", False) and super()._is_list_view(serializer)

    def get_override_parameters(self) -> list[Any]:
        parameters = super().get_override_parameters()
        if self._changes_a_record:
            about = "The ETag from your last read of the record."
            parameters += [OpenApiParameter("If-Match", str, "header", True, about)]
        if self.method == "POST":
            about = "A repeat with the same key gets the first reply, and changes nothing."
            parameters += [OpenApiParameter("Idempotency-Key", str, "header", False, about)]
        return parameters

    def _get_response_bodies(self, direction: Any = "response") -> dict[str, Any]:
        bodies = super()._get_response_bodies(direction)
        errors = ERRORS | (WRITE_ERRORS if self.method != "GET" else {})
        for status, meaning in (errors | (CHANGE_ERRORS if self._changes_a_record else {})).items():
            response = OpenApiResponse(ErrorsSerializer, meaning)
            bodies[status] = self._get_response_for_code(response, status, ["application/json"])
        too_long = {
            "description": "The address or a header is too long.",
            "content": {"text/html": {"schema": {"type": "string"}}},
        }
        return bodies | {"414": too_long, "431": too_long}

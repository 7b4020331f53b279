"""Puts a record's warnings beside its form, on its page and in its API answer."""

from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core import market_time
from core.api.fields import ModelSerializer, WarningSerializer
from core.errors import Caution
from core.web.pages import FormPage
from core.web.records import DetailPage
from registry.cautions import Advisor


class WarnedForm(FormPage):
    """A form that, posted to `?preview`, stores nothing and answers with its warnings."""

    template_name = "registry/warned_form.html"

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "preview" not in request.GET:
            return super().post(request, *args, **kwargs)
        form = self.build_form(data=request.POST)
        form.is_valid()
        unsaved = self.model(**form.cleaned_data)
        warnings = Advisor(market_time.operating_day(self.now)).of(unsaved)
        return render(request, "parts/warnings.html", {"warnings": warnings})


class WarnedPage(DetailPage):
    template_name = "registry/warned_record.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        if shown := context["shown"]:
            context["warnings"] = Advisor(market_time.operating_day(self.now)).of(shown)
        return context


@extend_schema_field(WarningSerializer(many=True))
class WarningsField(serializers.Field):
    """Values that were accepted, but look wrong."""

    def __init__(self) -> None:
        super().__init__(source="*", read_only=True, help_text=self.__doc__)

    @cached_property
    def advisor(self) -> Advisor:
        return Advisor(reader=getattr(self.context.get("request"), "user", None))

    def to_representation(self, record: Any) -> Any:
        cautions: list[Caution] = self.advisor.of(record)
        return WarningSerializer(cautions, many=True).data


class WarnedSerializer(ModelSerializer):
    warnings = WarningsField()

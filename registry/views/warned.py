"""Puts a record's warnings beside its form and on its page."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from core import market_time
from core.web.pages import FormPage
from core.web.records import DetailPage
from registry.selectors.cautions import Advisor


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
    """A record's page, with its warnings."""

    template_name = "registry/warned_record.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        if shown := context["shown"]:
            context["warnings"] = Advisor(market_time.operating_day(self.now)).of(shown)
        return context

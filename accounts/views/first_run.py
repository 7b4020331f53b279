"""The page that the one-time setup link opens."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from django.views.generic import FormView

from accounts.forms import FirstAdministratorForm
from accounts.services import first_run
from accounts.views.passwords import sign_in
from core.errors import Conflict, InvalidInput


@method_decorator(never_cache, name="dispatch")
class SetupPage(FormView):
    """Creates the first administrator.

    The key is in the query or the form and never in the path, which errors may log.
    """

    template_name = "accounts/setup.html"
    form_class = FirstAdministratorForm

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.key = request.POST.get("key") or request.GET.get("key", "")
        if not first_run.is_valid(self.key):
            return self.refuse()
        return super().dispatch(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(key=self.key, **kwargs)

    def form_valid(self, form: FirstAdministratorForm) -> HttpResponse:
        try:
            user = first_run.create_administrator(
                key=self.key,
                name=form.cleaned_data["name"],
                email=form.cleaned_data["email"],
                password=form.cleaned_data["new_password1"],
            )
        except InvalidInput as invalid:
            form.add_error("email", invalid.plainly)
            return self.form_invalid(form)
        except Conflict:
            return self.refuse()
        return sign_in(self.request, user)

    def refuse(self) -> HttpResponse:
        context = {"has_staff": first_run.has_staff()}
        return render(self.request, "accounts/setup_closed.html", context, status=404)

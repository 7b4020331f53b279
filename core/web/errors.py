"""Errors that arise outside any view, as a page or as the API's JSON."""

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.template.loader import render_to_string

from core import market_time
from core.api.errors import error_reply
from core.web import unsent

MEANINGS = {
    400: ("bad_request", "That request could not be read", "Check the address and try again."),
    403: ("permission_denied", "Not allowed", "Reload the page, sign in, and try again."),
    404: ("not_found", "Not found", "This page or record does not exist, or you cannot see it."),
    500: ("error", "Something went wrong", "Nothing was stored. The server's log has the cause."),
}


def _reply(request: HttpRequest, status: int) -> HttpResponse:
    code, heading, detail = MEANINGS[status]
    if request.path.startswith("/api/"):
        return error_reply(status, code, detail)
    context = {"heading": heading, "detail": detail}
    if status in (400, 500):  # The session and the database may be what failed.
        return HttpResponse(render_to_string("error.html", context), status=status)
    return render(request, "error.html", context, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _reply(request, 400)


def forbidden(request: HttpRequest, exception: object = None, reason: str = "") -> HttpResponse:
    """The 403 reply.

    It also answers a failed CSRF check, which is what a sign-in in another tab leads to.
    """
    # A post from another site fails for its Origin or Referer, and nothing of it is kept.
    if reason.startswith(("CSRF cookie", "CSRF token")):
        if unsent.is_background(request):
            return unsent.signed_out_signal()
        if unsent.keep(request, now=market_time.now()):
            return HttpResponseRedirect(request.get_full_path())
    return _reply(request, 403)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _reply(request, 404)


def server_error(request: HttpRequest) -> HttpResponse:
    return _reply(request, 500)

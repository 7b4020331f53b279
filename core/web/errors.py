"""Errors that arise outside any view, as a page or as the API's JSON."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from core.api.errors import error_reply

MEANINGS = {
    400: ("bad_request", "That request could not be read", "Check the address and try again."),
    403: ("permission_denied", "Not allowed", "Reload the page, sign in, and try again."),
    404: ("not_found", "Not found", "There is no such page or record, or it is not yours to see."),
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
    return _reply(request, 403)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _reply(request, 404)


def server_error(request: HttpRequest) -> HttpResponse:
    return _reply(request, 500)

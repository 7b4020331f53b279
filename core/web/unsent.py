"""Keeps what was typed in a form whose sign-in has expired, until the same user is back.

It waits in the browser's session, and only ever fills the form again: the user submits it.
"""

import re
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta

from django.contrib.auth.views import redirect_to_login
from django.contrib.sessions.models import Session
from django.http import HttpRequest, HttpResponse, QueryDict
from django_htmx.http import trigger_client_event

from core.web import form_tokens

SESSION_KEY = "unsent_forms"
# Posted by "Sign in again", which asks for the form to be kept and not carried out.
KEEP_ONLY = "keep_only"
KEPT_FOR = timedelta(hours=24)
MAX_FORMS = 10
NEVER_KEPT = re.compile(rf"password|csrfmiddlewaretoken|{KEEP_ONLY}")


@dataclass(frozen=True)
class UnsentForm:
    """What a user typed in one page's form, as a query string."""

    address: str
    user_id: int
    kept_at: float
    query: str


def is_background(request: HttpRequest) -> bool:
    """Whether htmx sent it, as a preview or a refresh."""
    return "HX-Request" in request.headers


def signed_out_signal() -> HttpResponse:
    """htmx would follow a redirect, and put the sign-in page inside the page that asked."""
    return trigger_client_event(HttpResponse(status=204), "signed-out")


def ask_to_sign_in(request: HttpRequest, *, now: datetime) -> HttpResponse:
    if is_background(request):
        return signed_out_signal()
    keep(request, now=now)
    return redirect_to_login(request.get_full_path())


def keep(request: HttpRequest, *, now: datetime) -> bool:
    """Keep the posted form, unless it is nobody's or someone else is signed in."""
    token = form_tokens.posted(request)
    if not (token and token.user_id) or request.user.pk not in (None, token.user_id):
        return False
    values = QueryDict(mutable=True)
    for name, typed in request.POST.lists():
        if not (NEVER_KEPT.search(name) or name in token.password_fields):
            values.setlist(name, typed)
    address = request.get_full_path()
    others = [form for form in _stored(request) if form.address != address]
    _store(
        request, [*others, UnsentForm(address, token.user_id, now.timestamp(), values.urlencode())]
    )
    return True


def take(request: HttpRequest, *, now: datetime) -> QueryDict | None:
    """What this user typed in this page's form, once. What anyone else typed is dropped."""
    if request.method != "GET" or is_background(request) or not request.user.is_authenticated:
        return None
    stored = _stored(request)
    if not stored:
        return None
    oldest = (now - KEPT_FOR).timestamp()
    theirs = {
        form.address: form
        for form in stored
        if form.user_id == request.user.pk and form.kept_at > oldest
    }
    found = theirs.pop(request.get_full_path(), None)
    if len(theirs) < len(stored):
        _store(request, list(theirs.values()))
    return QueryDict(found.query) if found else None


def is_waiting(request: HttpRequest, *, now: datetime) -> bool:
    """Whether this browser has a form that signing in will bring back."""
    oldest = (now - KEPT_FOR).timestamp()
    return any(form.kept_at > oldest for form in _stored(request))


def forget_expired_sessions(*, now: datetime) -> None:
    """Delete expired sessions. They may hold a form that nobody came back for."""
    Session.objects.filter(expire_date__lt=now).delete()


def _stored(request: HttpRequest) -> list[UnsentForm]:
    return [UnsentForm(**form) for form in request.session.get(SESSION_KEY, [])]


def _store(request: HttpRequest, forms: list[UnsentForm]) -> None:
    request.session[SESSION_KEY] = [asdict(form) for form in forms[-MAX_FORMS:]]

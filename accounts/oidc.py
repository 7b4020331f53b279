"""Sign-in through an OpenID Connect provider, for addresses that already have an account."""

from typing import Any

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.http import HttpRequest
from django.shortcuts import render

from accounts.models import User


class Adapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        if sociallogin.is_existing:
            return
        verified = [each.email.lower() for each in sociallogin.email_addresses if each.verified]
        if not (
            user := User.objects.filter(email__in=verified, is_active=True, is_demo=False).first()
        ):
            context = {
                "heading": "No account",
                "detail": "Your sign-on provider did not verify an address that has an account "
                "here. Ask your Security Administrator.",
            }
            raise ImmediateHttpResponse(render(request, "error.html", context, status=403))
        sociallogin.connect(request, user)

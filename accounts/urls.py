from allauth.account import views as allauth
from django.urls import path

from accounts import api, views

urlpatterns = [
    # Only these of allauth's routes exist, so there is no sign-up.
    path("sign-in/", allauth.login, name="account_login"),
    path("sign-out/", allauth.logout, name="account_logout"),
    path("inactive/", allauth.account_inactive, name="account_inactive"),
    path(
        "password/",
        allauth.PasswordChangeView.as_view(success_url="/"),
        name="account_change_password",
    ),
    path("organisations/", views.OrganisationList.as_view(), name="organisations"),
    path("tokens/", views.TokenList.as_view(), name="tokens"),
    path("tokens/new/", views.NewToken.as_view(), name="token-new"),
    path("tokens/<int:pk>/revoke/", views.RevokeToken.as_view(), name="token-revoke"),
]
endpoints = {"organisations": api.OrganisationEndpoint, "users": api.UserEndpoint}

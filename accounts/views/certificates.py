"""The pages on which an administrator keeps the organization's certificates."""

from typing import Any

from django import forms
from django.conf import settings

from accounts import permissions
from accounts.filters import CertificateFilters
from accounts.forms import CertificateForm
from accounts.models import Certificate
from accounts.services import certificates
from accounts.steps import CERTIFICATE_STEPS
from accounts.tables import CertificateTable
from accounts.views.directory import offer_own_roles
from core.errors import InvalidInput
from core.web.lists import ListPage
from core.web.pages import Button, FormPage, RecordPage, StepPage


class CertificateList(ListPage):
    """The certificates that the user may see."""

    model = Certificate
    table_class = CertificateTable
    filterset_class = CertificateFilters
    permission = permissions.KEEP_CERTIFICATES
    related = ("user",)
    template_name = "accounts/certificates.html"
    title = "Certificates"
    lead = "An Outage Scheduler client that signs its XML with one of these needs no API token."
    empty = "No certificates yet. Register the one that your client signs with."
    buttons = [Button("Register a certificate", "certificate-new", permissions.KEEP_CERTIFICATES)]

    def context(self) -> dict[str, Any]:
        return {"site_url": settings.SITE_URL}


class CertificatePage(RecordPage):
    """One certificate, with its history."""

    model = Certificate
    permission = permissions.KEEP_CERTIFICATES
    related = ("user",)
    steps = CERTIFICATE_STEPS
    template_name = "accounts/certificate.html"

    def context(self) -> dict[str, Any]:
        return {
            "site_url": settings.SITE_URL,
            "shown": self.record,
            "summary_fields": "user subject issuer valid_from expires_at last_used_at revoked_at",
        }


class RegisterPage(FormPage):
    """Registers a certificate."""

    permission = permissions.KEEP_CERTIFICATES
    form_class = CertificateForm
    title = "Register a certificate"
    submit_label = "Register"
    back = "certificates"

    def initial(self) -> dict[str, Any]:
        return {"role": "submitter"}

    def build_form(self, **bound: Any) -> forms.BaseForm:
        return offer_own_roles(super().build_form(**bound), self.actor, blank="Act as me")

    def perform(self, values: dict[str, Any]) -> Certificate:
        file = values["file"]
        if bool(file) == bool(values["certificate"]):
            raise InvalidInput({"file": ["Either select a file or paste the certificate."]})
        content = file.read(certificates.MAX_BYTES + 1) if file else values["certificate"].encode()
        try:
            certificate = certificates.register(
                name=values["name"],
                role=values["role"],
                certificate=content,
                actor=self.actor,
                now=self.now,
            )
        except InvalidInput as invalid:
            if file and "certificate" in invalid.problems:
                raise InvalidInput({"file": invalid.problems["certificate"]}) from None
            raise
        self.announce(certificate.change_note)
        return certificate


class CertificateStep(StepPage):
    """Takes a step on a certificate."""

    model = Certificate

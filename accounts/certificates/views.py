"""The pages on which an administrator keeps the organization's certificates."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.conf import settings

from accounts.certificates import services
from accounts.certificates.models import Certificate
from accounts.certificates.steps import STEPS
from accounts.views.directory import offer_own_roles
from core.errors import InvalidInput
from core.web import columns
from core.web.lists import Filters, ListPage
from core.web.pages import Button, FormPage, RecordPage, StepPage


class CertificateFilters(Filters):
    searched = ("name", "subject", "fingerprint")


class CertificateTable(columns.Table):
    name = columns.Link("certificate")
    status = columns.Status(orderable=False)
    subject = tables.Column()
    holder = tables.Column("Acts as", accessor="user__name")
    role = tables.Column("Role", accessor="user__role")
    expires_at = columns.When()
    last_used_at = columns.When()


class CertificateList(ListPage):
    model = Certificate
    table_class = CertificateTable
    filterset_class = CertificateFilters
    permission = services.KEEP_CERTIFICATES
    related = ("user",)
    template_name = "accounts/certificates.html"
    title = "Certificates"
    lead = "An Outage Scheduler client that signs its XML with one of these needs no API token."
    empty = "No certificates yet. Register the one that your client signs with."
    buttons = [Button("Register a certificate", "certificate-new", services.KEEP_CERTIFICATES)]

    def context(self) -> dict[str, Any]:
        return {"site_url": settings.SITE_URL}


class CertificatePage(RecordPage):
    model = Certificate
    permission = services.KEEP_CERTIFICATES
    related = ("user",)
    steps = STEPS
    template_name = "accounts/certificate.html"

    def context(self) -> dict[str, Any]:
        return {
            "site_url": settings.SITE_URL,
            "shown": self.record,
            "summary_fields": "user subject issuer valid_from expires_at last_used_at revoked_at",
        }


class CertificateForm(forms.Form):
    name = forms.CharField(max_length=100, help_text="What will use it, such as 'Outage planner'.")
    role = forms.ChoiceField(
        required=False,
        help_text="A Submitter can enter Outages, and a Viewer can only read them. "
        "A certificate that acts as you stops working if you are removed.",
    )
    file = forms.FileField(
        label="Certificate file",
        required=False,
        help_text="A .cer, .crt or .pem file, without the private key.",
    )
    certificate = forms.CharField(
        label="Or paste the certificate",
        required=False,
        widget=forms.Textarea({"rows": 6, "placeholder": "-----BEGIN CERTIFICATE-----"}),
    )


class RegisterPage(FormPage):
    permission = services.KEEP_CERTIFICATES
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
        content = file.read(services.MAX_BYTES + 1) if file else values["certificate"].encode()
        try:
            certificate = services.register(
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
    model = Certificate

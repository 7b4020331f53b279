"""What an Application for Registration still needs (16.5(1))."""

from accounts.models import Organisation
from core.attachments.models import Attachment
from core.errors import Problems
from registry.models import Application, Designation
from registry.rules import entities as rules

AGENTS = ("qse", "backup_qse", "tsp")


def outstanding(application: Application) -> Problems:
    values = {field.name: getattr(application, field.name) for field in Application._meta.fields}
    return rules.check_application(
        values, has_agreement=Attachment.objects.of(application).exists()
    )


def unacknowledged(application: Application) -> list[Organisation]:
    agreed = Designation.objects.filter(entity=application.organisation, status="acknowledged")
    agents = [getattr(application, field) for field in AGENTS]
    return [agent for agent in agents if agent and not agreed.filter(agent=agent).exists()]

from core.web.forms import Section, form_for
from registry.models import Registration
from registry.rules.scope import PARTS

SECTIONS = [Section(part.title, part.fields, part.help, part.when) for part in PARTS]
RegistrationForm = form_for(
    Registration, [*SECTIONS, Section("Effective date", ["effective_from"])]
)

"""Which roles may do what in accounts."""

from core.access import PARTICIPANTS, Permission, Role

KEEP_CERTIFICATES = Permission("manage certificates", [Role.ADMIN], PARTICIPANTS, [Role.ADMIN])
KEEP_ORGANISATIONS = Permission("add or change organizations", [Role.ADMIN, Role.REGISTRAR])

INVITE_FIRST = Permission("invite an organization's first user", KEEP_ORGANISATIONS.staff)
RESEND = Permission("send invitations", INVITE_FIRST.staff, PARTICIPANTS, [Role.ADMIN])

ADMINISTER = Permission("manage users", [Role.ADMIN], PARTICIPANTS, [Role.ADMIN])

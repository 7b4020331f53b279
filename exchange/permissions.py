"""Who may keep webhooks, and who approves their hosts."""

from core.access import PARTICIPANTS, STAFF_ROLES, Permission, Role

KEEP_WEBHOOKS = Permission("keep webhooks", STAFF_ROLES, PARTICIPANTS)
APPROVE_HOSTS = Permission("approve webhook hosts", staff=[Role.REGISTRAR])

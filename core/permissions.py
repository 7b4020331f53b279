"""Which roles may load files, attach them and change the rulebook."""

from core.access import PARTICIPANTS, STAFF_ROLES, Permission

ATTACH = Permission("attach files", STAFF_ROLES, PARTICIPANTS, applicants=True)

READ_ATTACHMENTS = Permission.everyone("read attachments", applicants=True)
UPLOAD_FILES = Permission("upload files", STAFF_ROLES, PARTICIPANTS)

EDIT_RULEBOOK = Permission("edit the rulebook", staff=STAFF_ROLES)

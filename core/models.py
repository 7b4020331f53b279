"""Gathers the models of core's parts, where Django looks for them."""

from core.api.models import Allowance, IdempotentReply, LastWrite
from core.attachments.models import Attachment
from core.files.models import Blob, BlobChunk, Upload
from core.jobs.models import Job
from core.rulebook.models import HolidayEdit, RuleChange
from core.web.models import Submission

__all__ = [
    "Allowance",
    "Attachment",
    "Blob",
    "BlobChunk",
    "HolidayEdit",
    "IdempotentReply",
    "Job",
    "LastWrite",
    "RuleChange",
    "Submission",
    "Upload",
]

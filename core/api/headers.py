"""The headers that every API reply shares: its ETag, and the parameters that it ignored."""

import hashlib
from typing import Any
from urllib.parse import quote

from django.http import HttpResponseBase, HttpResponseNotModified, QueryDict
from rest_framework.request import Request
from rest_framework.response import Response

UNKNOWN_PARAMETERS = "Unknown-Parameters"
BODY_TAG = "Body-Tag"
MAX_NAMES = 20
MAX_NAME_LENGTH = 40


def tags_in(header: str) -> list[str]:
    """The ETags of an If-Match or If-None-Match header. A proxy may have made them weak."""
    return [tag.strip().removeprefix("W/").strip('"') for tag in header.split(",") if tag.strip()]


def version_in(tag: str) -> str:
    """The record's version, which is all that a change must match."""
    return tag.partition("-")[0]


def with_etag(request: Request, response: Response) -> HttpResponseBase:
    """The reply with a digest of its body in `Body-Tag`, or a 304 if the client has that body.

    That is also its ETag, unless it is a record, whose ETag is its version. A version cannot earn
    a 304: warnings and present MW change with the clock and other records.
    """
    digest = hashlib.sha256(response.render().content).hexdigest()[:20]
    tag = "-".join([*tags_in(response.get("ETag", "")), digest])
    response[BODY_TAG] = f'"{tag}"'
    response.setdefault("ETag", response[BODY_TAG])
    held = tags_in(request.headers.get("If-None-Match", ""))
    if request.method in ("GET", "HEAD") and (tag in held or "*" in held):
        kept = {name: value for name, value in response.items() if name != "Content-Type"}
        return HttpResponseNotModified(headers=kept)
    return response


class WatchedQuery(QueryDict):
    """A query string that remembers which names were looked up, so no view has to list its own."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self.used: set[str] = set()
        super().__init__(*args, **kwargs)

    def __getitem__(self, key: str) -> Any:
        self.used.add(key)
        return super().__getitem__(key)

    def getlist(self, key: str, default: Any = None) -> Any:
        self.used.add(key)
        return super().getlist(key, default)

    def unused(self) -> str:
        """The other names, percent-encoded so that any text is safe in a header."""
        names = [name for name in self if name not in self.used][:MAX_NAMES]
        return ", ".join(quote(name[:MAX_NAME_LENGTH], safe="") for name in names)

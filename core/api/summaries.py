"""The one-line summary of each operation in the OpenAPI schema."""

import re
from typing import Any

from django.utils.text import capfirst

STANDARD = {
    "list": "List {many}",
    "retrieve": "Get {one}",
    "create": "Create {one}",
    "partial_update": "Change {one}",
    "history": "List the changes to {one}",
}
FIRST_SENTENCE = re.compile(r"(.*?)(?: \([0-9][^ ]*(?:, [^ ]+)*\))?(?:[.:] |\.?$)")


def summary_of(view: Any, method: str) -> str:
    """An operation's summary, from the view's `summaries`, its step, its kind of record, or else
    the action's docstring.
    """
    action = getattr(view, "action", None) or method.lower()
    handler = getattr(view, action)
    if given := getattr(view, "summaries", {}).get(action):
        return given
    if hasattr(view, "model"):
        noun, plural = view.nouns or (
            str(view.model._meta.verbose_name),
            str(view.model._meta.verbose_name_plural),
        )
        if step := getattr(handler, "step", None):
            return f"{capfirst(noun)}: {step.label}"
        if action in STANDARD:
            article = "an" if re.match("[aeio]|u(?!s|ni)", noun.lower()) else "a"
            return STANDARD[action].format(one=f"{article} {noun}", many=plural)
    words = handler.__doc__ or (type(view).__doc__ if action in ("list", "get") else None)
    sentence = FIRST_SENTENCE.match(" ".join((words or "").split()))
    return sentence[1] if sentence else ""

"""Lists of equipment names, as people type them."""

import re


def split_names(typed: str) -> list[str]:
    """Names parted by commas or semicolons, each once."""
    names = (name.strip() for name in re.split(r"[,;\n]", typed))
    return list(dict.fromkeys(filter(None, names)))

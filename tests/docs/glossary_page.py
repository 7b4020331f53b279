"""Makes docs/glossary.md from core/glossary.py: python -m tests.docs.glossary_page"""

from pathlib import Path

from core.glossary import GLOSSARY, TERMS

PAGE = Path(__file__).parents[2] / "docs/glossary.md"
COMMAND = "python -m tests.docs.glossary_page"
OPENING = f"""\
# Glossary

This page explains the power market's words for a programmer who is new to it. The Protocols
capitalize the terms that they define, and so does Tieline. These are short explanations, and not
the legal definitions.

The page is made from `core/glossary.py`. To change it, edit that file and run
`{COMMAND}`.
"""


def table(heading, column, meanings):
    lines = [f"## {heading}", "", f"| {column} | Meaning |", "|---|---|"]
    lines += [f"| {name} | {meanings[name]} |" for name in sorted(meanings, key=str.lower)]
    return "\n".join(lines) + "\n"


def render():
    terms = table("Terms", "Term", TERMS)
    acronyms = table("Acronyms and determinants", "Name", GLOSSARY)
    return "\n".join([OPENING, terms, acronyms])


if __name__ == "__main__":
    PAGE.write_text(render())

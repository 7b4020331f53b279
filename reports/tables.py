"""The tables on the pages of reports."""

import django_tables2 as tables

from core.web import columns


class PostingTable(columns.Table):
    """The columns of the list of postings."""

    title = tables.Column(linkify=True)
    kind = columns.Code()
    section = tables.Column()
    audience = tables.Column("Area")
    organisation = columns.Code("For", accessor="organisation__code")
    version = columns.Figure()
    posted_at = columns.When()

"""What lists of stored days read along with each row."""

RELATED = ("series__qse",)

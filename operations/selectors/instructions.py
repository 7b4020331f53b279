"""What lists of Dispatch Instructions read along with each row."""

RELATED = ("resource", "element", "recipient", "issued_by")

"""What lists of Outages read along with each row."""

RELATED = ("resource", "element", "nature_of_work", "requester")

"""The reads and computed figures of reports."""

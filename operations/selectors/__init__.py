"""The reads and computed figures of operations."""

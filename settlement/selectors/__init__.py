"""The reads and computed figures of settlement."""

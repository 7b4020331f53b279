"""The rules of Day-Ahead credit, as pure functions."""

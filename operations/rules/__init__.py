"""The rules of operations, as pure functions."""

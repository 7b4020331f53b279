"""Runs PostgreSQL and Valkey inside the home, and watches over `serve`'s processes."""

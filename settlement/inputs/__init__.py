"""Reads and checks what an Operating Day is settled from."""

"""Slow, plain calculations written from the Protocol text. They import nothing from Tieline."""

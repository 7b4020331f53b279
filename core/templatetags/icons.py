"""Lucide's icons. Drawing the menu's afresh would take nearly half of each page's time."""

from functools import cache

from django import template
from lucide.templatetags.lucide import lucide

register = template.Library()
register.simple_tag(cache(lucide), name="lucide")

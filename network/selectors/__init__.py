"""Reads of the network model. Other apps need only these, and `network.engine.terms`."""

from network.selectors.drawings import drawing
from network.selectors.placements import Placement, Placements
from network.selectors.versions import case_of, latest_model, model_in_force, screener, stamp

__all__ = [
    "Placement",
    "Placements",
    "case_of",
    "drawing",
    "latest_model",
    "model_in_force",
    "screener",
    "stamp",
]

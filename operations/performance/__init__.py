"""Scores how closely Resources follow their Base Points (8.1.1.4.1)."""

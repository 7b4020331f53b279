"""Reads a case, solves its DC power flow, screens Outages and lays out drawings. No Django.

`case`, `terms` and `nearby` are light. `raw` imports powerio, and `screen` and the modules under it
import SciPy, so the rest of Tieline imports those two only inside a function.
"""

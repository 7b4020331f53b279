"""A module for each charge, which reads like its paragraph of the Protocols.

Each formula is written once. It is given whole days as `Exact` arrays to settle, and one
interval's `Term`s to explain.
"""

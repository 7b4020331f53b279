"""Proves the tests by breaking each rule once: `python -m tests.mutations [WORD ...]`.

Each area lists its breaks in a module here, named in `AREAS` in `__main__`. This is not part of CI.
"""

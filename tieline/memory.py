"""Tunes memory for work that makes many objects and large arrays, and then does so again."""

import ctypes
import gc
import os
from contextlib import suppress

# Otherwise glibc hands each large array back to the kernel, and the next one is faulted in again.
# Each has its number for `mallopt`, and megabytes.
KEPT = {"MALLOC_TRIM_THRESHOLD_": (-1, 128), "MALLOC_MMAP_THRESHOLD_": (-3, 32)}
ENVIRONMENT = {name: str(megabytes * 2**20) for name, (_, megabytes) in KEPT.items()}


def tune() -> None:
    """Tune the memory allocator for this process, and through the environment for those that it
    starts.
    """
    gc.set_threshold(50_000)
    for name, (option, megabytes) in KEPT.items():
        if name not in os.environ:
            os.environ[name] = ENVIRONMENT[name]
            with suppress(AttributeError):  # Only glibc has it.
                ctypes.CDLL(None).mallopt(option, megabytes * 2**20)

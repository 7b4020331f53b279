#!/usr/bin/env python3
"""The same commands as the installed `tieline`."""

from tieline.cli import main

if __name__ == "__main__":
    main()

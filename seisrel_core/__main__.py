"""`python -m seisrel_core` is the `seisrel` command."""

import sys

from seisrel_core.cli.main import main

if __name__ == "__main__":
    sys.exit(main())

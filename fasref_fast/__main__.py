"""`python -m fasref_fast` is the command `fasref`."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())

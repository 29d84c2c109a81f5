"""`python -m fasref_fast` runs the command on the kernels."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())

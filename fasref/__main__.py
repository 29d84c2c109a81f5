"""`python -m fasref` runs the command on the reference."""

import sys

from . import _api, cli

if __name__ == "__main__":
    sys.exit(cli.run(_api))

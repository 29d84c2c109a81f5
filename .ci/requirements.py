"""Print the requirements of one extra in pyproject.toml."""

import sys
import tomllib
from pathlib import Path

EXTRAS = tomllib.loads(Path("pyproject.toml").read_text())["project"]["optional-dependencies"]

waiting = [sys.argv[1]]
while waiting:
    for requirement in EXTRAS[waiting.pop()]:
        if requirement.startswith("fasref["):
            waiting += requirement.removeprefix("fasref[").removesuffix("]").split(",")
        else:
            print(requirement)

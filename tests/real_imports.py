"""Import each module of a package first, for real, each in a process of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path

_SKIPPED = {"__main__", "tests", "_tests", "benchmarks", "conftest"}


def failing_modules(root, package):
    """With the error of each."""
    if not hasattr(os, "fork"):
        return dict(_failing_one_by_one(root, Path(root, package), package))
    command = [sys.executable, "-BP", __file__, str(root), package]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    return dict(map(json.loads, lines))


def _failing_one_by_one(root, folder, name):
    command = [sys.executable, "-BS", "-c", f"import {name}"]
    if (done := subprocess.run(command, capture_output=True, text=True, cwd=root)).returncode:
        yield name, done.stderr
    for module in _modules_in(folder, name):
        yield from _failing_one_by_one(root, *module)


def _modules_in(folder, name):
    files = [file.stem for file in folder.glob("*.py") if file.stem != "__init__"]
    folders = [own.name for own in folder.glob("*") if own.is_dir() and any(own.rglob("*.py"))]
    names = {own for own in files + folders if own not in _SKIPPED and not {*own} & {*".-"}}
    return [(folder / own, f"{name}.{own}") for own in sorted(names)]


def _try(folder, name, error, out):
    """A fork after a package's import is as good as a fresh start for its modules, and quicker."""
    if os.fork():
        os.wait()
        return
    try:
        if not error:
            __import__(name)
    except BaseException as failure:
        error = f"{failure!r} from {failure.__context__!r}"
    if error:
        print(json.dumps([name, error]), file=out, flush=True)
    for module in _modules_in(folder, name):
        _try(*module, error, out)
    os._exit(0)


if __name__ == "__main__":
    sys.path.insert(0, sys.argv[1])
    results = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    _try(Path(sys.argv[1], sys.argv[2]), sys.argv[2], None, results)

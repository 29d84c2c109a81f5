"""Copy a commit or the work tree into a folder of its own, and compile it there."""

from __future__ import annotations

import compileall
import hashlib
import os
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
_KERNEL_CACHE = ROOT / "asv_bench/.asv/kernels"
_BUILD_VARIABLES = ("CC", "CXX", "CFLAGS", "CXXFLAGS", "FASREF_OPENMP", "FASREF_CHECKED")


def git(*words: str) -> str:
    done = subprocess.run(["git", *words], cwd=ROOT, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"git {' '.join(words)}: {done.stderr.strip()}")
    return done.stdout.strip()


def build_commit(commit: str, folder: Path) -> Path:
    folder.mkdir()
    archive = folder.with_suffix(".tar")
    git("archive", "--output", str(archive), commit)
    subprocess.run(["tar", "-xf", archive, "-C", folder], check=True)
    return _compiled(folder)


def build_work_tree(folder: Path) -> Path:
    """With what is not committed yet. Being a copy, it lets editing go on meanwhile."""
    for name in git("ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    return _compiled(folder)


def _compiled(folder: Path) -> Path:
    """Kernels are compiled once for each state of their sources, as most commits change none."""
    cached = _KERNEL_CACHE / _kernel_fingerprint(folder)
    if not cached.exists():
        print(f"Compiling the kernels of the {folder.name} side", flush=True)
        unfinished = cached.with_suffix(f".{os.getpid()}")
        command = [sys.executable, "setup.py", "build_ext", "--build-lib", str(unfinished)]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        if done.returncode or not unfinished.exists():
            sys.exit(f"{done.stdout}{done.stderr}\nThe {folder.name} side does not compile")
        unfinished.rename(cached)
    shutil.copytree(cached, folder, dirs_exist_ok=True)
    for package in "fasref", "fasref_fast":
        compileall.compile_dir(folder / package, quiet=1)
    return folder


def _kernel_fingerprint(folder: Path) -> str:
    tools = sys.version, version("Cython"), [os.environ.get(name) for name in _BUILD_VARIABLES]
    digest = hashlib.sha256(repr(tools).encode())
    sources = [p for p in (folder / "fasref_fast").rglob("*") if p.suffix in (".pyx", ".pxd", ".h")]
    for path in folder / "setup.py", *sorted(sources):
        digest.update(path.relative_to(folder).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]

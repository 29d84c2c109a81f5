"""Build a wheel for Windows or for ARM on x86 Linux, and test it under Wine or qemu.

    python .ci/cross.py windows|arm wheel
    python .ci/cross.py windows|arm test [pytest's arguments]

It installs Debian's cross compiler and emulator if they are missing, and takes the other system's
Python from conda-forge. All else goes to build/windows or build/arm, and the wheel to dist.
"""

import os
import runpy
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PYTHON = os.environ.get("CROSS_PYTHON", "3.11")
SHORT = PYTHON.replace(".", "")
TEST_TOOLS = ["docstring-parser", "hypothesis", "igraph", "pytest", "pytest-xdist"]

# Wine 8 lacks the library from which Rust takes random bytes, so polars would not load.
RANDOM_BYTES = """
#include <windows.h>
extern "C" BOOLEAN WINAPI SystemFunction036(PVOID, ULONG);
extern "C" __declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T size) {
    return SystemFunction036(bytes, size);
}
"""


def run(*command: Any, **options: Any) -> None:
    subprocess.run([*map(str, command)], check=True, **options)


def need(programs: dict[str, str]) -> None:
    """Each program with the Debian packages that bring it."""
    if missing := [packages for name, packages in programs.items() if not shutil.which(name)]:
        apt = ["sudo"] * (os.geteuid() != 0) + ["apt-get", "-qq"]
        run(*apt, "update")
        install = [*apt, "install", "--yes", "--no-install-recommends", *" ".join(missing).split()]
        run(
            *install,
            env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"},
            stdout=subprocess.DEVNULL,
        )


class Target:
    name: str
    conda_platform: str
    # The wheel's own tag comes first, and then those of other wheels that fit.
    tags: list[str]
    suffix: str
    compiler: str
    compiler_packages: str
    # What the tests need beside `TEST_TOOLS`.
    requirements: list[str]

    def __init__(self) -> None:
        self.folder = ROOT / "build" / self.name
        self.prefix = self.folder / f"python{PYTHON}"
        if not self.prefix.exists():
            if not shutil.which("micromamba"):
                sys.exit("micromamba is needed, to get the other system's Python from conda-forge")
            where = "--prefix", self.prefix, "--platform", self.conda_platform
            run(
                "micromamba",
                "create",
                "--yes",
                "--quiet",
                *where,
                "-c",
                "conda-forge",
                f"python={PYTHON}",
            )

    def flags(self) -> list[str]:
        raise NotImplementedError

    def finish(self, wheel: Path) -> None:
        shutil.copy(wheel, ROOT / "dist")

    def python(self, site: Path, arguments: list[str], folder: Path) -> int:
        raise NotImplementedError

    def wheel(self) -> Path:
        """The wheel of an install without a compiler, with our own kernels put in."""
        need({self.compiler: self.compiler_packages})
        (ROOT / "dist").mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory() as temporary:
            unpacked = _unpacked_pure_wheel(Path(temporary))
            self._compile_into(unpacked)
            self.add_notices(next(unpacked.glob("*.dist-info")) / "licenses")
            (tags := next(unpacked.glob("*.dist-info/WHEEL"))).write_text(
                "Wheel-Version: 1.0\nGenerator: fasref\nRoot-Is-Purelib: false\n"
                f"Tag: cp{SHORT}-cp{SHORT}-{self.tags[0]}\n"
            )
            run(sys.executable, "-m", "wheel", "pack", "--dest-dir", unpacked, tags.parents[1])
            self.finish(wheel := next(unpacked.glob("*.whl")))
        return ROOT / "dist" / wheel.name

    def add_notices(self, licences: Path) -> None:
        """For the libraries that the wheel carries."""

    def _compile_into(self, unpacked: Path) -> None:
        setup = runpy.run_path("setup.py")
        flags = [*setup["COMPILE_FLAGS"], "-shared", "-fopenmp", "-s", "-w", "-Ifasref_fast/native"]

        def compile_one(extension: Any) -> None:
            path = extension.name.replace(".", "/") + self.suffix
            built = self.folder / f"kernels{PYTHON}" / path
            inputs = [*extension.sources, *extension.depends, "setup.py", __file__]
            if not built.exists() or built.stat().st_mtime < max(map(os.path.getmtime, inputs)):
                built.parent.mkdir(parents=True, exist_ok=True)
                run(self.compiler, *flags, *extension.sources, *self.flags(), "-o", built)
            shutil.copy(built, unpacked / path)

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(compile_one, setup["extensions"]()))

    def test(self, arguments: list[str]) -> int:
        """The tests run in a folder without the source, so they see only the wheel."""
        wheel, site, work = self.wheel(), self.folder / f"site{PYTHON}", self.folder / "work"
        platforms = [f"--platform={tag}" for tag in self.tags]
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", "--target", site]
        pip += [*platforms, f"--python-version={PYTHON}", "--only-binary=:all:", "--upgrade"]
        wanted, record = [*TEST_TOOLS, *self.requirements], site / "wanted.txt"
        if record.exists() and record.read_text() == repr(wanted):
            run(*pip, "--no-deps", wheel)
        else:
            run(*pip, wheel, *wanted)
            record.write_text(repr(wanted))
        shutil.rmtree(work, ignore_errors=True)
        for name in "tests", "docs", "examples", "asv_bench":
            shutil.copytree(name, work / name, ignore=shutil.ignore_patterns(".*", "__pycache__"))
        for name in "README.md", "LICENSE", "pyproject.toml":
            shutil.copy(name, work)
        return self.python(site, ["-m", "pytest", "-q", "-p", "no:cacheprovider", *arguments], work)


class Windows(Target):
    name, conda_platform, suffix = "windows", "win-64", f".cp{SHORT}-win_amd64.pyd"
    compiler, compiler_packages = "x86_64-w64-mingw32-g++-posix", "g++-mingw-w64-x86-64-posix"

    def __init__(self) -> None:
        super().__init__()
        self.tags = ["win_amd64"]
        # The first three are the versions that were tried under Wine 8. The next two are needed
        # only on Windows, so pip would leave them out here.
        self.requirements = ["numpy<2.2", "scipy<1.15", "pandas<2.3", "colorama", "tzdata"]
        self.requirements += ["dask[distributed]", "jedi", "matplotlib", "openpyxl", "polars"]
        self.requirements += ["pyarrow", "rustworkx", "statsmodels"]

    def flags(self) -> list[str]:
        return [
            *("-DMS_WIN64", f"-I{self.prefix}/include", f"{self.prefix}/python{SHORT}.dll"),
            # GCC aligns Windows' stack to 16 bytes only, and yet keeps vectors of 32 there.
            "-Wa,-muse-unaligned-vector-move",
            *("-static-libstdc++", "-Wl,--gc-sections"),
        ]

    def add_notices(self, licences: Path) -> None:
        for package in "gcc-mingw-w64-base", "mingw-w64-common":
            shutil.copy(f"/usr/share/doc/{package}/copyright", licences / package)

    def finish(self, wheel: Path) -> None:
        """Put OpenMP and the other runtime libraries inside, under names that clash with none."""
        folders = [
            Path(
                subprocess.check_output([self.compiler, f"-print-file-name={name}"], text=True)
            ).parent
            for name in ("libgomp-1.dll", "libwinpthread-1.dll")
        ]
        search = os.pathsep.join(map(str, folders))
        repair = "repair", "--strip", "--add-path", search, "--wheel-dir", ROOT / "dist", wheel
        # The system's own strip knows Windows' libraries too.
        run(sys.executable, "-m", "delvewheel", *repair, stdout=subprocess.DEVNULL)

    def python(self, site: Path, arguments: list[str], folder: Path) -> int:
        need({"wine": "wine wine64"})
        if not (library := self.prefix / "bcryptprimitives.dll").exists():
            build = self.compiler, "-shared", "-static", "-x", "c++", "-", "-o", library
            run(*build, input=RANDOM_BYTES, text=True)
        found = "Z:" + str(site).replace("/", "\\")
        (self.prefix / "Lib/site-packages/fasref-tests.pth").write_text(found + "\n")
        # Wine's folder has a link to the root, which tools that walk the checkout would follow.
        cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "fasref")
        cache.mkdir(parents=True, exist_ok=True)
        settings = {
            "WINEPREFIX": str(cache / "wine"),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "ucrtbase=n,b;winedbg.exe=d",
            "WINEPATH": f"Z:{self.prefix}/Library/bin",
            "PYTHONPATH": "",
            "FASREF_EMULATED": "1",
        }
        # Under Wine, Python cannot start if its streams are plain files.
        with subprocess.Popen(
            ["wine", self.prefix / "python.exe", *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd=folder,
            env=os.environ | settings,
        ) as process:
            assert process.stdout
            while piece := os.read(process.stdout.fileno(), 65536):
                os.write(sys.stdout.fileno(), piece)
        return process.returncode


class Arm(Target):
    name, conda_platform = "arm", "linux-aarch64"
    suffix = f".cpython-{SHORT}-aarch64-linux-gnu.so"
    compiler, compiler_packages = "aarch64-linux-gnu-g++", "g++-aarch64-linux-gnu"

    def __init__(self) -> None:
        super().__init__()
        self.tags = ["linux_aarch64", "manylinux_2_28_aarch64", "manylinux2014_aarch64"]
        self.requirements = ["scipy"]

    def flags(self) -> list[str]:
        return ["-fPIC", f"-I{self.prefix}/include/python{PYTHON}"]

    def python(self, site: Path, arguments: list[str], folder: Path) -> int:
        need({"qemu-aarch64": "qemu-user"})
        # Python takes this script for its own program, so the processes that it starts run too.
        script = self.prefix / "bin/emulated-python"
        emulator = "qemu-aarch64 -L /usr/aarch64-linux-gnu -cpu neoverse-n1"
        script.write_text(f'#!/bin/sh\nexec {emulator} -0 "$0" "{self.prefix}/bin/python" "$@"\n')
        script.chmod(0o755)
        settings = {"PYTHONPATH": str(site), "FASREF_EMULATED": "1"}
        return subprocess.run(
            [script, *arguments], cwd=folder, env=os.environ | settings
        ).returncode


def _unpacked_pure_wheel(folder: Path) -> Path:
    source = folder / "source"
    for name in "fasref", "fasref_fast":
        ignored = shutil.ignore_patterns("__pycache__", "*.so")
        shutil.copytree(name, source / name, ignore=ignored)
    for file in [*ROOT.glob("_fasref_*.py"), "pyproject.toml", "README.md", "LICENSE"]:
        shutil.copy(file, source)
    # Without setup.py there are no kernels to build.
    build = "wheel", "--quiet", "--no-deps", "--no-build-isolation", "--wheel-dir", folder, source
    run(sys.executable, "-m", "pip", *build)
    shutil.unpack_archive(next(folder.glob("*.whl")), folder / "unpacked", "zip")
    return folder / "unpacked"


if __name__ == "__main__":
    os.chdir(ROOT)
    target = {"windows": Windows, "arm": Arm}[sys.argv[1]]()
    if sys.argv[2] == "test":
        sys.exit(target.test(sys.argv[3:]))
    print(f"The wheel is {target.wheel().relative_to(ROOT)}")

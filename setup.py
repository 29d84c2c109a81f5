"""Compile the Cython kernels. docs/architecture.md lists the environment switches."""

import os
import subprocess
import sys
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, LinkError

CHECKED = os.environ.get("FASREF_CHECKED") == "1"
JOBS = os.cpu_count() or 1
# Memoryview support is compiled once, into this module, and not into every kernel.
SHARED_MODULE = "fasref_fast.native._cython_shared"
GENERATED = "build/checked" if CHECKED else "build/cython"
OPENMP_PROBE = "#include <omp.h>\nint main() { return omp_get_max_threads() < 1; }\n"
NO_COMPILER = (
    "no C++ compiler (GCC or Clang) was found, so the kernels are left out. The package fasref and "
    "the command run in pure Python, far more slowly. For fasref_fast, install a compiler, and "
    "then this project again"
)
MICROSOFT = (
    "Microsoft's compiler cannot build the kernels, so they are left out. The package fasref and "
    "the command run in pure Python, far more slowly. For fasref_fast, install the wheel that "
    "`make windows-wheel` builds on Linux or in WSL"
)
COMPILE_FLAGS = [
    *("-O3", "-g0", "-std=c++17", "-Wno-attributes"),
    # Fused multiply-adds would round differently from the reference.
    "-ffp-contract=off",
    # On ARM a plain char has no sign.
    "-fsigned-char",
    # An inline helper gets vector instructions only inside the copy that is compiled for them.
    "-DCYTHON_INLINE=inline __attribute__((always_inline))",
]


def warn(message: str) -> None:
    warnings.warn(message, stacklevel=1)
    # pip hides what a build prints unless it fails, so we also tell the terminal, if there is one.
    with suppress(OSError), open("CONOUT$" if os.name == "nt" else "/dev/tty", "w") as terminal:
        print(f"\nfasref: warning: {message}", file=terminal)


class BuildKernels(build_ext):
    """Add the flags for GCC or Clang, with OpenMP where it links."""

    def build_extensions(self) -> None:
        is_microsoft = self.compiler.compiler_type == "msvc"
        if is_microsoft or not self.has_compiler():
            self.extensions.clear()
            warn(MICROSOFT if is_microsoft else NO_COMPILER)
            return
        compile_flags, link_flags = self.openmp_flags()
        compile_flags += COMPILE_FLAGS
        if CHECKED:
            sanitize = ["-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"]
            compile_flags += [*sanitize, "-O1", "-g", "-DFASREF_CHECKED", "-D_GLIBCXX_ASSERTIONS"]
            link_flags += sanitize
        for extension in self.extensions:
            extension.extra_compile_args += compile_flags
            extension.extra_link_args += link_flags
        self.parallel = self.parallel or JOBS
        super().build_extensions()

    def has_compiler(self) -> bool:
        """Only that it starts. One that starts and then fails on the kernels is an error."""
        try:
            for command in self.compiler.compiler_so, self.compiler.compiler_cxx:
                subprocess.run([command[0], "--version"], capture_output=True, check=True)
        except (AttributeError, OSError, subprocess.CalledProcessError):
            return False
        return True

    def openmp_flags(self) -> tuple[list[str], list[str]]:
        candidates = [(["-fopenmp"], ["-fopenmp"])]
        if sys.platform == "darwin":
            candidates.append((["-Xpreprocessor", "-fopenmp"], ["-lomp"]))
        if os.environ.get("FASREF_OPENMP") != "0":
            for flags in candidates:
                if self.links_with(*flags):
                    return flags
        warn("building without OpenMP: same results, on one thread")
        return [], []

    def links_with(self, compile_flags: list[str], link_flags: list[str]) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "probe.cpp")
            source.write_text(OPENMP_PROBE)
            try:
                objects = self.compiler.compile([str(source)], folder, extra_postargs=compile_flags)
                self.compiler.link_executable(objects, "probe", folder, extra_postargs=link_flags)
            except (CompileError, LinkError):
                return False
        return True


def extensions() -> list[Extension]:
    """Translates the kernels to C++. `.ci/cross.py` compiles these for other systems."""
    kernels = [
        Extension(
            ".".join(source.with_suffix("").parts),
            [source.as_posix()],
            include_dirs=["fasref_fast/native"],
            depends=[header.as_posix() for header in Path("fasref_fast/native").glob("*.h")],
            language="c++",
        )
        for source in sorted(Path("fasref_fast").rglob("*.pyx"))
    ]
    shared = Extension(SHARED_MODULE, ["fasref_fast/native/_cython_shared.cpp"])
    return cythonize(
        [shared, *kernels],
        build_dir=GENERATED,
        shared_utility_qualified_name=SHARED_MODULE,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "show_performance_hints": False,
        },
    )


if __name__ == "__main__":
    setup(cmdclass={"build_ext": BuildKernels}, ext_modules=extensions())

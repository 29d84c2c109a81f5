"""What the classes of public functions have in common."""

from collections.abc import Callable
from functools import cached_property

from fasref.core._kernels import Kernels


class Topic:
    def __init__(self, package: str, load_kernels: Callable[[], Kernels], build: str) -> None:
        """`build` describes the kernels, for `--version`."""
        self.__module__, self._load_kernels, self._build = package, load_kernels, build

    @cached_property
    def _kernels(self) -> Kernels:
        """Loaded on first use, which keeps the import of the package quick."""
        return self._load_kernels()

    def __reduce__(self) -> str:
        """A pickled function is a method of its package's one instance, `_api`."""
        return "_api"

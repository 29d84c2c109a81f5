"""How our objects are pickled: a public name, a format version and plain state.

No path of a private module goes into a pickle, so files can move.
"""

from __future__ import annotations

import pkgutil
from dataclasses import fields
from typing import Any, Self

# Version 1 is Python's own way, with the paths that `fasref._moved` maps.
VERSION = 2


class Stored:
    """A dataclass whose fields are plain needs no more. Other classes convert their state."""

    def __reduce__(self) -> tuple[Any, ...]:
        public = next(kind for kind in type(self).__mro__ if Stored in kind.__bases__)
        return _ByName(f"fasref:{public.__name__}._restored"), (VERSION, self._state())

    @classmethod
    def _restored(cls, version: int, state: dict[str, Any]) -> Self:
        """Pickles name this method, so it stays."""
        if version > VERSION:
            raise ValueError(f"this {cls.__name__} has the format {version}, from a later fasref")
        restored = cls.__new__(cls)
        vars(restored).update(cls._attributes(state))
        return restored

    def _state(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]

    @classmethod
    def _attributes(cls, state: dict[str, Any]) -> dict[str, Any]:
        return state


class _ByName:
    """Stands for a callable, and is pickled as the order to look it up."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __call__(self, *arguments: Any) -> Any:
        return pkgutil.resolve_name(self.name)(*arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return pkgutil.resolve_name, (self.name,)

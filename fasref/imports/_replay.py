"""Play a program's imports as Python would, without running any of it.

This is the import system: which modules are loaded, which are only partly initialised, and what
names they have so far. `_execution` steps through a module's statements.

A crash is claimed only where the code is sure to run, and the name is sure to be missing. Code that
may or may not run is played too, for what it binds and loads, but its failures are only `suspects`.
"""

from __future__ import annotations

import math
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

from ._execution import Execution
from ._program import Source
from ._values import UNKNOWN, Failure, Function, Place, Unknown

# Python's own limit on recursion ends a chain of imports at about this depth.
_DEEPEST_IMPORT = 150
_FRAMES_NEEDED = 20_000
# Stands in a module's names once it may have any name at all.
ANY_NAME = "*"


@dataclass
class Loading:
    """A module that is partly initialised."""

    names: dict[str, Any]
    # All modules that it has asked for so far, directly or not.
    touched: int
    # Those among them that were there already, and might not load as well if asked for first.
    relied_on: int = 0
    line: int = 0


class Settled(NamedTuple):
    """A module that has loaded well, and so need not always be played again.

    It loads well wherever those in `relied_on` are loaded, and none in `touched` is only partly.
    """

    touched: int
    relied_on: int
    starved: dict[Source, list[Source]]


class Replay:
    def __init__(self, *, is_wary: bool = False) -> None:
        """`is_wary` also follows calls that may not happen, and goes on after any failure."""
        self.is_wary = is_wary
        self.suspects: dict[tuple[str, str | None, str], Failure] = {}
        # The functions that are sure to run during some import, by file and line.
        self.called: set[tuple[str | None, int]] = set()
        self.methods: defaultdict[str, dict[tuple[Source, int], Function]] = defaultdict(dict)
        # Each module's names, as of the last time that it was loaded to its end.
        self._names: dict[Source, dict[str, Any]] = {}
        # The modules that loading each one has asked for, directly or not.
        self._reach: dict[Source, int] = {}
        self._settled: dict[Source, Settled] = {}
        # Whether any import has crashed, or got only some names from `import *`.
        self.has_met_oddities = False
        self._start()

    def _start(self) -> None:
        self.loaded = self.partial = 0
        self.loading: dict[Source, Loading] = {}
        self.chain: list[Place] = []
        # Above 0 while the code at hand may not run.
        self.doubt = 0
        # Whether an import from outside has run inside a `try`, which it may have left.
        self.may_have_raised = False
        self.guards = 0
        # For each module, those whose `import *` gave it only some of their names.
        self._starved: defaultdict[Source, list[Source]] = defaultdict(list)
        self.is_guessing = False
        self._excused = 0
        # A function's imports that have gone well once go well again, so one call is enough.
        self._calls: dict[Any, Any] = {}
        self._open_cycle: list[Source] = []

    def import_first(self, module: Source) -> Failure | None:
        """Import the module into a fresh interpreter."""
        self._start()
        limit = sys.getrecursionlimit()
        sys.setrecursionlimit(max(limit, _FRAMES_NEEDED))
        try:
            self.load(module)
        except Failure as failure:
            self.has_met_oddities |= bool(failure.name)
            return failure if failure.name else None
        except RecursionError:
            pass
        finally:
            sys.setrecursionlimit(limit)
        return None

    def load(self, module: Source) -> None:
        """Its parents come first, and may load it on their way."""
        for source in module.lineage:
            settled = self._settled.get(source)
            if source.bit & self.partial:
                self._touch(source.bit)
            elif source.bit & self.loaded:
                self._touch(self._reach[source], settled.relied_on if settled else source.bit)
            elif settled and not (
                settled.touched & self.partial or settled.relied_on & ~self.loaded
            ):
                self.loaded |= settled.touched
                self._starved |= {own: [*others] for own, others in settled.starved.items()}
                self._touch(settled.touched, settled.relied_on)
            else:
                self._run(source)

    def _touch(self, modules: int, relied_on: int = 0) -> None:
        if self.loading:
            state = next(reversed(self.loading.values()))
            state.touched |= modules
            state.relied_on |= relied_on

    def _run(self, module: Source) -> None:
        package = module if module.is_package else module.parent
        names: dict[str, Any] = {
            "__name__": module.name,
            "__package__": package.name if package else "",
        }
        state = self.loading[module] = Loading(names, module.bit)
        self.partial |= module.bit
        excused, cycle_start, before = self._excused, len(self._open_cycle), self.loaded
        try:
            if module.tree is None or len(self.loading) > _DEEPEST_IMPORT:
                names[ANY_NAME] = UNKNOWN
            else:
                Execution(self, module, None, self._calls if self.is_wary else {}).run(
                    module.tree.body
                )
        finally:
            del self.loading[module]
            self.partial &= ~module.bit
            self._touch(state.touched, state.relied_on)
        self.loaded |= module.bit
        self._names[module] = names
        if module.parent in self.loading:
            self.loading[module.parent].names[module.name.rpartition(".")[2]] = module
        self._reach[module] = state.touched
        self._open_cycle.append(module)
        if not state.touched & self.partial:
            # As in Tarjan's algorithm, the modules on a cycle through this one are now complete.
            for member in self._open_cycle[cycle_start:]:
                self._reach[member] = state.touched
            del self._open_cycle[cycle_start:]
            # A failure may have passed only because the import itself might not run.
            if self._excused == excused or not (self.doubt or self.may_have_raised):
                starved = {
                    own: others for own, others in self._starved.items() if own.bit & state.touched
                }
                self._settled[module] = Settled(
                    state.touched & self.loaded, state.relied_on & before, starved
                )

    def names_of(self, module: Source) -> dict[str, Any]:
        return (
            self.loading[module].names
            if module in self.loading
            else self._names.setdefault(module, {})
        )

    def import_from(self, module: Source, name: str, place: Place) -> Any:
        names = self.names_of(module)
        if name in names:
            return names[name]
        if child := module.child(name):
            if "__getattr__" not in names:
                self.load(child)
                return child
            with self.unsure():
                self.load(child)
        return self.missing(module, name, "ImportError", place)

    def import_all(self, module: Source, place: Place) -> dict[str, Any]:
        names = self.names_of(module)
        listed = names.get("__all__")
        if isinstance(listed, tuple) and all(isinstance(name, str) for name in listed):
            found = {name: self.import_from(module, name, place) for name in listed}
            # Unlike a plain `from`, this does not find a submodule that is partly initialised.
            for name in found.keys() - names.keys():
                if isinstance(found[name], Source) and found[name] in self.loading:
                    self.missing(module, name, "AttributeError", place)
            return found
        if module in self.loading or module in self._starved:
            self._starved[place.module] += [module, *self._starved.get(module, ())]
            self.has_met_oddities = True
        found = {name: value for name, value in names.items() if not name.startswith("_")}
        is_open = "__all__" in names or module.first_dynamic_line < math.inf
        return found | {ANY_NAME: UNKNOWN} if is_open else found

    def attribute(self, module: Source, name: str, place: Place) -> Any:
        if name in (names := self.names_of(module)):
            return names[name]
        if (child := module.child(name)) and child.bit & self.loaded:
            self._touch(self._reach[child], child.bit)
            return child
        return self.missing(module, name, "AttributeError", place)

    def missing(self, module: Source, name: str, kind: str, place: Place) -> Unknown:
        """The module lacks the name for all that we know. Fail, if only the order is to blame."""
        names, state = self.names_of(module), self.loading.get(module)
        if ANY_NAME in names or (name.startswith("__") and name not in module.bindings):
            return UNKNOWN
        if kind != "NameError" and "__getattr__" in names:
            return UNKNOWN
        child = module.child(name) if kind == "AttributeError" else None
        comes_later = child or (state and module.will_bind(name))
        if not comes_later and not any(
            other.will_bind(name) for other in self._starved.get(module, ())
        ):
            return UNKNOWN
        if name in module.set_by_functions or module.first_dynamic_line <= (
            state.line if state else sys.maxsize
        ):
            return UNKNOWN
        failure = Failure(kind, name, module, (*self.chain, place))
        if not (self.doubt or self.may_have_raised or self.is_wary):
            raise failure
        self._excused += not self.is_wary
        self.suspects.setdefault((place.module.name, name, module.name), failure)
        return UNKNOWN

    @contextmanager
    def unsure(self) -> Iterator[None]:
        self.doubt += 1
        try:
            yield
        finally:
            self.doubt -= 1

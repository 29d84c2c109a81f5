"""Replay the patched program, and find the cures that would not be safe.

A partial cure changes the order of loading, so an edit that is right by itself can make another
module crash. It can also stop a module from being loaded that users rely on.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple, TypeAlias

from ._cures import Cure, Cures
from ._effects import changed_by
from ._patch import Edited
from ._program import Source
from ._replay import Replay
from ._values import Failure


class Harm(NamedTuple):
    """What a patch spoils when `entry` is imported first, and the modules that play a part."""

    entry: Source
    words: str
    involved: Collection[Source] = ()


Check: TypeAlias = Callable[[Sequence[Source]], Harm | None]


class Safety:
    def __init__(
        self, cures: Cures, entries: Iterable[Source], tangled: Collection[Source]
    ) -> None:
        self.cures, self.program, self.entries = cures, cures.program, list(entries)
        self.crashing: set[Source] = set()
        # For each module on a cycle and each package above it, the modules that importing it loads.
        self.loaded: dict[Source, int] = {}
        watched, replay = {own for source in tangled for own in source.lineage}, cures.replay
        for entry in self.entries:
            if replay.import_first(entry):
                self.crashing.add(entry)
            elif entry in watched:
                self.loaded[entry] = replay.loaded
        self._changed_by = cache(partial(changed_by, replay=replay))
        # A wary replay is slow, and so starts only from the modules that lie on cycles.
        self.tangled = [
            entry for entry in self.entries if entry in tangled and entry not in self.crashing
        ]
        wary = Replay(is_wary=True)
        for entry in self.tangled:
            wary.import_first(entry)
        self.suspects = {*wary.suspects}

    def contents(self, chosen: Mapping[int, Cure]) -> dict[str, bytes]:
        self.program.patch({})
        by_source = defaultdict(list)
        for arc, cure in chosen.items():
            by_source[self.cures.source(arc)].append(cure)
        return {
            source.file: Edited(source, self.program.content_of(source.file), cures).content()
            for source, cures in by_source.items()
            if source and source.file
        }

    def unsafe(self, chosen: Mapping[int, Cure]) -> dict[int, str]:
        """Some arcs whose cures must go, with the reasons. Empty if the patch is safe."""
        checks = (
            (self._loss, list(self.loaded)),
            (self._crash, self.entries),
            (self._suspect, self.tangled),
        )
        found: dict[int, str] = {}
        left = dict(chosen)
        try:
            for check, entries in checks:
                while left and (harm := self._with(left, check, entries)):
                    arc = self._culprit(left, check, harm)
                    found[arc] = harm.words
                    del left[arc]
                    # The solver will mend the cycle that is back, and so change what else is safe.
                    if check != self._loss:
                        return found
                if found:
                    break
        finally:
            self.program.patch({})
        return found

    def _with(
        self, chosen: Mapping[int, Cure], check: Check, entries: Sequence[Source]
    ) -> Harm | None:
        self.program.patch(contents := self.contents(chosen))
        if any(self.program.outline_of(file).error for file in contents):
            return Harm(self.entries[0], "the edit would not parse")
        return check(entries)

    def _culprit(self, chosen: Mapping[int, Cure], check: Check, harm: Harm) -> int:
        """By bisection, the cure with which the harm begins, if the likely ones are made last."""

        def is_likely(arc: int) -> bool:
            imported = self.cures.found.imports[arc].imported
            return any(
                own is self.cures.source(arc) or own.name == imported for own in harm.involved
            )

        arcs = sorted(chosen, key=is_likely)

        def is_harmful(count: int) -> bool:
            found = self._with({arc: chosen[arc] for arc in arcs[:count]}, check, [harm.entry])
            return found is not None and found.words == harm.words

        first = len(arcs) - sum(map(is_likely, arcs))
        low, high = (
            (1, first)
            if first == len(arcs) or (first and is_harmful(first))
            else (first + 1, len(arcs))
        )
        return arcs[bisect_left(range(len(arcs)), True, low, high, key=is_harmful) - 1]

    def _crash(self, entries: Sequence[Source]) -> Harm | None:
        replay = Replay()
        for entry in entries:
            if entry not in self.crashing and (failure := replay.import_first(entry)):
                return _harm(entry, "would", failure)
        return None

    def _suspect(self, entries: Sequence[Source]) -> Harm | None:
        replay = Replay(is_wary=True)
        for entry in entries:
            replay.import_first(entry)
            for key, failure in replay.suspects.items():
                if key not in self.suspects:
                    return _harm(entry, "might", failure)
        return None

    def _loss(self, entries: Sequence[Source]) -> Harm | None:
        replay = Replay()
        for entry in entries:
            if replay.import_first(entry):
                continue
            if not (lost := self.loaded.get(entry, 0) & ~replay.loaded):
                continue
            gone = [own for own in self.program.sources.values() if own and own.bit & lost]
            if needed := [own.name for own in gone if self._is_needed(own, entry)]:
                return Harm(entry, f"importing {entry.name} would no longer load {needed[0]}", gone)
        return None

    def _is_needed(self, source: Source, entry: Source) -> bool:
        """A package answers for all that it loads, and a module for what changes itself."""
        if not entry.is_package:
            return entry in self._changed_by(source)
        own = source.name.rpartition(".")[2]
        is_listed = "__all__" not in entry.bindings or re.search(f"['\"]{own}['\"]", entry.text)
        is_public = source.parent is entry and own[0] != "_" and bool(is_listed)
        return is_public or bool(self._changed_by(source))


def _harm(entry: Source, verb: str, failure: Failure) -> Harm:
    words = f"moving it {verb} make {entry.name} fail on {failure.name}"
    return Harm(entry, words, {place.module for place in failure.chain})

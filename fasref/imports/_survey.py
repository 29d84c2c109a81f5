"""A folder's scan and advice, from the cache if nothing has changed."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import numpy as np

from fasref.core._digraph import Mask, id_array, mask_of
from fasref.core._kernels import Kernels
from fasref.core._options import Report

from ._advice import Advice, Advisor
from ._crashes import Crash
from ._fewest import Solve, Statements
from ._files import Cache, Files, digest_of, with_tuples
from ._modules import PROJECT_FILES
from ._scan import Import, Request, Scan, kept_by, listed_sources, scan
from ._statements import without_collection


class Survey:
    def __init__(
        self, request: Request, kernels: Kernels, solve: Solve, threads: int, cache: bool
    ) -> None:
        self.request, self.kernels, self.solve = request, kernels, solve
        self._listed = listed_sources(request.path)
        folder = os.path.abspath(request.path)
        self._cache = Cache(folder, is_on=cache)
        self._advice: dict[bool, Advice] = {}
        self._files = Files(self._cache, threads)
        facts = [
            repr((request, self._listed)).encode(errors="backslashreplace"),
            *map(self._files.content_of, self._listed[0]),
        ]
        self._key = digest_of(*facts, *_surroundings(folder, self._listed[0]))
        if stored := self._cache.get("scan", self._key):
            self.found, kept = (
                Scan([Import(*arc) for arc in stored[0][0]], *stored[0][1:]),
                stored[1],
            )
            is_kept = mask_of(kept, len(self.found.imports))
        else:
            self.found, is_kept = self._scanned()
            self._cache.put(
                "scan",
                self._key,
                [self.found._replace(modules={}), np.flatnonzero(is_kept).tolist()],
            )
        number = id_array([arc.statement for arc in self.found.imports])
        self.statements = Statements(kernels, self.found.graph(), number, is_kept, solve)

    def _scanned(self) -> tuple[Scan, Mask]:
        path, scope, keep, shared, _ = self.request
        with without_collection():
            found = scan(path, self._listed, scope, self._files, shared)
        return found, kept_by(keep, shared, found)

    def about(self, arc: int) -> tuple[str, str, str]:
        """One import's cure, its reason and its source."""
        cure = self._advisor.cures.removal(arc)
        return cure.kind, cure.reason, self._advisor.source_line(arc)

    def advice(self, is_easiest: bool, report: Report = lambda done, total: None) -> Advice:
        if is_easiest not in self._advice:
            self._advice[is_easiest] = self._advised(is_easiest, report)
        return self._advice[is_easiest]

    def _advised(self, is_easiest: bool, report: Report) -> Advice:
        kind = "easiest" if is_easiest else "fewest"
        if self.request.solver and (stored := self._cache.get(kind, self._key)):
            advice = Advice(*stored)
            crashes = [
                Crash(*with_tuples(crash)) for crash in stored[Advice._fields.index("crashes")]
            ]
            return advice._replace(crashes=crashes)
        with without_collection():
            advice = self._advisor.advice(is_easiest, report)
        # What was read outside the folder is no part of the key.
        if self.request.solver and self._files.contents.keys() <= {*self._listed[0]}:
            self._cache.put(kind, self._key, advice)
        return advice

    @cached_property
    def _advisor(self) -> Advisor:
        found = self.found if self.found.modules else self._scanned()[0]
        return Advisor(found, self.request.scope, self._files, self.statements)


def _surroundings(folder: str, files: list[str]) -> Iterator[bytes]:
    """Other files matter by being there: compiled modules, and what marks a package or project."""
    for own in sorted({folder, *map(os.path.dirname, files)}):
        with suppress(OSError):
            yield os.fsencode("/".join(sorted({*os.listdir(own)} - {"__pycache__"})))
    for above in Path(folder).parents:
        yield bytes(
            os.path.exists(os.path.join(above, name)) for name in ("__init__.py", *PROJECT_FILES)
        )

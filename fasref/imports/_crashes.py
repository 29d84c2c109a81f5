"""Which modules fail when they are the first to be imported."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Mapping
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ._program import Source
    from ._replay import Replay


class Crash(NamedTuple):
    """A module that fails when it is imported first, and the place at which it does."""

    module: str
    file: str
    line: int
    name: str
    # The exception, and the module that does not have the name yet.
    error: str
    owner: str
    # The imports and calls that lead there, as `file:line`.
    chain: tuple[str, ...]

    def cause(self) -> str:
        return f"{self.error}, as {self.owner} does not have {self.name!r} yet"


def crashes_of(
    entries: Mapping[str, Source], replay: Replay, shown: Callable[[str], str]
) -> list[Crash]:
    """By the line that fails, and then by module."""
    found = []
    for name, source in to_replay(entries, replay):
        if (failure := replay.import_first(source)) and failure.name and failure.owner:
            places = [(shown(p.module.file or ""), p.line) for p, _ in groupby(failure.chain)]
            chain = tuple(f"{file}:{line}" for file, line in places)
            found.append(
                Crash(name, *places[-1], failure.name, failure.kind, failure.owner.name, chain)
            )
    return sorted(found, key=lambda crash: (crash.file, crash.line, crash.module))


def to_replay(entries: Mapping[str, Source], replay: Replay) -> Iterator[tuple[str, Source]]:
    """A module that nothing imports, such as a test, hardly crashes unless another one does.

    So those come last, and only if the replay of the others has met anything odd. Those that use a
    plain `import a.b` always come, since they may rely on a submodule that nothing has loaded.
    """
    mentioned: set[str] = set()
    for program in {source.program for source in entries.values()}:
        for file in program.modules:
            for statement in program.outline_of(file).statements:
                mentioned.update(".".join(statement.targets).split("."))
            content = program.content_of(file)
            plain = re.findall(r"^import (\w+)", program.outline_of(file).skeleton, re.MULTILINE)
            if not program.roots.keys().isdisjoint(plain):
                mentioned.add(os.path.basename(file).removesuffix(".py"))
            if (
                b"import_module" in content
                or b"__import__" in content
                or file.endswith("__init__.py")
            ):
                mentioned.update(re.findall(r"\w+", content.decode("utf-8", "replace")))
    is_leaf = {
        name: not s.is_package and name.rpartition(".")[2] not in mentioned
        for name, s in entries.items()
    }
    yield from (entry for entry in entries.items() if not is_leaf[entry[0]])
    if replay.has_met_oddities:
        yield from (entry for entry in entries.items() if is_leaf[entry[0]])

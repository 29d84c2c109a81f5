"""From a folder to the graph of its imports."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fasref.core._digraph import Mask, id_array
from fasref.core._display import shared_start
from fasref.core._graph import Graph
from fasref.core._labels import Labels
from fasref.core._options import integer
from fasref.core._warn import warn
from fasref.core.inputs._parts import Columns, Parts

from ._files import Cache, Files
from ._modules import Module, Name, matches, modules_of, source_files
from ._targets import Resolver


class Scope(NamedTuple):
    """The keywords of `import_graph`."""

    exclude: Sequence[str] = ()
    depth: int | None = None
    type_checking: bool = False
    functions: bool = False


class Request(NamedTuple):
    """All but the files that decides what is found."""

    path: str
    scope: Scope
    keep: Sequence[str]
    # Patterns that serve other folders too.
    shared: Sequence[str]
    # The package and the solver's options, or None if the answer may not repeat.
    solver: str | None


class Import(NamedTuple):
    """One arc. A statement that names several modules has several."""

    file: str
    line: int
    statement: int
    module: str
    imported: str
    # The file's absolute path, the statement's column, and which of its names this arc stands for.
    path: str
    column: int
    places: Sequence[int]


class Scan(NamedTuple):
    imports: list[Import]
    # The folder as it was given, and as an absolute path.
    given: str
    folder: str
    # By absolute path: the module of every file, the name of each that is not excluded, and its
    # node.
    modules: dict[str, Module]
    names: dict[str, str]
    node_of: dict[str, int]
    nodes: list[str]
    # How many statements were left out, as being for types only or as deferred.
    for_types: int
    deferred: int
    # Each file that does not parse, with the reason.
    broken: dict[str, str]
    warnings: list[str]

    def shown(self, file: str) -> str:
        return os.path.normpath(
            os.path.join(self.given, os.path.relpath(file, self.folder))
        ).replace(os.sep, "/")

    def graph(self) -> Graph:
        node = {self.names[file]: number for file, number in self.node_of.items()}
        tails = id_array([node[arc.module] for arc in self.imports])
        heads = id_array([node[arc.imported] for arc in self.imports])
        columns: Columns = {
            "file": [arc.file for arc in self.imports],
            "line": [arc.line for arc in self.imports],
        }
        return Graph(Parts(Labels(self.nodes), tails, heads, arc_columns=columns))

    def doubts(self) -> list[str]:
        return [
            *self.warnings,
            *(f"{file} does not parse: {why}" for file, why in self.broken.items()),
        ]


def import_graph(
    path: str | os.PathLike[str],
    *,
    exclude: Iterable[str] = (),
    depth: int | None = None,
    type_checking: bool = False,
    functions: bool = False,
) -> Graph:
    """The modules in a folder and the imports among them. The code is never run.

    docs/imports.md has the rules. A file that does not parse gets a warning.

    Parameters
    ----------
    path : path
        A package, or a folder that holds some.
    exclude : iterable of str
        Shell patterns for the modules or files to leave out, with all that is below them.
    depth : int or None
        Group the modules by this many parts of their names.
    type_checking : bool
        Also count the imports under `if TYPE_CHECKING`.
    functions : bool
        Also count those inside functions, and under `if __name__ == "__main__"`.

    Returns
    -------
    Graph
        With an arc from the importing module to each that a statement names. Arcs have the
        attributes `file` and `line`.

    Raises
    ------
    OSError
        There is no such folder.
    ValueError
        It holds no Python source.

    Examples
    --------
    >>> import json
    >>> ("json.decoder", "json.scanner") in import_graph(json.__path__[0]).arcs
    True
    """
    patterns = [exclude] if isinstance(exclude, str) else list(exclude)
    scope = Scope(patterns, depth, bool(type_checking), bool(functions))
    found = scan(path, listed_sources(path), scope, Files(Cache("", is_on=False)))
    for message in found.doubts():
        warn(message)
    return found.graph()


def listed_sources(path: str | os.PathLike[str]) -> tuple[list[str], list[str]]:
    """The files by absolute path, and the folders that were left out."""
    os.scandir(path).close()  # for the system's own error
    files, skipped = source_files(os.path.abspath(path))
    if not files:
        raise ValueError(f"there is no Python source in {os.fspath(path)}")
    return files, skipped


def scan(
    path: str | os.PathLike[str],
    listed: tuple[list[str], list[str]],
    scope: Scope,
    reader: Files,
    shared_patterns: Sequence[str] = (),
) -> Scan:
    """`shared_patterns` serve other folders too, so it is no mistake if they fit nothing here."""
    depth = None if scope.depth is None else integer("depth", scope.depth, 1)
    folder, files, skipped = Path(os.path.abspath(path)), [*map(Path, listed[0])], listed[1]
    shown = {file: Path(path, file.relative_to(folder)).as_posix() for file in files}
    used: set[str] = set()
    patterns = [pattern.replace(os.sep, "/") for pattern in scope.exclude]

    def is_excluded(file: Path, name: Name = ()) -> bool:
        below = file.relative_to(folder).as_posix() if scope.exclude else ""
        # A path may count from anywhere above.
        fitting = {
            given
            for given, p in zip(scope.exclude, patterns, strict=True)
            if matches(p, ".".join(name), file.as_posix() if "/" in p.rstrip("/") else below)
        }
        used.update(fitting)
        return bool(fitting)

    wanted = [file for file in files if not is_excluded(file)]
    outlines = dict(zip(wanted, reader.outlines([*map(str, wanted)]), strict=True))
    statements = {file: outlines[file].statements if file in outlines else [] for file in files}
    modules = modules_of(folder, statements)
    if not (wanted := [file for file in wanted if not is_excluded(file, modules[file].name)]):
        raise ValueError(f"the patterns exclude every module in {os.fspath(path)}")
    dotted, resolver = {file: ".".join(modules[file].name) for file in wanted}, Resolver(modules)
    imports, left_out, count = list[Import](), Counter[str](), 0
    for file, statement in ((f, found) for f in wanted for found in statements[f]):
        if not (
            targets := {t: at for t, at in resolver.targets(file, statement).items() if t in dotted}
        ):
            continue
        if statement.is_for_types and not scope.type_checking:
            left_out["for types"] += 1
        elif statement.is_deferred and not scope.functions:
            left_out["deferred"] += 1
        else:
            line, column = statement.line, statement.column
            imports += [
                Import(
                    shown[file], line, count, dotted[file], dotted[target], str(file), column, at
                )
                for target, at in targets.items()
            ]
            count += 1
    depth = depth and _group_depth(modules, wanted, depth)
    node_of = {dotted[file]: ".".join(modules[file].name[:depth]) for file in wanted}
    imports = [arc for arc in imports if node_of[arc.module] != node_of[arc.imported]]
    idle = [pattern for pattern in scope.exclude if pattern not in {*used, *shared_patterns}]
    warnings = [f"the pattern {pattern!r} excludes nothing" for pattern in idle]
    warnings += ["no import leads from one group to another; is the depth too low?"] * bool(
        count and not imports
    )
    warnings += [f"{name} is a link or cannot be read, and was left out" for name in skipped]
    broken = {
        shown[file]: reader.unreadable.get(str(file), why)
        for file in wanted
        if (why := outlines[file].error)
    }
    number = {node: place for place, node in enumerate(sorted({*node_of.values()}))}
    return Scan(
        imports,
        os.fspath(path),
        str(folder),
        {str(file): module for file, module in modules.items()},
        {str(file): name for file, name in dotted.items()},
        {str(file): number[node_of[name]] for file, name in dotted.items()},
        list(number),
        left_out["for types"],
        left_out["deferred"],
        broken,
        warnings,
    )


def _group_depth(modules: dict[Path, Module], wanted: list[Path], depth: int) -> int:
    """One group for a whole package would show nothing. Scripts beside it change nothing."""
    names = [modules[file].name for file in wanted]
    packages = {name[0] for name in names if name[1:]}
    inside = [".".join(name) for name in names if name[0] in packages]
    return max(depth, len(shared_start(inside, ".")) + 1)


def kept_by(patterns: Sequence[str], shared: Sequence[str], found: Scan) -> Mask:
    """The imports that fit a pattern `IMPORTER -> IMPORTED` or `IMPORTER`."""
    is_kept = np.zeros(len(found.imports), dtype=np.bool_)
    for pattern in patterns:
        importer, _, imported = (part.strip() or "*" for part in pattern.partition("->"))
        tails, heads = (
            {m for m in found.names.values() if matches(part, m)} for part in (importer, imported)
        )
        fits = [arc.module in tails and arc.imported in heads for arc in found.imports]
        is_kept |= np.array(fits, dtype=np.bool_)
        if not any(fits) and pattern not in shared:
            found.warnings.append(f"the pattern {pattern!r} keeps nothing")
    return is_kept

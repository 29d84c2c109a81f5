"""From a folder to the graph of its imports."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from fasref.core._digraph import id_array
from fasref.core._display import shared_start
from fasref.core._graph import Graph
from fasref.core._labels import Labels
from fasref.core._options import integer
from fasref.core._warn import warn
from fasref.core.inputs._parts import Columns, Parts

from ._modules import Module, Name, matches, modules_of, source_files
from ._statements import Statement, parsed_files
from ._targets import Resolver


class Scope(NamedTuple):
    """The keywords of `import_graph`."""

    exclude: Sequence[str] = ()
    depth: int | None = None
    type_checking: bool = False
    functions: bool = False


class Import(NamedTuple):
    """One arc. A statement that names several modules has several."""

    file: str
    line: int
    statement: int
    module: str
    imported: str


class Scan(NamedTuple):
    graph: Graph
    imports: list[Import]
    module_count: int
    # How many statements were left out, as being for types only or as deferred.
    for_types: int
    deferred: int
    # Each file that does not parse, with the reason.
    broken: dict[str, str]
    warnings: list[str]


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
    found = scan(path, Scope(patterns, depth, bool(type_checking), bool(functions)))
    for message in (
        *found.warnings,
        *(f"{f} does not parse: {why}" for f, why in found.broken.items()),
    ):
        warn(message)
    return found.graph


def scan(
    path: str | os.PathLike[str],
    scope: Scope,
    parse: Callable[[Sequence[Path]], list[list[Statement] | str]] = parsed_files,
    shared_patterns: Sequence[str] = (),
) -> Scan:
    """`shared_patterns` serve other folders too, so it is no mistake if they fit nothing here."""
    depth = None if scope.depth is None else integer("depth", scope.depth, 1)
    os.scandir(path).close()  # for the system's own error
    folder = Path(os.path.abspath(path))
    files, skipped = source_files(folder)
    if not files:
        raise ValueError(f"there is no Python source in {os.fspath(path)}")
    shown = {file: Path(path, file.relative_to(folder)).as_posix() for file in files}
    used: set[str] = set()

    def is_excluded(file: Path, name: Name = ()) -> bool:
        below = file.relative_to(folder).as_posix() if scope.exclude else ""
        # A path may count from anywhere above.
        fitting = {
            p
            for p in scope.exclude
            if matches(p, ".".join(name), file.as_posix() if "/" in p.rstrip("/") else below)
        }
        used.update(fitting)
        return bool(fitting)

    wanted = [file for file in files if not is_excluded(file)]
    outcomes = dict(zip(wanted, parse(wanted), strict=True))
    statements = {f: found if isinstance(found := outcomes.get(f), list) else [] for f in files}
    modules = modules_of(folder, statements)
    if not (wanted := [file for file in wanted if not is_excluded(file, modules[file].name)]):
        raise ValueError(f"the patterns exclude every module in {os.fspath(path)}")
    dotted, resolver = {file: ".".join(modules[file].name) for file in wanted}, Resolver(modules)
    imports, left_out, count = list[Import](), Counter[str](), 0
    for file, statement in ((f, found) for f in wanted for found in statements[f]):
        if not (targets := [t for t in resolver.targets(file, statement) if t in dotted]):
            continue
        if statement.is_for_types and not scope.type_checking:
            left_out["for types"] += 1
        elif statement.is_deferred and not scope.functions:
            left_out["deferred"] += 1
        else:
            imports += [
                Import(shown[file], statement.line, count, dotted[file], dotted[t]) for t in targets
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
    broken = {shown[file]: why for file in wanted if isinstance(why := outcomes[file], str)}
    graph = _graph(imports, node_of)
    return Scan(
        graph, imports, len(wanted), left_out["for types"], left_out["deferred"], broken, warnings
    )


def _group_depth(modules: dict[Path, Module], wanted: list[Path], depth: int) -> int:
    """One group for a whole package would show nothing. Scripts beside it change nothing."""
    names = [modules[file].name for file in wanted]
    packages = {name[0] for name in names if name[1:]}
    inside = [".".join(name) for name in names if name[0] in packages]
    return max(depth, len(shared_start(inside, ".")) + 1)


def _graph(imports: list[Import], node_of: dict[str, str]) -> Graph:
    labels = Labels(sorted(set(node_of.values())))
    tails = id_array([labels.index[node_of[arc.module]] for arc in imports])
    heads = id_array([labels.index[node_of[arc.imported]] for arc in imports])
    columns: Columns = {
        "file": [arc.file for arc in imports],
        "line": [arc.line for arc in imports],
    }
    return Graph(Parts(labels, tails, heads, arc_columns=columns))

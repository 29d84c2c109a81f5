"""From a folder to the graph of its imports."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from fasref.core._digraph import id_array
from fasref.core._display import shared_start
from fasref.core._graph import Graph
from fasref.core._labels import Labels
from fasref.core._options import integer
from fasref.core._warn import warn
from fasref.core.inputs._parts import Columns, Parts

from ._modules import Name, matches, module_names, parts_of, source_files
from ._statements import Statement, parsed_files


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
        fitting = {p for p in scope.exclude if matches(p, ".".join(name), below)}
        used.update(fitting)
        return bool(fitting)

    wanted = [file for file in files if not is_excluded(file)]
    outcomes = dict(zip(wanted, parse(wanted), strict=True))
    statements = {f: found if isinstance(found := outcomes.get(f), list) else [] for f in files}
    names = module_names(folder, statements)
    wanted = [file for file in wanted if not is_excluded(file, names[file])]
    dotted = {file: ".".join(names[file]) for file in wanted}
    imports, left_out, count = list[Import](), Counter[str](), 0
    for file, statement, targets in _resolved(wanted, statements, names):
        if not (targets := [target for target in targets if target in dotted]):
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
    node_of = _groups(sorted(dotted.values()), depth)
    imports = [arc for arc in imports if node_of[arc.module] != node_of[arc.imported]]
    idle = [pattern for pattern in scope.exclude if pattern not in {*used, *shared_patterns}]
    warnings = [f"the pattern {pattern!r} excludes nothing" for pattern in idle]
    warnings += [f"{name} is a link or cannot be read, and was left out" for name in skipped]
    broken = {shown[file]: why for file in wanted if isinstance(why := outcomes[file], str)}
    graph = _graph(imports, node_of)
    return Scan(
        graph, imports, len(wanted), left_out["for types"], left_out["deferred"], broken, warnings
    )


def _resolved(
    wanted: list[Path], statements: dict[Path, list[Statement]], names: dict[Path, Name]
) -> Iterator[tuple[Path, Statement, list[Path]]]:
    """A target is a module, or else a name in one. Relative imports go by path."""
    by_name = {name: file for file, name in names.items()}
    by_path = {
        parts_of(file): file for file in sorted(names, key=lambda file: file.stem == "__init__")
    }
    namespaces = {name[:end] for name in by_name for end in range(len(name))} - by_name.keys()
    for file in wanted:
        # A script's own folder comes first on its path.
        folder, is_script = file.parent.parts, len(names[file]) == 1 and file.stem != "__init__"
        for statement in statements[file]:
            base = folder[: max(len(folder) - statement.level + 1, 0)] if statement.level else ()
            known, found = by_path if statement.level else by_name, dict[Path, None]()
            for name in ((*base, *target.split(".")) for target in statement.targets):
                target = None if name in namespaces else known.get(name) or known.get(name[:-1])
                if is_script and not statement.level:
                    near = [(*folder, *name[:end]) for end in (len(name), len(name) - 1) if end]
                    target = next((by_path[path] for path in near if path in by_path), target)
                if target and target != file:
                    found[target] = None
            yield file, statement, list(found)


def _groups(modules: list[str], depth: int | None) -> dict[str, str]:
    if depth is None:
        return {module: module for module in modules}
    # One group for everything would show nothing.
    shared = len(shared_start(modules, "."))
    return {module: ".".join(module.split(".")[: max(depth, shared + 1)]) for module in modules}


def _graph(imports: list[Import], node_of: dict[str, str]) -> Graph:
    labels = Labels(sorted(set(node_of.values())))
    tails = id_array([labels.index[node_of[arc.module]] for arc in imports])
    heads = id_array([labels.index[node_of[arc.imported]] for arc in imports])
    columns: Columns = {
        "file": [arc.file for arc in imports],
        "line": [arc.line for arc in imports],
    }
    return Graph(Parts(labels, tails, heads, arc_columns=columns))

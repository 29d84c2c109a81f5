"""Print the import graph of Python's standard library as CSV.

A package counts as one module, and an arc's weight is the number of imports behind it.
"""

import ast
import sys
import sysconfig
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import fasref

ROOT = Path(sysconfig.get_path("stdlib"))


def imported_by(source: Path) -> Iterator[str]:
    for statement in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(statement, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom) and statement.module and not statement.level:
            yield statement.module.partition(".")[0]


def sources_of(module: str) -> list[Path]:
    found = [*ROOT.glob(f"{module}.py"), *ROOT.glob(f"{module}/**/*.py")]
    return sorted(
        path
        for path in found
        if not any("test" in folder for folder in path.relative_to(ROOT).parts[1:-1])
    )


def main() -> None:
    imports = Counter(
        (module, imported)
        for module in sorted(sys.stdlib_module_names)
        for source in sources_of(module)
        for imported in imported_by(source)
        if imported != module and imported in sys.stdlib_module_names
    )
    fasref.write_graph([(*arc, count) for arc, count in imports.items()], sys.stdout, format="csv")


if __name__ == "__main__":
    main()

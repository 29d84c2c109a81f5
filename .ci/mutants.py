"""Ignore one option at a time in a copy of the packages, and see that an option test fails."""

import argparse
import ast
import gc
import importlib
import os
import re
import shutil
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir
from multiprocessing import get_context
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

import pytest

GLUE = (
    "fasref/api/*.py",
    "fasref/results/*.py",
    *(
        f"fasref/{n}.py"
        for n in ("core/_graph", "core/_bipartite", "generators", "io/*read", "io/*write")
    ),
)
# Mutants that no user could tell from the original, and why.
EQUIVALENT = {
    "option __array__ dtype": "NumPy casts the result itself",
    "option __array__ copy": "the array is always new",
    "flag compare --names": "its output names no node",
}
KINDS = {"option", "function", "fixed", "measure", "flag"}
MEASURES = ("closeness", "betweenness", "pagerank")
# Each entry of HEURISTICS gets the next function of its row, which takes the same options.
KIN = ("greedy sort", "pagerank closeness betweenness", "simple berger_shor kwiksort dfs")
HEAVY = ("hypothesis.strategies", "igraph", "matplotlib.pyplot", "networkx", "scipy.sparse")
Edits = Iterator[tuple[str, ast.AST, str, Any]]  # name, node, field, new value


class Mutant(NamedTuple):
    name: str
    path: Path | None = None
    source: str = ""


def option_edits(node: ast.AST) -> Edits:
    if isinstance(node, ast.FunctionDef):
        args = node.args
        names = args.posonlyargs + args.args + args.kwonlyargs
        defaults = args.defaults + args.kw_defaults
        for parameter, default in zip(names[::-1], defaults[::-1], strict=False):
            if default is not None:
                reset = ast.parse(f"{parameter.arg} = {ast.unparse(default)}").body
                yield f"option {node.name} {parameter.arg}", node, "body", reset + node.body


def table_edits(node: ast.AST) -> Edits:
    pairs = zip(node.keys, node.values, strict=True) if isinstance(node, ast.Dict) else ()
    table = {getattr(key, "value", None): entry for key, entry in pairs}
    rows = [[f"{name}_fas" for name in row.split()] for row in KIN]
    swaps = {name: row[(at + 1) % len(row)] for row in rows for at, name in enumerate(row)}
    for name, entry in table.items() if "GreedyFAS" in table else ():
        for part in ast.walk(entry):
            for field, value in ast.iter_fields(part):
                if isinstance(value, str) and value in swaps:
                    yield f"function {name} {swaps[value]}", part, field, swaps[value]
            for at, key in enumerate(getattr(part, "keys", ())):
                rest = [items[:at] + items[at + 1 :] for items in (part.keys, part.values)]
                yield f"fixed {name} {key.value}", part, "__dict__", vars(ast.Dict(*rest))
            for keyword in getattr(part, "keywords", ()):
                others = [other for other in part.keywords if other is not keyword]
                yield f"fixed {name} {keyword.arg}", part, "keywords", others


def measure_edits(node: ast.AST) -> Edits:
    # What `running` gets is only the caption of a bar.
    if isinstance(node, ast.Call) and not ast.unparse(node.func).endswith("running"):
        for argument in [*node.args, *(keyword.value for keyword in node.keywords)]:
            if isinstance(argument, ast.Constant) and (old := argument.value) in MEASURES:
                for new in sorted({*MEASURES} - {old}):
                    yield f"measure {old}_fas {new}", argument, "value", new


def source_mutants() -> Iterator[Mutant]:
    for pattern in GLUE:
        for path in sorted(Path().glob(pattern)) or sys.exit(f"no file matches {pattern}"):
            tree = ast.parse(path.read_text(encoding="utf-8"))
            kinds = option_edits, table_edits, measure_edits
            for name, node, field, new in [e for n in ast.walk(tree) for k in kinds for e in k(n)]:
                old = getattr(node, field)
                setattr(node, field, new)
                yield Mutant(name, path, ast.unparse(tree))
                setattr(node, field, old)


def flag_mutants() -> list[Mutant]:
    parsers = []

    def catch(parser: argparse.ArgumentParser, *_: Any) -> None:
        parsers.extend(parser._subparsers._group_actions[0].choices.items())
        raise LookupError

    argparse.ArgumentParser.parse_args = catch
    with pytest.raises(LookupError):
        importlib.import_module("fasref_fast.cli").main([])
    flags = [(name, flag) for name, parser in parsers for flag in parser._option_string_actions]
    return [Mutant(f"flag {n} {f}") for n, f in flags if f.startswith("--") and f != "--help"]


def ignore_flag(command: str, flag: str) -> None:
    parse = argparse.ArgumentParser.parse_known_args

    def forget(parser: argparse.ArgumentParser, words: Any = None, namespace: Any = None) -> Any:
        args, rest = parse(parser, words, namespace)
        if parser.prog.endswith(f" {command}") and flag in words:
            name = parser._option_string_actions[flag].dest
            setattr(args, name, parser.get_default(name))
        return args, rest

    argparse.ArgumentParser.parse_known_args = forget


def run_tests(name: str) -> int:
    """All option tests on fasref_fast, first those that have the mutant's words in their id."""
    signal.alarm(120)
    kind, *words = name.split()
    sys.dont_write_bytecode = kind != "original"
    if kind != "original":
        for stream in 1, 2:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    if kind == "flag":
        ignore_flag(*words)
    hints = [rf"(?<![A-Za-z]){re.escape(word.strip('-_'))}(?![A-Za-z])" for word in words]

    def likeliest_first(items: list[pytest.Item]) -> None:
        items[:] = [item for item in items if not re.search(r"[\[-]fasref[\]-]", item.name)]
        items.sort(key=lambda item: -sum(bool(re.search(hint, item.name)) for hint in hints))

    pattern = "test_options_command*.py" if kind == "flag" else "test_options_*.py"
    files = sorted(
        map(str, Path("tests/options").glob(pattern)), key=lambda file: "command" in file
    )
    options = ["-xq", "--tb=" + ("short" if kind == "original" else "no"), "-pno:cacheprovider"]
    hooks = SimpleNamespace(pytest_collection_modifyitems=likeliest_first, __name__="order")
    status = pytest.main([*options, *files], [hooks])
    assert Path(sys.modules["fasref_fast"].__file__).is_relative_to(Path.cwd()), "not the copy"
    return int(status)


def forked(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, get_context("fork")) as pool:
        return pool.submit(function, *arguments).result()


def survives(mutant: Mutant) -> bool:
    if mutant.path:
        original = mutant.path.read_bytes()
        Path(importlib.util.cache_from_source(str(mutant.path))).unlink(missing_ok=True)
        mutant.path.write_text(mutant.source, encoding="utf-8")
    status = forked(run_tests, mutant.name)
    if mutant.path:
        mutant.path.write_bytes(original)
    if status not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED):
        sys.exit(f"{mutant.name}: the tests did not run")
    return status == pytest.ExitCode.OK


def main() -> int:
    mutants = [*source_mutants(), *forked(flag_mutants)]
    if missing := KINDS - {mutant.name.split()[0] for mutant in mutants}:
        sys.exit(f"found no mutant of the kind {', '.join(sorted(missing))}; has the glue moved?")
    for module in HEAVY:
        importlib.import_module(module)
    assert "fasref" not in sys.modules, "a mutant must be imported after the fork"
    gc.freeze()
    if forked(run_tests, "original"):
        sys.exit("the option tests fail without a mutant")
    mutants = [m for m in mutants if all(word in m.name for word in sys.argv[1:])]  # to try a few
    tried = [mutant for mutant in mutants if mutant.name not in EQUIVALENT]
    survivors = [mutant for mutant in tried if survives(mutant)]
    for mutant in survivors:
        print(f"survived: {mutant.name} {mutant.path or ''}")
    print(f"{len(survivors)} of {len(tried)} survived; {len(mutants) - len(tried)} are equivalent")
    return int(bool(survivors))


if __name__ == "__main__":
    root = Path(__file__).resolve().parents[1]
    os.environ.update(PYTEST_DISABLE_PLUGIN_AUTOLOAD="1", OMP_NUM_THREADS="1", MPLBACKEND="agg")
    with tempfile.TemporaryDirectory() as copy, chdir(copy):
        for folder in "fasref", "fasref_fast", "tests":
            shutil.copytree(root / folder, folder, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(root / "pyproject.toml", ".")
        sys.path.insert(0, os.getcwd())
        sys.exit(main())

"""The public API is the same in both packages, and only ever grows."""

import copy
import doctest
import importlib
import inspect
import pickle
import pickletools
import pkgutil
import pydoc
import re
import typing
from pathlib import Path

import docstring_parser
import jedi
import pytest
from surface import flags, public_members, surface

import fasref
import fasref_fast
from fasref.core._kernels import Kernels

PINNED = Path(__file__).with_name("public_api.txt")


def test_the_two_packages_have_one_api():
    assert fasref.__all__ == fasref_fast.__all__
    assert set(surface(fasref)) == set(surface(fasref_fast))


def test_nothing_released_has_changed_and_all_that_is_new_is_pinned():
    pinned, now = set(PINNED.read_text().splitlines()), {*surface(fasref), *flags()}
    assert not pinned - now, "released programs rely on these"
    assert not now - pinned, f"add these to {PINNED.name}, or make them private"


@pytest.mark.parametrize("name", [name for name in vars(Kernels) if not name.startswith("_")])
def test_each_hot_loop_exists_twice(name):
    for package in fasref, fasref_fast:
        assert getattr(package._api._kernels, name).__module__.startswith(f"{package.__name__}.")


def functions_of(package):
    members = public_members(package).items()
    return {n: f for n, f in members if inspect.isroutine(f) and not n.startswith("textbook")}


def test_public_functions_are_real_functions(fas):
    for name, function in functions_of(fas).items():
        short = name.rpartition(".")[2]
        assert f"def {short}(" in inspect.getsource(function)
        assert {*typing.get_type_hints(function)} == {
            *inspect.signature(function).parameters,
            "return",
        }
        assert function.__doc__.splitlines()[0] in pydoc.render_doc(function)
        assert pickle.loads(pickle.dumps(function)) == function


def test_an_editor_finds_each_function(fas):
    project = jedi.Project(Path(fasref.__file__).parents[1])
    for name in "greedy_fas", "pagerank", "read_graph":
        script = jedi.Script(f"import {fas.__name__} as fas\nfas.{name}(", project=project)
        (definition,) = script.infer(2, 6)
        assert f"def {name}(" in definition.get_line_code()
        (signature,) = script.get_signatures()
        assert [p.name for p in signature.params] == [
            *inspect.signature(getattr(fas, name)).parameters
        ]


def test_docstrings_name_every_parameter_result_and_error():
    others = {
        "Graph": fasref.Graph,
        "from_edges": fasref.Graph.from_edges,
        "Bipartite": fasref.Bipartite,
    }
    for name, function in (functions_of(fasref) | others).items():
        doc = docstring_parser.parse(inspect.getdoc(function), docstring_parser.Style.NUMPYDOC)
        assert [p.arg_name for p in doc.params] == [*inspect.signature(function).parameters], name
        assert doc.raises and doc.examples, name
        assert doc.returns or name in ("write_graph", "Graph", "Bipartite"), name


def test_pickles_name_only_public_classes(fas):
    ring, table = fas.Graph([(0, 1), (1, 2), (2, 0)]), fas.Bipartite([(0, 0), (1, 1)])
    objects = [ring, table, fas.exact_fas(ring), fas.pagerank(ring), fas.check_theorem_4_1(ring)]
    objects += [fas.betweenness_clustering(ring), fas.mixing_trace(table)]
    objects += [fas.null_model_test(table, "c_score", samples=2)]
    texts = {
        text for _, text, _ in pickletools.genops(pickle.dumps(objects)) if isinstance(text, str)
    }
    names = {text for text in texts if text.startswith("fasref")} - {fas.__name__}
    kinds = {type(value).__name__ for value in objects} | {"Level"}
    assert names == {f"fasref:{kind}._restored" for kind in kinds}
    assert copy.deepcopy(objects)[2].cycle(2) == [2, 0, 1]


def test_the_examples_in_docstrings(fas):
    modules = [
        m.name for m in pkgutil.walk_packages(fasref.__path__, "fasref.") if "plots" not in m.name
    ]
    runner = doctest.DocTestRunner()
    for module in map(importlib.import_module, modules):
        for example in doctest.DocTestFinder().find(module):
            example.globs |= {name: getattr(fas, name) for name in fas.__all__}
            runner.run(example)
    assert (runner.failures, runner.tries > 40) == (0, True)


def test_a_package_lists_its_contents(fas):
    assert set(fas.__all__) - set(re.findall(r"\w+", fas.__doc__)) == {"__version__"}


def test_a_function_from_a_paper_points_to_its_pseudocode():
    pointers = {
        name: re.findall(r"^fasref\.textbook\.\S+$", inspect.getdoc(function), re.MULTILINE)
        for name, function in functions_of(fasref).items()
    }
    for name in "greedy_fas", "edge_pagerank", "betweenness_clustering", "global_curveball":
        assert pointers[name], name
    for name, targets in pointers.items():
        assert all(callable(pkgutil.resolve_name(target)) for target in targets), name

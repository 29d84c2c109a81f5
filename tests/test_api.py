"""The public API is the same in both packages, and only ever grows."""

import argparse
import doctest
import importlib
import inspect
import pkgutil
from pathlib import Path

import pytest

import fasref
import fasref_fast
from fasref._kernels import Kernel, Kernels
from fasref_fast.cli import _parser

PINNED = Path(__file__).with_name("public_api.txt")


def parameters_of(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        where = "" if parameter.kind is parameter.KEYWORD_ONLY else f"{place}: "
        yield f"{name}({where}{parameter.replace(annotation=parameter.empty)})"


def surface(package):
    members = {name: getattr(package, name) for name in package.__all__}
    members |= {
        f"generators.{n}": getattr(package.generators, n) for n in package.generators.__all__
    }
    for name, member in members.items():
        yield name
        if inspect.isfunction(member) or name in ("Graph", "Bipartite"):
            yield from parameters_of(name, member)
        if inspect.isclass(member):
            yield from (
                f"{name} is a {base.__name__}" for base in member.__bases__ if base is not object
            )
            for field in {*vars(member), *inspect.get_annotations(member)}:
                if not field.startswith("_"):
                    yield f"{name}.{field}"
                    if inspect.isroutine(method := getattr(member, field, None)) and callable(
                        method
                    ):
                        yield from parameters_of(f"{name}.{field}", method)
    yield from (f"HEURISTICS[{name}]" for name in package.HEURISTICS)
    yield from (f"CURVEBALL_VARIANTS: {variant}" for variant in package.CURVEBALL_VARIANTS)


def flags():
    (commands,) = (a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        for action in command._actions:
            for flag in action.option_strings:
                yield from (
                    f"fasref {name} {flag} {value}".strip() for value in action.choices or [""]
                )


def test_the_two_packages_have_one_api():
    assert fasref.__all__ == fasref_fast.__all__
    assert set(surface(fasref)) == set(surface(fasref_fast))


def test_nothing_released_has_changed_and_all_that_is_new_is_pinned():
    pinned, now = set(PINNED.read_text().splitlines()), {*surface(fasref), *flags()}
    assert not pinned - now, "released programs rely on these"
    assert not now - pinned, f"add these to {PINNED.name}, or make them private"


@pytest.mark.parametrize(
    "name", [n for n, kernel in vars(Kernels).items() if isinstance(kernel, Kernel)]
)
def test_each_hot_loop_exists_twice(name):
    for package in ("fasref", "fasref_fast"):
        assert getattr(Kernels(package), name).__module__.startswith(f"{package}.")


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


if __name__ == "__main__":
    print("\n".join(sorted({*surface(fasref), *flags()})))

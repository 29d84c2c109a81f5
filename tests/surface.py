"""Every public name, parameter and flag, one a line. Run it to write api/public_api.txt anew."""

import argparse
import inspect
import re

import fasref
from fasref import textbook
from fasref.cli import _parser


def parameters_of(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        where = "" if parameter.kind is parameter.KEYWORD_ONLY else f"{place}: "
        plain = parameter.replace(annotation=parameter.empty)
        yield f"{name}({where}{re.sub(r'<function .*>', '...', str(plain))})"


def own_members(kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("fasref")]
    return {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}


def public_members(package):
    members = {name: getattr(package, name) for name in package.__all__}
    members |= {
        f"generators.{n}": getattr(package.generators, n) for n in package.generators.__all__
    }
    for paper in papers():
        prefix = paper.__name__.removeprefix("fasref.")
        members |= {f"{prefix}.{name}": getattr(paper, name) for name in paper.__all__}
    return members


def papers():
    members = [getattr(textbook, name) for name in textbook.__all__]
    return [textbook, *filter(inspect.ismodule, members)]


def surface(package):
    for name, member in public_members(package).items():
        yield name
        if inspect.isroutine(member) or name in ("Graph", "Bipartite"):
            yield from parameters_of(name, member)
        if inspect.isclass(member):
            yield from (
                f"{name} is a {base.__name__}"
                for base in member.__bases__
                if not base.__module__.startswith("fasref") and base is not object
            )
            for field in own_members(member):
                if not field.startswith("_"):
                    yield f"{name}.{field}"
                    if inspect.isroutine(method := getattr(member, field, None)) and callable(
                        method
                    ):
                        yield from parameters_of(f"{name}.{field}", method)
    yield from (f"HEURISTICS[{name}]" for name in package.HEURISTICS)
    yield from (f"CURVEBALL_VARIANTS: {variant}" for variant in package.CURVEBALL_VARIANTS)


def flags():
    (commands,) = (
        a for a in _parser(fasref._api)._actions if isinstance(a, argparse._SubParsersAction)
    )
    for name, command in commands.choices.items():
        for action in command._actions:
            for flag in action.option_strings:
                yield from (
                    f"fasref {name} {flag} {value}".strip() for value in action.choices or [""]
                )


if __name__ == "__main__":
    print("\n".join(sorted({*surface(fasref), *flags()})))

"""Write api.md and textbook.md from the docstrings. `make docs` runs this."""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docstring_parser import Style, parse

import fasref
from fasref import textbook

NOTICE = "<!-- Written by docs/make_reference.py. Change the docstrings, and run `make docs`. -->"
API = """# API reference

`import fasref_fast as fas` and `import fasref as fas` give the same names, signatures and results,
floats up to rounding. Only the solver may find different sets, which cost the same wherever both
are proven. A seed's result is stable within a release.

What is listed here and in [the textbook](textbook.md) stays in every later release, and pickles of
these types keep opening. All other modules and names are private. Plots need matplotlib.

`HEURISTICS` maps [the thesis's names](cycles.md#the-heuristics) to functions. `CURVEBALL_VARIANTS`
lists [the 28 trades](null-models.md#variants). `__version__` is the release."""
# A function's section goes by the module that defines it.
SECTIONS = {
    "Feedback arc sets": ["_solver", "_heuristics"],
    "Rankings and imports": ["_ranking", "_read_results", "_scan"],
    "Centrality": ["_centrality", "_line_graphs"],
    "Communities": ["_clustering"],
    "Null models": ["_null_models"],
    "Files": ["_read", "_write"],
}


def signature(name: str, function: Any) -> str:
    parameters = inspect.signature(function).parameters.values()
    plain = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    text = re.sub(r"<function (\w+) at \w+>", r"\1", str(inspect.Signature(plain)))
    return name + re.sub(r"<function <lambda> at \w+>", "...", text)


def one_line(text: str | None) -> str:
    return " ".join((text or "").split()).replace("|", "\\|")


def described(member: Any) -> Iterator[str]:
    """A NumPy-style docstring as blocks of Markdown."""
    prose, _, example = (inspect.getdoc(member) or "").partition(">>>")
    doc = parse(prose, Style.NUMPYDOC)
    yield from filter(None, [doc.short_description, doc.long_description])
    rows = [(f"`{p.arg_name}`", p.type_name, p.description) for p in doc.params]
    rows += [("Returns", r.type_name, r.description) for r in doc.many_returns]
    rows += [("Raises", r.type_name, r.description) for r in doc.raises]
    if rows:
        lines = [f"| {' | '.join(map(one_line, row))} |" for row in rows]
        yield "\n".join(["| | Type | Meaning |", "|---|---|---|", *lines])
    yield from (f"See: {one_line(m.description)}" for m in doc.meta if m.args == ["references"])
    if example:
        yield f"```python\n>>>{example}\n```"


def entry(name: str, member: Any) -> Iterator[str]:
    yield f"### `{name}`"
    if isinstance(member, fasref.Graph):
        yield f"A `Graph` with the arcs {', '.join(f'{u} → {v}' for u, v in member.arcs)}."
        return
    if inspect.isroutine(member) or name in ("Graph", "Bipartite", "Stream"):
        yield f"`{signature(name, member)}`"
    elif issubclass(member, tuple):
        yield f"`{name}({', '.join(member._fields)})`"
    elif issubclass(member, Exception):
        yield f"Is a {' and a '.join(f'`{base.__name__}`' for base in member.__bases__)}."
    yield from described(member)
    if inspect.isclass(member) and not issubclass(member, tuple):
        ours = [kind for kind in member.__mro__ if kind.__module__.startswith("fasref")]
        for field in (field for kind in ours for field in vars(kind) if field[0] != "_"):
            value = getattr(member, field)
            if callable(value) or hasattr(value, "__get__"):
                head = signature(f"{name}.{field}", value) if callable(value) else f"{name}.{field}"
                yield f"**`{head}`**"
                yield from described(value)


def api_page() -> Iterator[str]:
    yield API
    members = {name: getattr(fasref, name) for name in fasref.__all__}
    functions = {name: member for name, member in members.items() if inspect.isroutine(member)}
    for title, modules in SECTIONS.items():
        yield f"## {title}"
        for module in modules:
            for name, function in functions.items():
                if function.__module__.endswith(f".{module}"):
                    yield from entry(name, function)
    yield "## Generators\n\nThe module `generators` has the graphs on which the papers test."
    for name in fasref.generators.__all__:
        yield from entry(f"generators.{name}", getattr(fasref.generators, name))
    for title, are_errors in ("Types", False), ("Errors", True):
        yield f"## {title}"
        for name, kind in members.items():
            if inspect.isclass(kind) and issubclass(kind, Exception) == are_errors:
                yield from entry(name, kind)


def textbook_page() -> Iterator[str]:
    yield "# The textbook"
    yield from described(textbook)
    yield "[The tutorial](tutorial.md) shows it at work.\n\n## Helpers"
    members = {name: getattr(textbook, name) for name in textbook.__all__}
    for name, member in sorted(members.items(), key=lambda item: inspect.ismodule(item[1])):
        if not inspect.ismodule(member):
            yield from entry(name, member)
            continue
        yield f"## `{name}`"
        yield from described(member)
        yield f"The source is [{name}.py](../fasref/textbook/{name}.py)."
        for own in (own for own in vars(member) if own in member.__all__):
            yield from entry(own, getattr(member, own))


def pages() -> dict[str, str]:
    found = {"api.md": api_page(), "textbook.md": textbook_page()}
    return {name: "\n\n".join([NOTICE, *blocks]) + "\n" for name, blocks in found.items()}


if __name__ == "__main__":
    for name, text in pages().items():
        Path(__file__).with_name(name).write_text(text, encoding="utf-8")

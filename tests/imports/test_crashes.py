"""The crashes that we predict, against those that Python really has."""

import importlib.util
import json
import random
import tomllib
from pathlib import Path

import pytest
from real_imports import failing_modules

import fasref_fast as fas

PACKAGES = tomllib.loads(Path(__file__).with_name("packages.toml").read_text())
USES_A = "from pkg.a import A\nB=1"
PACKAGES |= {
    name: {"a": source + "\nA=1", "b": USES_A}
    for name, source in {
        "constructor": "class C:\n def __init__(self): self.go()\n def go(self): import pkg.b\nC()",
        "generator": "def g():\n import pkg.b\n yield\ng()",
        "early_return": "import os\ndef f():\n if os.sep: return\n import pkg.b\nf()",
        "version": "import sys\nif sys.version_info < (3, 0): import pkg.b",
        "own_getattr": "def __getattr__(name): return 1\nimport pkg.b",
        "globals": "globals()['A'] = 1\nimport pkg.b",
        "wrong_handler": "try: import pkg.b\nexcept ModuleNotFoundError: pass",
        "suppress": "from contextlib import suppress\nwith suppress(ImportError): import pkg.b",
        "raised_anew": "try: import pkg.b\nexcept ImportError as e: raise RuntimeError from e",
        "optional": "try:\n import not_installed\n import pkg.b\nexcept ImportError: pass",
        "loop": "import importlib\nfor n in ('b',): importlib.import_module(f'.{n}', __package__)",
        "walrus": "[(A := n) for n in (1, 2)]\nimport pkg.b",
        "enum": "import enum\n@enum.global_enum\nclass E(enum.Enum): A = 1\nimport pkg.b",
        "post_init": "import dataclasses\n@dataclasses.dataclass\nclass C:\n"
        " def __post_init__(self): import pkg.b\nC()",
        "bracketed_decorator": "def f():\n @(\n  id\n )\n def g(): pass\nimport pkg.b",
        "subclass_hook": "class C:\n def __init_subclass__(cls): import pkg.b\nclass D(C): pass",
    }.items()
}
PACKAGES["other_door"] = {
    "a": "A=1\nfrom pkg.b import B",
    "b": USES_A,
    "c": "import pkg.a\nimport pkg.d",
    "d": "from pkg.b import B",
}


def write(folder, sources):
    for name, text in ({"__init__": ""} | sources).items():
        (file := folder / "pkg" / f"{name}.py").parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text + "\n")


def predicted(folder):
    return {crash.module for crash in fas.untangle(folder, cache=False).crashes}


@pytest.mark.parametrize("name", PACKAGES)
def test_a_tiny_package(tmp_path, name):
    write(tmp_path, PACKAGES[name])
    assert predicted(tmp_path / "pkg") == failing_modules(tmp_path, "pkg").keys()


@pytest.mark.parametrize("seed", range(12))
def test_a_random_package(tmp_path, seed):
    rng, modules = random.Random(seed), ["a", "b", "c", "s", "s.x", "s.y"]
    forms = ["import pkg.{0}", "from pkg.{0} import N_{1}", "import pkg.{0}\npkg.{0}.N_{1}"]
    sources = {}
    for module in modules:
        others = rng.sample([m for m in modules if m != module], rng.choice([0, 1, 1, 2]))
        lines = [rng.choice(forms).format(other, other[-1]) for other in others]
        lines.insert(rng.randint(0, len(lines)), f"N_{module[-1]} = 1")
        sources["s/__init__" if module == "s" else module.replace(".", "/")] = "\n".join(lines)
    write(tmp_path, sources)
    assert predicted(tmp_path / "pkg") == failing_modules(tmp_path, "pkg").keys()


def test_a_crash_names_its_place_and_chain(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, PACKAGES["bottom_one_side"])
    chain = "pkg/b.py:1", "pkg/a.py:2"
    assert fas.untangle("pkg").crashes == [
        ("pkg.b", "pkg/a.py", 2, "B", "ImportError", "pkg.b", chain)
    ]


def test_check_fails_on_a_crash_and_may_allow_the_rest(command_line, tmp_path):
    write(tmp_path, PACKAGES["plain_import_harmless"])
    command_line("imports pkg --check", status=1)
    command_line("imports pkg --check --allow-harmless")
    write(tmp_path, PACKAGES["importlib_call"])
    out = command_line("imports pkg --check --allow-harmless", status=1).out
    assert out.startswith("# Crash at pkg/b.py:1") and "No cycle" in out


def test_a_baseline_accepts_its_crashes_and_no_others(command_line, tmp_path):
    write(tmp_path, PACKAGES["bottom_one_side"])
    command_line("imports pkg --baseline b.json --write-baseline")
    stored = json.loads(Path("b.json").read_text())
    assert (stored["version"], stored["crashes"]) == (2, ["pkg.b"])
    command_line("imports pkg --baseline b.json --check")
    write(tmp_path, PACKAGES["from_name"])
    found = json.loads(command_line("imports pkg --baseline b.json --check --json", status=1).out)
    assert [crash["module"] for crash in found["new_crashes"]] == ["pkg.a"]

    del stored["crashes"]
    Path("b.json").write_text(json.dumps(stored | {"version": 1}))
    assert "can crash on import" in command_line("imports pkg --baseline b.json --check").err
    write(tmp_path, {"__init__": "from . import a"})
    command_line("imports pkg --baseline b.json --check", status=1)


@pytest.mark.parametrize(
    "source",
    [
        "type X[T] = list[T]",
        "class C[T: (int, str),\n        *Ts](list[T]):\n    def f[U](self, x: U): pass",
        'x = t"{1} {"a"}"',
        'x = f"{{{"#"}\\n{\n1}"',
        "try: pass\nexcept KeyError, TypeError: pass",
    ],
)
def test_newer_syntax_keeps_its_imports(tmp_path, source):
    write(tmp_path, {"a": f"{source}\nfrom pkg.b import B\nA=1", "b": USES_A})
    found = fas.untangle(tmp_path / "pkg")
    assert found.cost == 1
    assert {crash.line for crash in found.crashes} == {1, source.count("\n") + 2}


def test_a_lazy_import_is_like_one_in_a_function(tmp_path):
    write(tmp_path, {"a": "lazy from pkg.b import B\nA=1", "b": USES_A})
    found = fas.untangle(tmp_path / "pkg")
    assert (found.cost, found.crashes) == (0, [])
    assert fas.untangle(tmp_path / "pkg", functions=True).cost == 1


def test_the_cache_is_safe_to_spoil_and_never_stale(tmp_path, monkeypatch, command_line):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    write(tmp_path, PACKAGES["from_name"])
    first = command_line("imports pkg --json --no-cache").out
    assert not Path("cache").exists()
    assert [command_line("imports pkg --json").out for _ in "12"] == [first, first]
    for file in Path("cache").rglob("*.*"):
        file.write_bytes(file.read_bytes().replace(b"pkg.a", b"pkg.z"))
    assert command_line("imports pkg --json").out == first
    write(tmp_path, PACKAGES["bottom_both"])
    assert json.loads(command_line("imports pkg --json").out)["crashes"] == []


REAL = "django sympy pandas werkzeug click jinja2 rich trio astroid sqlalchemy openpyxl docutils"


@pytest.mark.peers
@pytest.mark.parametrize("package", REAL.split())
def test_a_real_package(package):
    folder = Path(importlib.util.find_spec(package).submodule_search_locations[0])
    failing, found = failing_modules(folder.parent, package), predicted(folder)
    by_cycles = {module for module, error in failing.items() if "circular import" in error}
    assert found <= failing.keys() and len(found & by_cycles) >= 0.9 * len(by_cycles)

"""Cures, and the patch, which is applied with git and then really imported."""

import importlib.util
import json
import pickle
import shutil
import subprocess
from pathlib import Path

import pytest
from real_imports import failing_modules

import fasref_fast as fas

# b needs a at once, so only a's import of b can have a cure.
B = "from pkg.a import A\nclass B(A): pass\nOTHER = 1\n"
LAZY = "from __future__ import annotations\n"


@pytest.fixture
def package(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def package(**sources):
        Path("pkg").mkdir(exist_ok=True)
        for name, text in ({"__init__": "", "b": B} | sources).items():
            Path("pkg", f"{name}.py").write_bytes(
                text if isinstance(text, bytes) else text.encode()
            )

    return package


def patched(folder="pkg"):
    found = fas.untangle(folder, easiest=True)
    if patch := found.diff().encode("utf-8", "surrogateescape"):
        if not shutil.which("git"):
            pytest.skip("git is not installed, as under Wine")
        subprocess.run(["git", "apply", "--whitespace=nowarn"], input=patch, check=True)
    return found


@pytest.mark.parametrize(
    ("use", "cure", "reason"),
    [
        ("def f(): \n    return B", "defer", "used only in f"),
        ("def f(x: 'B'):\n    pass", "annotations", "only in annotations"),
        ("def f(x: B):\n    pass", "manual", "evaluated"),
        ("class C(B): pass", "manual", "base class at line 3"),
        ("@B\ndef f():\n    pass", "manual", "decorator"),
        ("def f(x=B):\n    pass", "manual", "default value"),
        ("f = lambda: B", "manual", "lambda"),
        ("", "manual", "unused"),
        ("__all__ = ['B']\ndef f():\n    return B", "manual", "re-export"),
        ("def f(B):\n    return B", "manual", "unused"),
        ("def f():\n    global B\n    B = 1", "manual", "bound again"),
        ("def f():\n    return B\nf()", "manual", "runs during import"),
        ("class C:\n    def __add__(self, x):\n        return B", "manual", "slow"),
        ("def f():\n    class C:\n        B = B", "manual", "bound again in the class"),
        ("def f():\n    '>>> 1\\n>>> B'\n    return B", "manual", "doctest"),
    ],
)
def test_the_cure_and_its_reason(package, use, cure, reason):
    package(a=f"class A: pass\nfrom pkg.b import B\n{use}\n")
    [row] = fas.untangle("pkg", keep="pkg.b").statements
    assert (row.line, row.cure, row.source) == (
        2,
        cure,
        "from pkg.b import B",
    ) and reason in row.reason


@pytest.mark.parametrize(
    "other",
    [
        "from pkg.a import B",
        "from . import a as z\nz.B",
        "patch('pkg.a.B')",
        "from .a import *",
        "import pkg.a\nm = pkg.a\ndef f(): m.B",
        "def f(): import_module('pkg.a').B",
    ],
)
def test_a_name_that_another_module_takes_stays(package, other):
    package(a="class A: pass\nfrom pkg.b import B\ndef f():\n    return B\n", c=other)
    assert [row.cure for row in fas.untangle("pkg", keep="pkg.b").statements] == ["manual"]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            'from .b import B as C  # why\nclass A:\n\tdef f(self):\n\t\t"Doc."\n\t\treturn C',
            'class A:\n\tdef f(self):\n\t\t"Doc."\n\t\tfrom .b import B as C  # why\n\t\treturn C',
        ),
        (
            f"{LAZY}import os\nfrom . import b, c\nclass A:\n    x: b.B = c\n",
            f"{LAZY}from typing import TYPE_CHECKING\nimport os\nfrom . import c\n\n"
            "if TYPE_CHECKING:\n    from . import b\nclass A:\n    x: b.B = c\n",
        ),
        (
            "from . import (\n    b,  # é\n    c,\n)\nclass A: c\ndef f():\n    # first\n    b\n",
            "from . import (\n    c,\n)\nclass A: c\ndef f():\n    from . import b  # é\n"
            "    # first\n    b\n",
        ),
    ],
)
@pytest.mark.parametrize(("encoding", "ending"), [("utf-8-sig", "\n"), ("latin-1", "\r\n")])
def test_the_patch(package, before, after, encoding, ending):
    head = "# coding: latin-1\n" * (encoding == "latin-1")
    before, after = (
        (head + text).replace("\n", ending).encode(encoding) for text in (before, after)
    )
    package(a=before, c="")
    assert patched().optimal and Path("pkg/a.py").read_bytes() == after
    assert not failing_modules(".", "pkg") and fas.untangle("pkg").cost == 0


def test_a_redirect_goes_to_where_the_name_is_defined(package):
    package(
        __init__="from .c import C as D\nfrom .a import A\n",
        a="from . import D\nclass A(D): pass\n",
        b="",
        c="class C: pass\n",
    )
    assert [(row.cure, row.reason) for row in patched().statements] == [
        ("redirect", "defined in pkg.c")
    ]
    assert Path("pkg/a.py").read_text().startswith("from .c import C as D\n")


def test_an_import_that_is_there_for_its_effect_stays(package):
    a = "class A: pass\nHOOKS = []\nfrom ._b import B\ndef f():\n    return B\n"
    package(
        __init__="from . import a\n", a=a, b="", _b="from .a import HOOKS\nHOOKS.append(1)\nB = 1\n"
    )
    found = patched()
    assert [row.cure for row in found.statements] == ["manual"] and not found.diff()


@pytest.mark.parametrize(
    "effect",
    [
        "HOOKS.append(1)",
        "A.extra = 1",
        "@hook\ndef g(): pass",
        "class C(A): pass",
    ],
)
def test_a_module_keeps_the_import_that_fills_its_registry(package, effect):
    a = (
        "HOOKS = []\ndef hook(f):\n    HOOKS.append(f)\n"
        "class A:\n    def __init_subclass__(cls):\n        HOOKS.append(cls)\n"
        "import pkg.b as b\ndef f():\n    return b\n"
    )
    package(a=a, b=f"from pkg.a import A, HOOKS, hook\n{effect}\n")
    assert not patched().diff()


@pytest.mark.parametrize(
    ("a", "other"),
    [
        ("from pkg.b import ClassVar\nclass A:\n    x: ClassVar[int] = 1", ""),
        ("from pkg import b\nclass A:\n    x: b.ClassVar[int] = 1", ""),
        ("from pkg.b import B as __b\nclass A:\n    pass\ndef f():\n    return __b", ""),
        ("from pkg.b import B\nclass A:\n    x: B", "from pkg.a import A\nget_type_hints(A)"),
    ],
)
def test_a_name_that_is_looked_up_out_of_sight_stays(package, a, other):
    package(a=LAZY + a, c=other)
    assert [row.cure for row in fas.untangle("pkg", keep="pkg.b").statements] == ["manual"]


def test_easiest_takes_more_statements_for_less_work(package, command_line):
    imports = "from pkg.b import B\nfrom pkg.b import OTHER\n"
    package(a=imports + "class A: pass\ndef f():\n    return B, OTHER\n")
    fewest, easiest = (fas.untangle("pkg", easiest) for easiest in (False, True))
    assert [row.cure for row in fewest.statements] == ["manual"]
    assert [row.cure for row in easiest.statements] == ["defer"] * 2 and easiest.cost == 2
    assert command_line("imports pkg").out.endswith("edit about 2, and leave about 0 by hand\n")
    assert json.loads(command_line("imports pkg --easiest --json").out)["cost"] == 2
    assert command_line("imports pkg --diff").out == easiest.diff()
    again = pickle.loads(pickle.dumps(easiest))
    assert (again.statements, again.crashes, again.diff()) == (
        easiest.statements,
        easiest.crashes,
        easiest.diff(),
    )
    with pytest.raises(ValueError, match="easiest=True"):
        fewest.diff()


@pytest.mark.peers
@pytest.mark.parametrize("name", ["django", "werkzeug", "click", "trio", "astroid", "openpyxl"])
def test_a_real_package_imports_as_before(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(importlib.util.find_spec(name).submodule_search_locations[0], name)
    before, found = failing_modules(".", name), patched(name)
    assert failing_modules(".", name).keys() <= before.keys()
    manual = {(row.file, row.line) for row in found.statements if row.cure == "manual"}
    assert fas.untangle(name).cost <= len(manual) < len(found.statements)

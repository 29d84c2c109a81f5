"""The manual's examples run, its links lead somewhere, and its references are complete."""

import doctest
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from test_api import flags

import fasref
from fasref_fast.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [p for p in PAGES if "```pycon" in text_of(p)], ids=lambda p: p.name
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert outcome.attempted
    assert not outcome.failed
    for line in re.findall(r"^\$ fasref (.*)", text_of(page), re.MULTILINE):
        assert main(shlex.split(line)) == 0, line


def test_links_lead_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page)):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            if anchor:
                headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
                assert anchor in [h.lower().replace(" ", "-") for h in headings], (
                    page.name,
                    anchor,
                )


def test_the_reference_pages_are_those_of_the_docstrings():
    for name, text in runpy.run_path(ROOT / "docs/make_reference.py")["pages"]().items():
        assert text_of(f"docs/{name}") == text, "run `make docs`"


def test_the_references_name_everything():
    api, command = text_of("docs/api.md"), text_of("docs/command.md")
    assert [n for n in fasref.__all__ + fasref.generators.__all__ if f"{n}`" not in api] == []
    options = {line.split()[2] for line in flags()} - {"-h", "-q"}
    assert [option for option in options if option not in command] == []


@pytest.mark.thorough
def test_the_demo_graph_has_a_cycle_to_break(tmp_path):
    script = ROOT / "examples/stdlib_imports.py"
    (tmp_path / "imports.csv").write_bytes(subprocess.check_output([sys.executable, script]))
    assert {("os", "posixpath"), ("posixpath", "os")} <= set(
        fasref.read_graph(tmp_path / "imports.csv").arcs
    )

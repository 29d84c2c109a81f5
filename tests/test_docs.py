"""The manual's examples run, its links lead somewhere, and its references are complete."""

import doctest
import re
import runpy
import shlex
import shutil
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
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert outcome.attempted
    assert not outcome.failed
    for line, shown in re.findall(
        r"^\$ fasref (.*)\n((?:[^$`].*\n)*)", text_of(page), re.MULTILINE
    ):
        assert main(shlex.split(line)) == 0, line
        printed = capsys.readouterr().out
        assert printed.endswith(shown), line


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

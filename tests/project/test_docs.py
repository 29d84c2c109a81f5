"""The manual's examples run, its links lead somewhere, and its references are complete."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest
from surface import flags

import fasref
from fasref_fast.cli import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [p for p in PAGES if re.search("```(pycon|console)", text_of(p))], ids=lambda p: p.name
)
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    """A command prints just what is shown, with `...` for any text, and writes its files."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert not outcome.failed
    commands = re.findall(r"^\$ fasref (.*)\n((?:[^$`].*\n)*)", text_of(page), re.MULTILINE)
    assert outcome.attempted + len(commands)
    for line, shown in commands:
        assert main(shlex.split(line)) == 0, line
        printed = capsys.readouterr().out
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), line
        for name in re.findall(r"(?:-o|--plot|--report) (\S+)", line):
            assert any(p.stat().st_size for p in Path().glob(name.replace("{}", "*"))), line


@pytest.mark.skipif(not (ROOT / "fasref").exists(), reason="links lead into the source")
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


def test_the_references_name_everything():
    api, command = text_of("docs/api.md"), text_of("docs/command.md")
    listed = re.findall(r"^\.\. auto\w+:: fasref\.(\w+)$", api, re.MULTILINE)
    assert set(fasref.__all__) - set(listed) == {"CURVEBALL_VARIANTS", "HEURISTICS", "__version__"}
    options = {line.split()[2] for line in flags()} - {"-h", "-q"}
    assert options - set(re.findall(r"(?<![\w-])--?\w[\w-]*", command)) == set()
